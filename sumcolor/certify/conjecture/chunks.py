"""Given instances in chunks. Lines of graph6 stay text until a worker needs them."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from sumcolor.batch.journal import instance_key
from sumcolor.formats.choices import Choices
from sumcolor.formats.files import FilePath, Source, opened
from sumcolor.formats.reading import has_a_graph_a_line, instances_in
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance

# A graph of this many vertices takes a line of this many characters.
_QUICK_VERTICES, _QUICK_LINE = 24, 47
_ZERO = ord("?")


@dataclass(frozen=True, eq=False)
class Chunk:
    """One instance, or lines of a file with their numbers."""

    name: str
    items: tuple[tuple[int, str | Instance], ...]
    choices: Choices

    @property
    def key(self) -> str:
        """For the journal. It changes with the content."""
        number, first = self.items[0]
        if isinstance(first, Instance):
            return instance_key(self.name, first)
        digest = hashlib.sha256(repr(self.items).encode()).hexdigest()[:32]
        return f"{self.name!a} {number} {digest}"

    @cached_property
    def _is_plain(self) -> bool:
        return keeps_graphs_plain(self.choices)

    def source_of(self, at: int) -> str:
        number, item = self.items[at]
        return self.name if isinstance(item, Instance) else f"{self.name}:{number}"

    def instance(self, at: int) -> Instance:
        number, item = self.items[at]
        if isinstance(item, Instance):
            return item
        [(_, read)] = instances_in(
            Source(self.name, item.encode()), replace(self.choices, format="graph6")
        )
        if isinstance(read, InputError):
            raise InputError(read.cause, f"line {number}", self.name)
        return read

    def conflicts(self, at: int) -> list[int] | None:
        """Each vertex's neighbors as a bit mask, if the item is a small plain graph."""
        _, line = self.items[at]
        if not isinstance(line, str) or not self._is_plain:
            return None
        if not 0 < (count := ord(line[0]) - _ZERO) <= _QUICK_VERTICES:
            return None
        try:
            matrix = sum(row[sign] for row, sign in zip(_entries(count), line[1:], strict=True))
        except (KeyError, ValueError):
            return None
        return [matrix >> count * vertex & (1 << count) - 1 for vertex in range(count)]

    def parts(self) -> list[Chunk]:
        return [Chunk(self.name, (item,), self.choices) for item in self.items]


def keeps_graphs_plain(choices: Choices) -> bool:
    """Whether a line means what it would with no choice made."""
    same = replace(choices, format=None, encoding=None, color=None, objective=None, preemptive=None)
    return same == Choices() and choices.color != "edges" and choices.objective != "makespan"


def chunks_of(path: FilePath, choices: Choices, most: int) -> Iterator[Chunk]:
    """Each chunk has up to `most` graphs of a few vertices, and fewer of larger ones."""
    with opened(path, choices.encoding) as source:
        is_stream = has_a_graph_a_line(source, choices)
        only = [] if is_stream else [read for _, read in instances_in(source, choices)]
    if not is_stream:
        yield from (
            Chunk(source.name, ((0, one),), choices) for one in only if isinstance(one, Instance)
        )
        return
    items, weight = list[tuple[int, str | Instance]](), 0
    for number, line in _graph_lines(source.lines()):
        items.append((number, line))
        weight += most if len(line) > _QUICK_LINE else 1 + len(line) ** 3 // 1000
        if weight >= most:
            yield Chunk(source.name, tuple(items), choices)
            items, weight = [], 0
    if items:
        yield Chunk(source.name, tuple(items), choices)


def _graph_lines(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        fields = (line.rpartition("<<")[2] if line.startswith(">>") else line).split()
        if fields and not fields[0].startswith(("#", ">")):
            yield number, fields[0]


@cache
def _entries(count: int) -> list[dict[str, int]]:
    """For each place in a line and each character there, its ones in the adjacency matrix."""
    pairs = [1 << count * u + v | 1 << count * v + u for v in range(count) for u in range(v)]
    return [
        {
            chr(_ZERO + code): sum(
                p for bit, p in enumerate(pairs[at : at + 6]) if code >> 5 - bit & 1
            )
            for code in range(64)
        }
        for at in range(0, len(pairs), 6)
    ]
