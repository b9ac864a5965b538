"""The columns of a job table whose cells list names: resources and bundles."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import compress, repeat
from typing import Any, TypeVar

import numpy as np

from sumcolor.formats.sheet import Sheet
from sumcolor.formats.spellings import unified
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.draft import Bundles
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Number
from sumcolor.model.values import shown, warn

T = TypeVar("T")
_SEPARATOR = re.compile(r"[;,|\n]")
_NUMBERED_NAME = re.compile(r"\D+ ([A-Z]|[A-Z]?[\d.]+[a-zA-Z]?)")
_NOTHING = {"", "-", "–", "—", "n/a", "N/A"}
_WEIGHT_HINT = " (with bundles, the objective finish weighs the bundles, not the jobs)"


def resources_of(sheet: Sheet) -> tuple[list[str], Ragged]:
    """The resources in any column that lists some, and for each the rows that need it."""
    names: list[str] = []
    rows = []
    for heading, cells in sheet.repeated("resources"):
        if _spaces_separate(sheet, heading, cells):
            cells = [";".join(cell.split()) for cell in cells]
        listed, listing_rows = _listed(cells)
        names += listed
        rows.append(listing_rows)
    return _rows_by_name(names, np.concatenate(rows), len(sheet.lines))


def bundles_of(sheet: Sheet, weighs_bundles: bool) -> tuple[Bundles, Sequence[Number] | None]:
    """The bundles, and the jobs' weights. If bundles are what counts, `weight` is theirs."""
    listed, rows = _listed(sheet.texts("bundle") if "bundle" in sheet else [])
    names, members = _rows_by_name(listed, rows, len(sheet.lines))
    bundles = Bundles(names, members)
    for_bundles = bool(names) and weighs_bundles and "bundleweight" not in sheet
    weight_column = "weight" if for_bundles else "bundleweight"
    if weight_column in sheet:
        bundles.weights = _per_bundle(sheet, weight_column, bundles, values.weight, 1)
    if "concurrency" in sheet:
        bundles.concurrency = _per_bundle(sheet, "concurrency", bundles, values.concurrency, 0)
    if names and weighs_bundles and (unbundled := _unbundled(sheet, bundles)):
        first, count = sheet.lines[unbundled[0]], len(unbundled)
        warn(f"jobs in no bundle cost nothing, so may end last: {count:,}, from line {first}")
    if for_bundles or "weight" not in sheet:
        return bundles, None
    weights = sheet.optional_numbers("weight", values.weight)
    return bundles, [1 if weight is None else weight for weight in weights]


def _per_bundle(
    sheet: Sheet, column: str, bundles: Bundles, check: Callable[[Any], T], default: T
) -> list[T]:
    """The value that the rows of each bundle agree on. Rows may leave it empty."""
    by_row = sheet.optional_numbers(column, check)
    for row in _unbundled(sheet, bundles) if column != "weight" else ():
        if by_row[row] is not None:
            raise InputError(
                "this is for bundles, but the job is in none", sheet.place_of(column)(row)
            )
    agreed = []
    for name, rows in zip(bundles.ids, bundles.members, strict=True):
        stated = {value: row for row in reversed(rows) if (value := by_row[row]) is not None}
        if len(stated) > 1:
            first, second = sorted(stated.values())[:2]
            hint = _WEIGHT_HINT if column == "weight" else ""
            raise InputError(
                f"the bundle {shown(name)} has another value on line {sheet.lines[first]}; "
                f"its rows must agree, or leave the cell empty{hint}",
                sheet.place_of(column)(second),
            )
        agreed.append(next(iter(stated), default))
    return agreed


def _unbundled(sheet: Sheet, bundles: Bundles) -> list[int]:
    memberships = np.bincount(bundles.members.members, minlength=len(sheet.lines))
    return list(map(int, np.flatnonzero(memberships == 0)))


def _listed(cells: Sequence[str]) -> tuple[list[str], Ints]:
    """Every name in the cells, and the row of each. The whole column is split at once."""
    text = ";".join(cells)
    for mark in filter(text.__contains__, ",|\n"):
        cells, text = [cell.replace(mark, ";") for cell in cells], text.replace(mark, ";")
    sizes = np.fromiter(map(str.count, cells, repeat(";")), dtype=np.int64) + 1
    limits.check_size(int(sizes.sum()), limits.MAX_LINKS, "names in lists")
    names = list(map(str.strip, text.split(";"))) if cells else []
    rows = ints(np.repeat(np.arange(len(cells)), sizes))
    if _NOTHING.isdisjoint(names):
        return names, rows
    is_name = [name not in _NOTHING for name in names]
    return list(compress(names, is_name)), rows[is_name]


def _rows_by_name(listed: list[str], rows: Ints, row_count: int) -> tuple[list[str], Ragged]:
    """The names, and for each the rows that list it, once each."""
    names, numbers = unified(listed)
    pairs = np.sort(numbers * row_count + rows)
    which, listing_rows = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(row_count, 1))
    return names, Ragged.grouping(which, listing_rows, len(names))


def _spaces_separate(sheet: Sheet, heading: str, cells: Sequence[str]) -> bool:
    """Whether "a b" is two resources. It is one where the column shows another separator."""
    if any(map(_SEPARATOR.search, cells)):
        return False
    distinct = list(dict.fromkeys(cells))
    spaced = [cell for cell in distinct if len(cell.split()) > 1]
    uses = Counter(word for cell in distinct for word in set(cell.split()))
    doubtful = [cell for cell in spaced if any(uses[word] > 1 for word in cell.split())]
    if not doubtful:
        return False
    if all(map(_NUMBERED_NAME.fullmatch, doubtful)) and not _words_move(distinct):
        return False
    advice = "separate resources with ';', and end a cell with ';' to keep the spaces in names"
    place = f"line {sheet.lines[cells.index(doubtful[0])]}, column {shown(heading)}"
    if not _words_move(distinct):
        raise InputError(f"{shown(doubtful[0])} may be one resource or several; {advice}", place)
    warn(f"{place}: {shown(doubtful[0])} is read as several resources; if not, {advice}")
    return True


def _words_move(cells: Sequence[str]) -> bool:
    """A word that ends one cell and starts another, or stands alone, is a name by itself."""
    lists = [words for words in map(str.split, cells) if words]
    starts, ends = {words[0] for words in lists}, {words[-1] for words in lists}
    return any(set(words[1:]) & starts or set(words[:-1]) & ends for words in lists)
