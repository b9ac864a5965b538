"""The bundles of a job table, and the weights of bundles or of jobs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.columns import Columns
from sumcolor.formats.tables.names import NOTHING, SEPARATORS, mentions_in
from sumcolor.formats.tables.resources import users_of
from sumcolor.model import values
from sumcolor.model.draft import Bundles
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Number
from sumcolor.model.values import shown, warn

T = TypeVar("T")
_WEIGHT_HINT = " (with bundles, the objective finish weighs the bundles, not the jobs)"


def listed_bundles(columns: Columns, choices: Choices) -> Bundles:
    if "bundle" not in columns:
        return Bundles()
    column = columns["bundle"]
    found = mentions_in(column, SEPARATORS if choices.separators is None else ";\n")
    return Bundles(*users_of(found.names, found.rows, len(column.cells)))


def weigh(
    columns: Columns, bundles: Bundles, lines: Sequence[int], choices: Choices
) -> Sequence[Number] | None:
    """Fill in the bundles, and give the jobs' weights. If bundles count, `weight` is theirs."""
    weighs_bundles = bool(bundles.ids) and choices.objective in (None, "finish")
    for_bundles = weighs_bundles and "bundleweight" not in columns
    memberships = np.bincount(bundles.members.members, minlength=len(lines))
    unbundled = np.flatnonzero(memberships == 0).tolist()
    if (role := "weight" if for_bundles else "bundleweight") in columns:
        bundles.weights = _per_bundle(columns, role, bundles, unbundled, values.weight, 1)
    if (role := "concurrency") in columns:
        bundles.concurrency = _per_bundle(columns, role, bundles, unbundled, values.concurrency, 0)
    if weighs_bundles and unbundled:
        first, count = lines[unbundled[0]], len(unbundled)
        warn(f"jobs in no bundle cost nothing, so may end last: {count:,}, from line {first}")
    if for_bundles or "weight" not in columns:
        return None
    return [
        1 if weight is None else weight for weight in _numbers(columns, "weight", values.weight)
    ]


def _numbers(columns: Columns, role: str, check: Callable[[Any], T]) -> list[T | None]:
    column = columns[role]

    def number(cell: str) -> T | None:
        try:
            return check(columns.numbers.value(cell)) if cell else None
        except InputError as error:
            if column.meaning.told or cell in NOTHING or not cell[0].isalpha():
                raise
            raise InputError(
                f"{error.cause}; to do without, give {column.flag('ignore')}"
            ) from None

    return column.parsed(number)


def _per_bundle(
    columns: Columns,
    role: str,
    bundles: Bundles,
    unbundled: list[int],
    check: Callable[[Any], T],
    default: T,
) -> list[T]:
    """The value that the rows of each bundle agree on. Rows may leave it empty."""
    column, by_row = columns[role], _numbers(columns, role, check)
    for row in unbundled if role != "weight" else ():
        if by_row[row] is not None:
            raise InputError("this is for bundles, but the job is in none", column.place(row))
    agreed = []
    for name, rows in zip(bundles.ids, bundles.members, strict=True):
        stated = {value: row for row in reversed(rows) if (value := by_row[row]) is not None}
        if len(stated) > 1:
            first, second = sorted(stated.values())[:2]
            hint = _WEIGHT_HINT if role == "weight" else ""
            raise InputError(
                f"the bundle {shown(name)} has another value on line {column.lines[first]}; "
                f"its rows must agree, or leave the cell empty{hint}",
                column.place(second),
            )
        agreed.append(next(iter(stated), default))
    return agreed
