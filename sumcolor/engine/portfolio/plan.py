"""What `auto` does next with a problem, and why."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from sumcolor.engine import gate
from sumcolor.engine.core.component import Method
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.presolve.steps import Shrink, Split
from sumcolor.engine.registry import METHODS, method_named
from sumcolor.model.problem import Problem

GENERAL_SOLVERS = "run search, the lower bounds and CP-SAT side by side"


@dataclass(frozen=True)
class Exact:
    """Run an exact method for a special case, maybe after a trial of the general solvers."""

    method: Method
    work: float
    after_trial: bool = False

    def __str__(self) -> str:
        time = "under a second" if self.work < 1 else f"about {self.work:.0f} s"
        trial = "after a short trial of the general solvers, " if self.after_trial else ""
        return f"{trial}run {self.method.name}, the cheapest exact method that applies ({time})"


def next_step(
    problem: Problem, work: float, switched_off: Collection[str] = ()
) -> Exact | Shrink | Split | None:
    """The next step with this much work left; None leaves the problem to the general solvers."""

    def presolved(rule: str) -> Shrink | Split | None:
        usable = rule not in switched_off and gate.refusal(rule, problem) is None
        return gate.call(rule, problem) if usable else None

    exact = cheapest_exact(problem, switched_off)
    if exact is not None and exact.work <= min(tuning.QUICK_METHOD, work):
        return exact
    if (shrink := presolved("common-factor") or presolved("equal-subtrees")) is not None:
        return shrink
    if (rounding := presolved("rounded-weights")) is not None:
        return rounding
    if exact is not None and exact.work <= min(tuning.SLOW_METHOD, tuning.METHOD_SHARE * work):
        return exact
    return presolved("independent-parts")


def cheapest_exact(problem: Problem, switched_off: Collection[str] = ()) -> Exact | None:
    brute_force = method_named("brute-force")
    choices = [
        Exact(method, method.estimate_seconds(problem))
        for method in (*(row for row in METHODS if row.kind == "exact"), brute_force)
        if method.name not in switched_off and gate.refusal(method, problem) is None
    ]
    useful = (c for c in choices if c.method != brute_force or c.work < tuning.QUICK_BRUTE_FORCE)
    if (best := min(useful, key=lambda choice: choice.work, default=None)) is None:
        return None
    few = problem.job_count <= tuning.MOST_JOBS_FOR_TRIAL
    return Exact(best.method, best.work, few and best.work >= tuning.LEAST_METHOD_FOR_TRIAL)


def explain(problem: Problem, work: float = 60.0) -> list[str]:
    """The steps in words. After a split, they follow the largest part."""
    if problem.job_count == 0:
        return ["do nothing: there are no jobs"]
    lines = []
    while isinstance(step := next_step(problem, work), Shrink | Split):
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
        reason = f"{slow.method.name} would need about {slow.work:.2g} s"
    return [*lines, f"{GENERAL_SOLVERS}, since {reason}"]
