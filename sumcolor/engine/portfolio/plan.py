"""What `auto` does next with a problem, and why."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sumcolor.engine.method import Method
from sumcolor.engine.presolve.components import independent_parts
from sumcolor.engine.presolve.factor import common_factor, divided, stretched_cost
from sumcolor.engine.presolve.subtrees import merge_equal_subtrees
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.table import METHODS, method_named
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# Brute force is only worth it where it ends before CP-SAT has loaded.
_BRUTE_FORCE_SECONDS = 0.3
# An exact method this quick is not worth a presolve.
_QUICK_SECONDS = 1.0
# The general solvers often beat an exact method that needs longer than this.
_SLOW_SECONDS = 3600.0
# On few jobs, CP-SAT is often done before a method that needs the compiler has started.
_MOST_JOBS_FOR_TRIAL, _LEAST_SECONDS_FOR_TRIAL = 100, 0.5


@dataclass(frozen=True)
class Exact:
    """Run an exact method for a special case, maybe after a trial of the general solvers."""

    method: Method
    seconds: float
    after_trial: bool = False

    def __str__(self) -> str:
        time = "under a second" if self.seconds < 1 else f"about {self.seconds:.0f} s"
        trial = "after a short trial of the general solvers, " if self.after_trial else ""
        return f"{trial}run {self.method.name}, the cheapest exact method that applies ({time})"


@dataclass(frozen=True)
class Shrink:
    """Solve a smaller problem, whose optimum gives this one's."""

    description: str
    smaller: Problem
    coloring_down: Callable[[Coloring], Coloring]
    coloring_up: Callable[[Coloring], Coloring]
    cost_up: Callable[[int], int]

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True)
class Split:
    """Solve independent parts one by one."""

    parts: list[Ints]

    def __str__(self) -> str:
        return f"solve {len(self.parts)} independent parts separately"


def next_step(problem: Problem, seconds: float) -> Exact | Shrink | Split | None:
    """The next step with this much time left; None leaves the problem to the general solvers."""
    exact = cheapest_exact(problem)
    if exact is not None and exact.seconds <= min(_QUICK_SECONDS, seconds):
        return exact
    if (shrink := _without_factor(problem) or _without_equal_subtrees(problem)) is not None:
        return shrink
    if exact is not None and exact.seconds <= min(_SLOW_SECONDS, 0.8 * seconds):
        return exact
    parts = independent_parts(problem)
    return Split(parts) if len(parts) > 1 else None


def cheapest_exact(problem: Problem) -> Exact | None:
    brute_force = method_named("brute-force")
    choices = [
        Exact(method, method.algorithm.estimate_seconds(problem))
        for method in (*(row for row in METHODS if row.kind == "exact"), brute_force)
        if method.algorithm.why_not(problem) is None
    ]
    useful = (c for c in choices if c.method is not brute_force or c.seconds < _BRUTE_FORCE_SECONDS)
    if (best := min(useful, key=lambda choice: choice.seconds, default=None)) is None:
        return None
    trial = problem.job_count <= _MOST_JOBS_FOR_TRIAL and best.seconds >= _LEAST_SECONDS_FOR_TRIAL
    return Exact(best.method, best.seconds, trial)


def explain(problem: Problem, seconds: float = 60.0) -> list[str]:
    """The steps in words. After a split, they follow the largest part."""
    if problem.job_count == 0:
        return ["do nothing: there are no jobs"]
    lines = []
    while isinstance(step := next_step(problem, seconds), Shrink | Split):
        if isinstance(step, Shrink):
            problem = step.smaller
            lines.append(str(step))
        else:
            problem = problem.restricted_to(step.parts[-1])
            lines.append(f"{step}; for the largest, with {problem.job_count:,} jobs:")
    if step is not None:
        return [*lines, str(step)]
    reason = "no exact special case applies"
    if (slow := cheapest_exact(problem)) is not None:
        reason = f"{slow.method.name} would need about {slow.seconds:.2g} s"
    return [*lines, f"run search, the lower bounds and CP-SAT side by side, since {reason}"]


def _without_factor(problem: Problem) -> Shrink | None:
    if (factor := common_factor(problem)) == 1:
        return None
    smaller = divided(problem, factor)
    return Shrink(
        f"divide the demands by their common factor {factor:,}",
        smaller,
        lambda coloring: first_fit(smaller, np.argsort(coloring.start_times, kind="stable")),
        lambda coloring: coloring.stretched(factor),
        lambda cost: stretched_cost(smaller, factor, cost),
    )


def _without_equal_subtrees(problem: Problem) -> Shrink | None:
    if (merged := merge_equal_subtrees(problem)) is None:
        return None
    smaller, merged_job = merged
    return Shrink(
        f"merge equal subtrees, which leaves {smaller.job_count:,} of {problem.job_count:,} jobs",
        smaller,
        lambda coloring: first_fit(smaller, _by_first_start(coloring, merged_job)),
        lambda coloring: coloring.select(merged_job),
        lambda cost: cost,
    )


def _by_first_start(coloring: Coloring, merged_job: Ints) -> Ints:
    one_of_each = np.unique(merged_job, return_index=True)[1]
    return np.argsort(coloring.start_times[one_of_each], kind="stable")
