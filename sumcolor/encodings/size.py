"""Refusing a model from an estimate, before it takes the memory."""

from __future__ import annotations

from sumcolor.encodings.horizons import block_lengths, usable_colors
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem

MOST_VARIABLES = 2_000_000
MOST_ENTRIES = 30_000_000
# CP-SAT reports bounds as doubles, which hold integers exactly only up to here.
LARGEST_SUM = 2**53


def too_many_variables(count: int) -> str | None:
    if count > MOST_VARIABLES:
        return f"its model would have {count:,} variables; the limit is {MOST_VARIABLES:,}"
    return None


def time_indexed_entries(
    problem: Problem, cliques: Ragged, last: Ints, by_start: bool = False
) -> int:
    """How often a variable appears in a row, with one row per color for each set of jobs.

    `by_start` is for models in which a start counts in the row of every color that it covers.
    """
    rows = Machines.of(problem, cliques).jobs + problem.terms
    colors = usable_colors(problem, last).sizes.astype(float)
    if by_start and not problem.preemptive:
        colors *= problem.demands
    return int(colors[rows.members].sum())


def term_ranges(problem: Problem, last: Ints, by_color: bool) -> list[int]:
    """For each term, a limit on the sum of coefficient × largest value in its unweighted cost.

    With a variable for each color, CP-SAT adds up a row without knowing that few are taken.
    """
    terms = problem.terms
    if problem.objective != "color-sum":
        spans = (terms.maxima(last) - terms.maxima(problem.releases)).astype(object)
    else:
        spans = (last - problem.releases).astype(object) * block_lengths(problem)
    if by_color:
        spans *= terms.maxima(usable_colors(problem, last).sizes)
    ranges: list[int] = spans.tolist()
    return ranges


def largest_objective(problem: Problem, last: Ints, by_color: bool) -> int:
    ranges = zip(problem.term_weights.tolist(), term_ranges(problem, last, by_color), strict=True)
    return sum(weight * max(size, 1) for weight, size in ranges)


def require_room(method: str, entries: int) -> None:
    if entries > MOST_ENTRIES:
        raise NotApplicableError(
            f"{method} does not apply: its model would have {entries:,} entries; "
            f"the limit is {MOST_ENTRIES:,}"
        )
