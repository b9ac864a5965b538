"""Why some jobs cannot all be placed, in words that a planner can act on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.feasibility.overload import Overload, bounded_jobs, overload
from sumcolor.model.arrays import Ints
from sumcolor.model.instance import Instance
from sumcolor.model.replanning import named_resources
from sumcolor.model.scalars import Id
from sumcolor.model.timescale import length_text
from sumcolor.model.values import shown

_MOST_NAMES = 6
_COUNTING_WORK = 1.0


def named_conflict(
    instance: Instance, jobs: Ints | None, minimal: bool
) -> tuple[tuple[Id, ...], str]:
    """The ids of jobs that cannot all be colored (None stands for all), and the reason."""
    bounded = bounded_jobs(instance.problem)
    jobs = bounded if jobs is None else np.intersect1d(jobs, bounded)
    ids = tuple(instance.jobs[job] for job in jobs.tolist())
    return ids, _explanation(instance, jobs, minimal)


def _explanation(instance: Instance, jobs: Ints, minimal: bool) -> str:
    """If the jobs are `minimal`, any fewer can."""
    part = instance.problem.restricted_to(jobs)
    if len(part.misfits):
        return _too_short(instance, int(jobs[part.misfits[0]]))
    try:
        counted = overload(part, Budget(work=_COUNTING_WORK))
    except GaveUpError:
        counted = None
    if counted is not None:
        return _overloaded(instance, counted._replace(jobs=jobs[counted.jobs]))
    shared = _listed(_shared(instance, jobs, least=2))
    rivalry = f", which compete for {shared}," if shared else " conflict, and"
    paused = "" if part.preemptive or part.unit_demands else " without a pause"
    return (
        f"Jobs {_names(instance, jobs)}{rivalry} cannot all run{paused} within their windows "
        f"{_period(instance, jobs)}. Widen a window, or leave out "
        + ("any one of them." if minimal else "some of them.")
    )


def _too_short(instance: Instance, job: int) -> str:
    problem, name = instance.problem, shown(instance.jobs[job])
    lengths = [high - low + 1 for low, high in problem.allowed[job]]
    needs = f"Job {name} needs {_amount(instance, int(problem.demands[job]))}"
    if not lengths:
        return f"{needs}, but no time is open to it. Widen its window, or leave it out."
    has = f"has only {_amount(instance, sum(lengths))}"
    if not problem.preemptive and len(lengths) > 1:
        needs += " without a pause"
        has = f"is open for at most {_amount(instance, max(lengths))} at a stretch"
    period = _period(instance, np.array([job]))
    return f"{needs}, but its window {period} {has}. Widen the window, or shorten the job."


def _overloaded(instance: Instance, found: Overload) -> str:
    names, work = _names(instance, found.jobs), _amount(instance, found.demand)
    holders = _shared(instance, found.jobs, len(found.jobs), found.capacity)
    if holders:
        subject = f"{holders[0][0].upper()}{holders[0][1:]} has {work} of work (jobs {names})"
    else:
        subject = f"Jobs {names} conflict with each other and have {work} of work"
    at_once = f" with {found.capacity} jobs at a time" if found.capacity > 1 else ""
    return (
        f"{subject} due {_period(instance, found.jobs)}, but their windows leave room for only "
        f"{_amount(instance, found.room)}{at_once}. "
        f"Make room for {_amount(instance, found.demand - found.room)} more, or leave out a job."
    )


def _shared(instance: Instance, jobs: Ints, least: int, capacity: int | None = None) -> list[str]:
    """The named resources that at least this many of the jobs need."""
    problem, (names, users) = instance.problem, named_resources(instance)
    chosen = np.zeros(problem.job_count, dtype=np.int64)
    chosen[jobs] = 1
    limited = problem.limited_bundles
    if capacity is not None:
        limited = limited[problem.concurrency[limited] == capacity]
    bundles = limited[problem.bundles.select(limited).sums(chosen) >= least].tolist()
    exclusive = np.flatnonzero(users.sums(chosen) >= least).tolist() if (capacity or 1) == 1 else []
    kind = "vertex" if problem.color == "edges" else "resource"
    return [f"{kind} {shown(names[index])}" for index in exclusive] + [
        f"bundle {shown(instance.bundle_ids[index])}" for index in bundles
    ]


def _period(instance: Instance, jobs: Ints) -> str:
    problem, scale = instance.problem, instance.timescale
    start, end = int(problem.releases[jobs].min()), int(problem.deadlines[jobs].max())
    if scale is None:
        return f"between the times {start} and {end}"
    unit = f" {scale.unit}" if scale.style == "number" else ""
    return f"between {scale.text(start)} and {scale.text(end, is_end=True)}{unit}"


def _amount(instance: Instance, colors: int) -> str:
    if instance.timescale is not None:
        return length_text(colors * instance.timescale.step)
    return f"{colors} time unit{'s' * (colors != 1)}"


def _names(instance: Instance, jobs: Ints) -> str:
    ids: Sequence[Id] = [instance.jobs[job] for job in jobs[:_MOST_NAMES].tolist()]
    return _listed([shown(name) for name in ids], len(jobs))


def _listed(names: list[str], count: int | None = None) -> str:
    names, more = names[:_MOST_NAMES], (count or len(names)) - _MOST_NAMES
    if more > 0:
        names.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
