"""Closed hours and replanning. Both only take allowed colors away from jobs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of
from sumcolor.model.claim import claim_from
from sumcolor.model.coloring import ColorSet, Interval
from sumcolor.model.entries import IdLists
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.limits import MAX_LINKS, MAX_TIME, check_size
from sumcolor.model.problem import Problem
from sumcolor.model.scalars import Id
from sumcolor.model.values import shown
from sumcolor.model.windows import NEVER, allowed_row, read_allowed, read_release


def with_closed(
    instance: Instance, colors: Iterable[int | Sequence[int | None]], resource: Id | None = None
) -> Instance:
    """The instance in which no job that needs `resource` may use these colors.

    `colors` is written like `allowed`: colors and closed intervals. A resource is one of a job
    table's, a vertex where the edges are jobs, or a bundle. Without one, all jobs are closed.

    >>> one = Instance.from_dict({"vertices": ["a"]})
    >>> print(with_closed(one, [2, [5, 7], [10, None]]).allowed("a"))
    1, 3-4, 8-9
    """
    row = read_allowed(colors) or (1, NEVER)
    closed = ColorSet.from_intervals(zip(row[::2], row[1::2], strict=True)).intervals
    jobs = ints(np.arange(len(instance.jobs))) if resource is None else _users(instance, resource)
    problem = _narrowed(instance.problem, jobs, [_complement(closed)], np.zeros_like(jobs))
    return replace(instance, problem=problem)


def with_kept(
    instance: Instance, solution: object, jobs: Iterable[Id] = (), *, now: int | None = None
) -> Instance:
    """The instance in which these jobs keep the colors that they have in an earlier solution.

    With `now`, the jobs that have begun by that time are kept too, and all others wait for it.
    The solution may be of an earlier instance, with other jobs.

    >>> pair = Instance.from_dict({"edges": [["a", "b"]]})
    >>> print(with_kept(pair, {"a": [2], "gone": [1]}, ["a"]).allowed("a"))
    2
    """
    claim, problem = claim_from(instance, solution), instance.problem
    if claim.status in ("infeasible", "unknown"):
        raise InputError(f"nothing can be kept from this solution: {claim.defect}")
    old = claim.coloring
    named = IdLists([[jobs] if isinstance(jobs, str) else list(jobs)], lambda _: "the jobs to keep")
    kept = np.zeros(problem.job_count, dtype=bool)
    kept[named.resolved(instance.job_numbers, "job").members] = True
    time = max(read_release(now or 0), default=0)
    kept[old.owners[old.lows <= time]] = True
    windows = [ColorSet.from_intervals(runs) for runs in old.select(np.flatnonzero(kept))]
    for job, colors in zip(np.flatnonzero(kept).tolist(), windows, strict=True):
        if fault := _why_not_kept(problem, job, colors):
            raise InputError(f"job {shown(instance.jobs[job])} cannot be kept: {fault}")
    later = ((time + 1, NEVER),)
    choice = ints(np.where(kept, np.cumsum(kept), 0))
    every_job = ints(np.arange(problem.job_count))
    problem = _narrowed(problem, every_job, [later, *(own.intervals for own in windows)], choice)
    return replace(instance, problem=problem)


def named_resources(instance: Instance) -> tuple[Sequence[Id], Ragged]:
    """The resources that the user has named, with the jobs that need each."""
    if instance.color == "edges":
        return instance.vertex_ids, instance.problem.groups
    return instance.listed_resources or ((), Ragged.of())


def _users(instance: Instance, resource: Id) -> Ints:
    known: list[str] = []
    for names, users in named_resources(instance), (instance.bundle_ids, instance.problem.bundles):
        texts = list(map(str, names))
        if str(resource) in texts:
            return users[texts.index(str(resource))]
        known += texts
    nearest = get_close_matches(str(resource)[:100], known[:10_000], n=1, cutoff=0)
    hint = f"the nearest is {shown(nearest[0])}" if nearest else "the instance names none"
    raise InputError(f"unknown resource or bundle {shown(resource)}; {hint}")


def _why_not_kept(problem: Problem, job: int, colors: ColorSet) -> str | None:
    if not colors.intervals:
        return "it is not in the earlier solution"
    if colors.intervals[0][0] < 1 or colors.intervals[-1][0] > MAX_TIME:
        return "its colors are not between 1 and 2^61"
    if len(colors) != problem.demands[job]:
        return f"it has {len(colors)} colors there, but its demand is {problem.demands[job]}"
    return None


def _narrowed(
    problem: Problem, jobs: Ints, windows: Sequence[Sequence[Interval]], choice: Ints
) -> Problem:
    """Job `jobs[i]` keeps only the allowed colors that are in `windows[choice[i]]`."""
    rows = problem.constraints.get("allowed") or Ragged(offsets_of(0 * problem.demands), ints([]))
    # Many jobs share a calendar, so each distinct pair of lists is intersected once.
    distinct: dict[tuple[int, ...], int] = {}
    pairs = zip(choice.tolist(), rows.select(jobs), strict=True)
    numbers = [distinct.setdefault((window, *row), len(distinct)) for window, row in pairs]
    narrowed = Ragged.of(allowed_row(_common(row, windows[window])) for window, *row in distinct)
    position = np.arange(problem.job_count)
    position[jobs] = problem.job_count + ints(numbers)
    both = rows + narrowed
    check_size(int(both.sizes[position].sum()) // 2, MAX_LINKS, "intervals of allowed colors")
    return problem.constrained("allowed", both.select(position))


def _common(row: Sequence[int], window: Sequence[Interval]) -> Sequence[Interval]:
    if not row:
        return window
    own = ColorSet.from_intervals(zip(row[::2], row[1::2], strict=True)).intervals
    return _complement(ColorSet.from_intervals(_complement(own) + _complement(window)).intervals)


def _complement(intervals: Sequence[Interval]) -> list[Interval]:
    lows, highs = [1, *(high + 1 for _, high in intervals)], [*(a - 1 for a, _ in intervals), NEVER]
    return [(low, high) for low, high in zip(lows, highs, strict=True) if low <= high]
