"""Whether some of a problem's jobs can all be colored, by the cheapest means that settles it."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import GaveUpError, TooLargeError
from sumcolor.engine.feasibility.overload import overload
from sumcolor.engine.feasibility.solvers import by_cpsat, by_second_solver
from sumcolor.engine.search.first_fit import try_first_fit
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# Small cases are over within this much work, which is less than loading CP-SAT takes.
_TRIAL_WORK = 0.05


class Colored(NamedTuple):
    """A coloring of `problem.restricted_to(jobs)`."""

    coloring: Coloring
    source: str


class Refuted(NamedTuple):
    """These jobs cannot all be colored."""

    jobs: Ints
    source: str

    @property
    def confirmed(self) -> bool:
        """CP-SAT has called models infeasible that were not, so its word needs a second one."""
        return self.source != "cpsat"


Verdict = Colored | Refuted


def verdict(
    problem: Problem, jobs: Ints, budget: Budget, seed: int, trial: bool = True, workers: int = 1
) -> Verdict:
    """For jobs whose windows end. Raises a `GaveUpError` if that stays open."""
    part = problem.restricted_to(jobs)
    budget.check(PYTHON_STEP * (5_000 + problem.job_count + 20 * len(part.resources.members)))
    if len(part.misfits):
        return Refuted(jobs[part.misfits[:1]], "overload")
    if (fitted := try_first_fit(part, np.lexsort((part.releases, part.deadlines)))) is not None:
        return Colored(fitted, "first-fit by deadline")
    if (found := overload(part, budget)) is not None:
        return Refuted(jobs[found.jobs], "overload")
    if trial:
        with suppress(GaveUpError):
            return _of(jobs, *by_second_solver(part, budget.part(_TRIAL_WORK)))
    try:
        return _of(jobs, by_cpsat(part, budget, seed, workers), "cpsat")
    except TooLargeError:
        return second_verdict(problem, jobs, budget)


def second_verdict(problem: Problem, jobs: Ints, budget: Budget) -> Verdict:
    """As `verdict`, by solvers that share no code with CP-SAT."""
    return _of(jobs, *by_second_solver(problem.restricted_to(jobs), budget))


def _of(jobs: Ints, coloring: Coloring | None, source: str) -> Verdict:
    return Refuted(jobs, source) if coloring is None else Colored(coloring, source)
