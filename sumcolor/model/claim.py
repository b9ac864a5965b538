"""A solution as somebody hands it in: numbered like the instance, but not yet checked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from sumcolor.model import values
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.document import check_format
from sumcolor.model.entries import IdLists, as_list
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.limits import MAX_COLOR
from sumcolor.model.result import SOLUTION_FORMAT, NamedColoring, Result
from sumcolor.model.scalars import Number
from sumcolor.model.values import collector_paused, exact_number, shown, unknown

# A job's id, as text, with closed intervals of colors.
NamedIntervals = tuple[str, Iterable[tuple[int, int]]]
STATUSES = ("optimal", "feasible")
WITHOUT_COLORING = ("infeasible", "unknown")


@dataclass(frozen=True)
class ClaimedSolution:
    """A coloring and what is said of it. Repeated colors stay in, for the checker to find.

    `defect` is a fault that a `Coloring` cannot hold, such as an unknown job. Where it is set,
    the solution is invalid and `coloring` is incomplete. A solution whose status is
    "infeasible" or "unknown" has that as its defect, and the first may name a `conflict`.
    """

    coloring: Coloring
    cost: Number | None = None
    lower_bound: Number | None = None
    status: str | None = None
    defect: str | None = None
    conflict: tuple[int, ...] | None = None


@collector_paused()
def claim_from(instance: Instance, solution: object) -> ClaimedSolution:
    """The claim in a `Result`, a parsed solution file, or a mapping from job id to colors."""
    if isinstance(solution, ClaimedSolution):
        return solution
    if isinstance(solution, Result) and solution.coloring is None:
        return _without_coloring(instance, solution.status, solution.conflict)
    if isinstance(solution, Result):
        claim = claim_from(instance, solution.coloring)
        cost, bound = solution.cost, solution.lower_bound
        return replace(claim, cost=cost, lower_bound=bound, status=solution.status)
    if isinstance(solution, NamedColoring) and solution.instance.jobs is instance.jobs:
        return ClaimedSolution(solution.numbered)
    if not isinstance(solution, Mapping):
        raise InputError(f"a solution must map each job to its colors, not be {shown(solution)}")
    if isinstance(solution.get("coloring"), Mapping) or _lacks_coloring(solution):
        return claim_from_document(instance, solution)
    jobs = ((str(job), _runs(instance, str(job), colors)) for job, colors in solution.items())
    return claim_from_intervals(instance, jobs)


def claim_from_document(instance: Instance, document: object) -> ClaimedSolution:
    """The claim in a parsed solution file. Keys that say nothing checkable are passed over."""
    if isinstance(document, Mapping) and _lacks_coloring(document):
        check_format(document, SOLUTION_FORMAT)
        return _without_coloring(instance, document["status"], document.get("conflict"))
    if not isinstance(document, Mapping) or not isinstance(document.get("coloring"), Mapping):
        raise InputError("a solution file needs the key 'coloring', with each job's intervals")
    check_format(document, SOLUTION_FORMAT)
    status = document.get("status")
    if status not in (None, *STATUSES):
        raise InputError(unknown("value", status, STATUSES), "status")
    cost, bound = (
        None if document.get(key) is None else exact_number(document[key], repr(key))
        for key in ("cost", "lower_bound")
    )
    jobs = ((str(job), _intervals(job, runs)) for job, runs in document["coloring"].items())
    claim = claim_from_intervals(instance, jobs)
    return replace(claim, cost=cost, lower_bound=bound, status=status)


def claim_from_intervals(instance: Instance, jobs: Iterable[NamedIntervals]) -> ClaimedSolution:
    numbers = instance.job_numbers
    owners, lows, highs = [], [], []
    listed = bytearray(len(numbers))
    defect = None
    for job, intervals in jobs:
        number = numbers.get(job)
        if number is None or listed[number]:
            fault = "is not in the instance" if number is None else "is listed twice"
            defect = defect or f"job {shown(job)} {fault}"
            continue
        listed[number] = True
        for low, high in intervals:
            if -MAX_COLOR <= low <= high <= MAX_COLOR:
                owners.append(number)
                lows.append(low)
                highs.append(high)
            elif defect is None:
                defect = f"job {shown(instance.jobs[number])} has {_fault(low, high)}"
    if defect is None and not all(listed):
        defect = f"job {shown(instance.jobs[listed.index(False)])} is missing: it has no colors"
    return ClaimedSolution(Coloring.from_pieces(len(numbers), owners, lows, highs), defect=defect)


def _lacks_coloring(document: Mapping[Any, Any]) -> bool:
    status = document.get("status")
    return document.get("coloring") is None and type(status) is str and status in WITHOUT_COLORING


def _without_coloring(instance: Instance, status: str, conflict: object) -> ClaimedSolution:
    jobs = None
    if conflict is not None:
        listed = IdLists([as_list(conflict, "conflict")], lambda _: "conflict")
        jobs = tuple(listed.resolved_sets(instance.job_numbers, "job").members.tolist())
    return ClaimedSolution(
        Coloring.from_pieces(len(instance.jobs), [], [], []),
        status=status,
        defect=f"it has no coloring: its status is {status}",
        conflict=jobs,
    )


def _fault(low: int, high: int) -> str:
    if low > high:
        return f"the backward interval [{shown(low)}, {shown(high)}]"
    return f"color {shown(low if low < 1 else high)}, but colors run from 1 to 2^62"


def _intervals(job: object, runs: Any) -> list[tuple[int, int]]:
    try:
        return [(values.color(low), values.color(high)) for low, high in as_list(runs)]
    except (TypeError, ValueError):
        cause = f"expected intervals of integers such as [[1, 2], [5, 5]], not {shown(runs)}"
        raise InputError(cause, f"coloring[{shown(job)}]") from None


def _runs(instance: Instance, job: str, colors: Any) -> Iterable[tuple[int, int]]:
    if isinstance(colors, ColorSet) or (isinstance(colors, range) and colors.step == 1):
        return ColorSet(colors).intervals
    if isinstance(colors, str | bytes) or not np.iterable(colors):
        raise InputError(f"expected an iterable of colors, not {shown(colors)}", f"job {job!r}")
    if not isinstance(colors, Sized):
        # An iterator may be endless, and one color too many shows the fault.
        colors = islice(colors, instance.demand(job) + 1 if job in instance.job_numbers else 0)
    try:
        return [(color, color) for color in map(values.color, colors)]
    except InputError as error:
        raise InputError(error.cause, f"job {job!r}") from None
