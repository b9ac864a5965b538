"""Shrinking a set of jobs that cannot all be colored, until each of them is needed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.feasibility.overload import bounded_jobs, overload
from sumcolor.engine.feasibility.verdict import Colored, Refuted, Verdict, second_verdict, verdict
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

# One hard question must leave work for the others, and all of them for the confirmation.
_QUESTION_SHARE, _SHRINKING_SHARE = 0.25, 0.7


class Shrunk(NamedTuple):
    """`confirmed` is the last refutation on the way that does not rest on CP-SAT, if any."""

    smallest: Refuted
    confirmed: Refuted | None
    minimal: bool


def solve(task: Task) -> None:
    """Replace the conflict of a refuted task by a minimal one, as far as the budget allows."""
    problem, best, budget = task.problem, task.incumbent, task.budget
    if not best.infeasible:
        return
    jobs, minimal = bounded_jobs(problem), False
    if len(problem.misfits):
        jobs, minimal = problem.misfits[:1], True
    elif best.conflict is not None:
        jobs = np.intersect1d(jobs, best.conflict)
    best.conflict = jobs
    with suppress(GaveUpError):
        if not minimal:
            minimal = _minimize(task, Refuted(jobs, best.bound_from or ""), budget)
    task.report.details["conflict_minimal"] = minimal
    if not minimal:
        task.report.cut_short = "time ran out before the conflict was shown to be minimal"


def _minimize(task: Task, start: Refuted, budget: Budget) -> bool:
    problem, best = task.problem, task.incumbent
    if (counted := overload(problem.restricted_to(start.jobs), budget)) is not None:
        start = Refuted(start.jobs[counted.jobs], "overload")
        best.conflict = start.jobs
    found = shrunk(
        problem,
        start,
        lambda jobs, part: verdict(problem, jobs, part, task.seed),
        budget.share(_SHRINKING_SHARE),
    )
    best.conflict = (safe := found.confirmed or start).jobs
    if not found.smallest.confirmed:
        if isinstance(second_verdict(problem, found.smallest.jobs, budget), Colored):
            # CP-SAT was wrong on the way, so go again without it.
            found = shrunk(problem, safe, lambda j, part: second_verdict(problem, j, part), budget)
        best.conflict = found.smallest.jobs
    return found.minimal


def shrunk(
    problem: Problem, start: Refuted, ask: Callable[[Ints, Budget], Verdict], budget: Budget
) -> Shrunk:
    """Leave out runs of jobs in order of release, and halve a run that cannot be spared.

    A job is needed once the others were colored without it. So k needed jobs among n take
    O(k log n) questions.
    """
    current, confirmed, minimal = start, start if start.confirmed else None, True
    order = np.lexsort((-problem.deadlines[start.jobs], problem.releases[start.jobs]))
    untried = start.jobs[order].tolist()
    length = len(untried) // 2
    while untried and not budget.expired:
        length = max(1, min(length, len(untried)))
        rest, answer = ints(np.setdiff1d(current.jobs, untried[:length])), None
        with suppress(GaveUpError):
            answer = ask(rest, budget.share(_QUESTION_SHARE))
        if isinstance(answer, Refuted):
            current, confirmed = answer, answer if answer.confirmed else confirmed
            remaining = set(current.jobs.tolist())
            untried, length = [job for job in untried if job in remaining], 2 * length
        elif length > 1:
            length //= 2
        else:
            minimal &= answer is not None
            del untried[0]
    return Shrunk(current, confirmed, minimal and not untried)
