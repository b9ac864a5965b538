"""Adjacency matrices, with or without names along the top and the side."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

import numpy as np

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import Source, split_lines
from sumcolor.formats.tables.spellings import folded
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.draft import Draft, Items, Variant, warn_if_unused
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.scalars import Id
from sumcolor.model.values import check_distinct, checked_once, shown

Row = tuple[int, list[str]]
_MARKS = {"": 0, "-": 0, "nan": 0, "false": 0, "no": 0, "x": 1, "true": 1, "yes": 1}


def parse(source: Source, variant: Variant) -> Instance:
    return instance_from_rows(list(rows_in(source.text)), variant)


def rows_in(text: str) -> Iterator[Row]:
    lines = enumerate(split_lines(text), 1)
    mark = None
    for number, line in lines:
        if not line.strip(" ,;\t") or line.lstrip().startswith(("#", "%")):
            continue
        if line.startswith("sep="):
            continue
        mark = mark or next((mark for mark in "\t;," if mark in line), None)
        try:
            cells = next(csv.reader([line], delimiter=mark)) if mark else line.split()
        except csv.Error as error:
            raise InputError(f"not a valid table: {error}", f"line {number}") from None
        yield number, list(map(str.strip, cells))


def is_matrix(rows: Sequence[Row]) -> bool:
    """Whether the rows are a square of numbers, and make no sense as edges or jobs."""
    try:
        names, body = _named_body(rows)
        entries = {cell: _entry(cell) for _, cells in body for cell in set(cells)}
    except InputError:
        return False
    if names is not None and rows[0][1][0] == "":
        return True
    if len(body) == 2 and all(map(str.isdecimal, rows[0][1])):
        return False
    square = [[entries[cell] for cell in cells] for _, cells in body]
    hollow = not any(row[at] for at, row in enumerate(square))
    symmetric = square == list(map(list, zip(*square, strict=True)))
    if names is not None and len(rows[1][1]) > len(body):
        return len(body) > 1
    if len(body) < 4 and not (symmetric and hollow):
        return len(body) == 3 and hollow and set(entries.values()) <= {0, 1}
    return len(body) > 1 and (hollow or symmetric or set(entries.values()) <= {0, 1})


def _named_body(rows: Sequence[Row]) -> tuple[list[str] | None, Sequence[Row]]:
    """The names if there are any, and the square without them."""
    if len(rows) > 2 and rows[0][1] == [str(len(rows) - 1)]:
        rows = rows[1:]
    # Above a matrix with names may stand a title, and its lines may end with a separator.
    start = next((at for at, (_, cells) in enumerate(rows[:100]) if any(cells[1:])), 0)
    rows = rows[start:] if start and not rows[start][1][0] else rows
    if not rows:
        raise InputError("there is no matrix")
    if not any(cells[-1] for _, cells in rows):
        rows = [(line, cells[:-1] or cells) for line, cells in rows]
    top, size = rows[0][1], len(rows) - 1
    names = None
    if size and len(rows[1][1]) == size + 1 and len(top) in (size, size + 1):
        if len(top) == size or not _is_entry(top[0]):
            names, rows = _in_order_of(top[-size:], rows[1:])
    elif size and len(top) == size and len(set(top)) == size:
        names, rows = top, rows[1:]
    for line, cells in rows:
        if len(cells) != len(rows):
            cause = (
                f"a matrix of {len(rows):,} rows needs as many entries in each, not {len(cells):,}"
            )
            raise InputError(cause, f"line {line}")
    return names, rows


def _in_order_of(top: list[str], rows: Sequence[Row]) -> tuple[list[str], list[Row]]:
    """The names at the side and their rows, in the order of the names at the top."""
    sides = [cells[0] for _, cells in rows]
    check_distinct(sides, lambda row: f"line {rows[row][0]}")
    if set(sides) != set(top):
        sides, top = list(map(folded, sides)), list(map(folded, top))
    by_name = dict(zip(sides, rows, strict=True))
    if len(by_name) < len(top) or by_name.keys() != set(top):
        raise InputError("the names at the top of the matrix are not those at its side")
    ordered = [by_name[name] for name in top]
    return [cells[0] for _, cells in ordered], [(line, cells[1:]) for line, cells in ordered]


def _is_entry(cell: str) -> bool:
    return not isinstance(number_or_text(cell), str)


def _entry(cell: str) -> int | Decimal:
    value = _MARKS.get(cell.lower(), number_or_text(cell.replace(",", ".")))
    if isinstance(value, str):
        raise InputError(f"expected a number, not {shown(cell)}")
    return value


def instance_from_rows(rows: Sequence[Row], variant: Variant) -> Instance:
    names, body = _named_body(rows)
    size = len(body)
    limits.check_size(size * size, 2 * limits.MAX_LINKS, "entries")
    cells = [cell for _, row in body for cell in row]
    entries = checked_once(cells, _entry, lambda at: f"line {body[at // size][0]}")
    filled = np.flatnonzero(np.fromiter(map(bool, entries), dtype=bool, count=len(entries)))
    arcs = ints(np.column_stack(np.divmod(filled, size)))
    weights = [entries[at] for at in filled.tolist()]
    return instance_from_arcs(names or list(map(str, range(size))), arcs, weights, variant)


def instance_from_arcs(
    names: Sequence[Id], arcs: Ints, entries: Sequence[object], variant: Variant
) -> Instance:
    """An entry and its mirror image are one edge, with the first as its weight."""
    keys = arcs.min(axis=1) * len(names) + arcs.max(axis=1)
    firsts = np.unique(keys, return_index=True)[1]
    ends = ints(np.sort(arcs[firsts], axis=1))
    given = [entries[at] for at in firsts.tolist()]
    edges = Items()
    if variant.color == "edges":
        pair = "the entry of {} and {}".format
        edges.weights = checked_once(
            given, values.weight, lambda at: pair(*(shown(names[end]) for end in ends[at]))
        )
    else:
        warn_if_unused("weight", (entry for entry in set(given) if entry != 1), "vertices")
    return instance_from_draft(Draft(Items(names), ends, edges), variant)


def may_be_matrix(head: str, line_count: int) -> bool:
    """From the first lines alone: whether the file has about as many lines as columns."""
    try:
        widths = [len(cells) for _, cells in islice(rows_in(head), 5)]
    except InputError:
        return False
    return len(widths) > 1 and max(widths) - 1 <= line_count <= 3 * max(widths) + 100
