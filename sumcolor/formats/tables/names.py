"""The names in a column's cells, as far as marks that mean only one thing separate them."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from sumcolor.formats.tables.sheet import Column
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown

SEPARATORS = ";,|\n；，、•·"
# How people and programs write that there is nothing.
NOTHING = frozenset(
    ["", "-", "--", "–", "—", "n/a", "N/A", "n.a.", "#N/A", "<NA>", "NaT", "nan", "NaN", "\\N"]
    + [case(word) for word in ("none", "null") for case in (str.lower, str.title, str.upper)]
)
_OPENING = re.compile(r"""[(\[{<'"]""")
_WRAPPED = re.compile(r"(?:frozenset|set|array|list|c)\((.*?)(?:, dtype=[^()]{0,30})?\)", re.DOTALL)
_NUMPY_SCALAR = re.compile(r"""np\.\w{1,12}\(('[^']*+'|"[^"]*+"|[^()]*+)\)""")
_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ITEM = re.compile(
    rf"""\s*+(?:({_QUOTED})(?:\s*+:\s*+([^,]++))?|([^,;'"()\[\]{{}}]++))\s*+[,;]?""", re.DOTALL
)
_NUMBERS = re.compile(r"[\d.\s]+")
_CLOSING = {"[": "]", "(": ")", "{": "}"}


@dataclass(frozen=True)
class Mentions:
    """Every name in a column, and the row of each. The `quoted` ones are never split."""

    column: Column
    names: list[str]
    rows: Ints
    quoted: frozenset[str] = field(default_factory=frozenset)

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.names))

    def place_of(self, name: str) -> str:
        return self.column.place(self.rows[self.names.index(name)])

    def replaced(self, meant: Mapping[str, Sequence[str]]) -> Mentions:
        """With each name that is a key replaced by the names that it stands for."""
        if not meant or meant.keys().isdisjoint(self.names):
            return self
        lists = [meant.get(name, (name,)) for name in self.names]
        names, rows = _flattened(lists)
        return replace(self, names=names, rows=self.rows[rows])


def mentions_in(column: Column, separators: str = SEPARATORS) -> Mentions:
    quoted: set[str] = set()
    if _OPENING.search("".join(column.cells)):
        # A separator inside brackets, as in "Ann (chair, remote)", separates nothing.
        name = re.compile(rf"(?:\([^()]*+\)|\[[^\[\]]*+\]|<[^<>]*+>|[^{re.escape(separators)}])++")

        def names_in(cell: str) -> list[str]:
            items = _list_items(cell, quoted)
            return list(map(str.strip, name.findall(cell))) if items is None else items

        names, rows = _flattened(column.parsed(names_in))
    else:
        names, rows = _split_at_once(column.cells, separators)
    found = Mentions(column, names, rows, frozenset(quoted))
    text = "".join(column.cells)
    bullets = found.distinct if "\n" in text else ()
    found = found.replaced({n: [n[2:].strip()] for n in bullets if n.startswith(("- ", "* "))})
    return found.replaced(dict.fromkeys(NOTHING, ()))


def _flattened(lists: Sequence[Sequence[str]]) -> tuple[list[str], Ints]:
    sizes = np.fromiter(map(len, lists), dtype=np.int64, count=len(lists))
    limits.check_size(int(sizes.sum()), limits.MAX_LINKS, "names in lists")
    return list(chain.from_iterable(lists)), ints(np.repeat(np.arange(len(lists)), sizes))


def _split_at_once(cells: Sequence[str], separators: str) -> tuple[list[str], Ints]:
    main = separators[0]
    text = main.join(cells)
    for mark in filter(text.__contains__, separators[1:]):
        cells, text = [cell.replace(mark, main) for cell in cells], text.replace(mark, main)
    sizes = np.fromiter(map(str.count, cells, repeat(main)), dtype=np.int64) + 1
    limits.check_size(int(sizes.sum()), limits.MAX_LINKS, "names in lists")
    names = list(map(str.strip, text.split(main))) if cells else []
    return names, ints(np.repeat(np.arange(len(cells)), sizes))


def _list_items(cell: str, quoted: set[str]) -> list[str] | None:
    """The items of a list as Python, NumPy, JSON, R or SQL write it; None for another cell.

    >>> _list_items("['oven' 'fume hood']", set()), _list_items("{np.int64(2), 7}", set())
    (['oven', 'fume hood'], ['2', '7'])
    """
    inner = cell = _NUMPY_SCALAR.sub(r"\1", cell)
    if wrapped := _WRAPPED.fullmatch(cell):
        inner = wrapped[1]
    if len(inner) > 1 and _CLOSING.get(inner[0]) == inner[-1]:
        inner = inner[1:-1].strip()
    elif not wrapped and not cell.startswith(("'", '"')):
        if cell.startswith(("['", '["', "{'", '{"')):
            raise InputError(f"the list {shown(cell)} is not closed")
        return None
    if _NUMBERS.fullmatch(inner) and "..." not in inner:
        return inner.split()
    items: list[str] = []
    position = 0
    while position < len(inner):
        if not (item := _ITEM.match(inner, position)):
            if cell.startswith(("[[", "[(", "[{")):
                raise InputError(f"expected a list of names, not the nested {shown(cell)}")
            return None
        position, (text, amount, word) = item.end(), item.groups()
        if word and "..." in word:
            raise InputError(f"the list {shown(cell)} was shortened when it was saved")
        if word:
            items += map(str.strip, word.split("|"))
        else:
            items.append(_unquoted(text) + (f" x{amount}" if amount not in (None, "1") else ""))
            quoted.add(items[-1])
    return items


def _unquoted(text: str) -> str:
    if "\\" in text:
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
                return str(parse(text)).encode().decode().strip()
    return text[1:-1].strip()
