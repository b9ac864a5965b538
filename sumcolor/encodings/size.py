"""Refusing a model from an estimate, before it takes the memory."""

from __future__ import annotations

from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.problem import Problem

MOST_VARIABLES = 2_000_000
MOST_ENTRIES = 30_000_000


def too_many_variables(count: int) -> str | None:
    if count > MOST_VARIABLES:
        return f"its model would have {count:,} variables; the limit is {MOST_VARIABLES:,}"
    return None


def time_indexed_entries(problem: Problem, cliques: Ragged, last: Ints) -> int:
    """How often a variable appears in a row, with one row per color for each set of jobs."""
    rows = cliques + problem.bundles.select(problem.limited_bundles) + problem.terms
    return sum(rows.sums(last).tolist())


def require_room(method: str, entries: int) -> None:
    if entries > MOST_ENTRIES:
        raise NotApplicableError(
            f"{method} does not apply: its model would have {entries:,} entries; "
            f"the limit is {MOST_ENTRIES:,}"
        )
