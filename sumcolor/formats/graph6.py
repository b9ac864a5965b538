"""nauty's graph6 and sparse6: a graph on each line, with vertices numbered from 0."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import Source
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.draft import Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.values import shown, warn

Bits = NDArray[np.uint8]
_FILE_HEADER = re.compile(r"^\s*>>\w+<<")
_FOREIGN_CHARACTER = re.compile(r"[^?-~]")
# A character holds six bits, as its code minus 63.
_ZERO = ord("?")


def parse(source: Source, variant: Variant) -> Instance:
    outcomes = parse_each(source, variant)
    first = next(outcomes, None)
    if first is None:
        raise InputError("there is no graph in it")
    if isinstance(first[1], InputError):
        raise first[1]
    if (second := next(outcomes, None)) is not None:
        cause = "there is more than one graph; `sumcolor batch` solves them all"
        raise InputError(cause, f"line {second[0]}")
    return first[1]


def parse_each(source: Source, variant: Variant) -> Iterator[tuple[int, Instance | InputError]]:
    """Each graph's line number, with its instance or its error."""
    has_warned = False
    for number, line in source.lines():
        fields = _FILE_HEADER.sub("", line).split()
        if not fields or fields[0].startswith(("#", ">")):
            continue
        outcome: Instance | InputError
        try:
            count, ends = _graph(fields[0])
            outcome = instance_from_draft(Draft(Items(range(count)), ends), variant)
        except InputError as error:
            outcome = InputError(error.cause, f"line {number}", source.name)
        if fields[1:] and not has_warned and isinstance(outcome, Instance):
            warn(f"ignored what follows a graph on its line, such as {shown(fields[1])}")
            has_warned = True
        yield number, outcome


def is_graph6(fields: Sequence[str]) -> bool:
    """Whether a line's fields are a whole graph, perhaps followed by numbers."""
    if any(isinstance(number_or_text(field), str) for field in fields[1:]):
        return False
    try:
        count, rest = _split_size(fields[0].removeprefix(":"))
    except InputError:
        return False
    return fields[0].startswith(":") or len(rest) == _dense_length(count)


def _graph(text: str) -> tuple[int, Ints]:
    if text.startswith(("&", ";")):
        raise InputError("digraph6 and incremental sparse6 are not supported")
    count, rest = _split_size(text.removeprefix(":"))
    limits.check_size(count, limits.MAX_JOBS, "vertices")
    codes = np.frombuffer(rest.encode(), dtype=np.uint8) - _ZERO
    bits = np.unpackbits(codes.reshape(-1, 1), axis=1)[:, 2:].ravel()
    if text.startswith(":"):
        return count, _sparse_edges(count, bits)
    if len(rest) != _dense_length(count):
        raise InputError(
            f"a graph6 graph of {count:,} vertices takes {_dense_length(count):,} characters "
            f"after its size, not {len(rest):,}; is it cut off?"
        )
    return count, _dense_edges(count, bits)


def _split_size(text: str) -> tuple[int, str]:
    if foreign := _FOREIGN_CHARACTER.search(text):
        raise InputError(f"{shown(foreign[0])} cannot occur in graph6 or sparse6")
    start, end = (2, 8) if text.startswith("~~") else (1, 4) if text.startswith("~") else (0, 1)
    if len(text) < end:
        raise InputError("the graph is cut off")
    digits = reversed(text[start:end])
    return sum((ord(digit) - _ZERO) << 6 * at for at, digit in enumerate(digits)), text[end:]


def _dense_length(count: int) -> int:
    return -(-count * (count - 1) // 2 // 6) if count else 0


def _dense_edges(count: int, bits: Bits) -> Ints:
    """The upper triangle, column by column."""
    limits.check_size(int(np.count_nonzero(bits)), limits.MAX_LINKS, "edges")
    positions = np.flatnonzero(bits[: count * (count - 1) // 2])
    column_starts = np.arange(count) * (np.arange(count) - 1) // 2
    columns = np.searchsorted(column_starts, positions, side="right") - 1
    return ints(np.column_stack([positions - column_starts[columns], columns]))


def _sparse_edges(count: int, bits: Bits) -> Ints:
    """Pairs (b, x). With v += b, an x above v moves v there, and any other is the edge x-v."""
    width = max(count - 1, 1).bit_length() + 1
    limits.check_size(len(bits) // width, limits.MAX_LINKS, "entries")
    pairs = bits[: len(bits) - len(bits) % width].reshape(-1, width)
    named = np.zeros(len(pairs), dtype=np.int64)
    for column in pairs.T[1:]:
        named = 2 * named + column
    steps = np.cumsum(pairs[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], named - steps]))
    current = steps + jumps[:-1]
    # The padding at the end takes v past the last vertex.
    is_edge = (named <= current) & (current < count)
    return ints(np.column_stack([named[is_edge], current[is_edge]]))
