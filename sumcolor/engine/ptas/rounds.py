"""How a scheme keeps its promise: rounds at finer and finer thresholds, each one checked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from sumcolor.engine.bounds.weight_split import offer_split_bound
from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas import DEFAULT_EPSILON
from sumcolor.engine.ptas.dynamic_program import OutOfReachError
from sumcolor.engine.ptas.settings import Settings, Thresholds
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.problem import Problem
from sumcolor.model.result import plain_number

_MOST_JOBS = 3_000_000
_MOST_DEMAND = 2**60


@dataclass(frozen=True)
class Phase:
    """`cost` is that of the draft after the phase, or None while there are no colors."""

    name: str
    jobs: int
    cost: int | None
    part: str = "graph"


@dataclass(frozen=True, eq=False)
class Round:
    """One pass through a scheme's phases, and its log. Costs here count every weight as 1.

    `epsilon` is the error that this pass may make. Only the last round insists on it: the
    others give the pieces a fixed amount of work. `part` names the subgraph being colored.
    """

    task: Task
    settings: Settings
    thresholds: Thresholds
    epsilon: Fraction
    is_last: bool = False
    part: str = "graph"
    phases: list[Phase] = field(default_factory=list)
    piece_solvers: Counter[str] = field(default_factory=Counter)
    proof_steps: list[dict[str, str]] = field(default_factory=list)

    def log(self, name: str, jobs: int, cost: int | None) -> None:
        self.phases.append(Phase(name, jobs, cost, self.part))

    def claim(self, claim: str, left: Fraction | int, right: Fraction | int) -> None:
        """Note a step of the proof, left ≤ right, for `certify` to check."""
        self.proof_steps.append({"claim": claim, "left": str(left), "right": str(right)})


@dataclass(frozen=True)
class Outcome:
    """A proper coloring, the lower bound that its pieces prove, and whether it had to split."""

    coloring: Coloring
    bound: int
    was_split: bool


Scheme = Callable[[Problem, Round], Outcome]


def outside_the_schemes(problem: Problem) -> str | None:
    """Why none of the three schemes takes the problem, whatever its graph."""
    if problem.color != "edges":
        return "it colors edges, not vertices"
    if problem.objective != "finish" or not problem.preemptive:
        return "it needs the finish objective, with preemption"
    if problem.has_bundles:
        return "it takes no bundles"
    if (problem.weights != problem.weights[:1]).any():
        return "it needs all weights to be equal"
    if problem.job_count > _MOST_JOBS:
        return f"more than {_MOST_JOBS:,} edges would not fit in memory"
    if int(problem.demands.sum()) >= _MOST_DEMAND:
        return "the demands total 2^60 or more, which leaves no room to round them"
    return None


def promised_epsilon(task: Task) -> Fraction:
    return DEFAULT_EPSILON if task.goal.epsilon is None else task.goal.epsilon


def refine(task: Task, settings: Settings, scheme: Scheme, paper: Thresholds) -> None:
    """Run the scheme from coarse thresholds up to the `paper`'s, until the promise is proved."""
    epsilon = promised_epsilon(task)
    if task.problem.job_count == 0:
        task.incumbent.settle(Coloring.from_starts([]), 0, "phases")
        return
    unweighted = replace(task.problem, weights=np.ones_like(task.problem.weights))
    offer_split_bound(task, seconds=task.budget.work_left / 4, rounds=60)
    direct_bound = task.incumbent.bound
    task.report.details.update(promise=None, rounds=[])
    reached: list[Outcome] = []
    for thresholds, is_last in _ladder(settings, paper, reached):
        task.budget.check()
        attempt = Round(task, settings, thresholds, epsilon, is_last)
        try:
            reached.append(scheme(unweighted, attempt))
        except OutOfReachError:
            task.report.details["rounds"].append(
                {"thresholds": _shown(thresholds), "out_of_reach": True}
            )
            continue
        _report(task, attempt, reached[-1])
        if (
            task.incumbent.cost is not None
            and task.incumbent.cost <= (1 + epsilon) * task.incumbent.bound
        ):
            on_bound = task.incumbent.cost <= (1 + epsilon) * direct_bound
            task.report.details["promise"] = "bound" if on_bound else "theorem"
            task.report.guarantee = 1 + epsilon
        if task.goal_met:
            return
    if not reached:
        raise NotApplicableError("with pieces=dp, a piece is too large for the dynamic program")


def _ladder(
    settings: Settings, paper: Thresholds, reached: list[Outcome]
) -> Iterator[tuple[Thresholds, bool]]:
    """Once a round has split nothing, finer thresholds change nothing: go to the last."""
    for thresholds in settings.coarse_rounds():
        if reached and not reached[-1].was_split:
            break
        yield thresholds, False
    yield settings.pin(paper), True


def _report(task: Task, attempt: Round, outcome: Outcome) -> None:
    weight = int(task.problem.weights[0])

    def in_units(cost: int | None) -> Any:
        if cost is None:
            return None
        value = plain_number(Fraction(cost * weight, task.parameters.cost_scale))
        return value if isinstance(value, int) else float(value)

    thresholds = _shown(attempt.thresholds)
    with task.incumbent.lock:
        if task.incumbent.offer(outcome.coloring, "phases") or "phases" not in task.report.details:
            task.report.details.update(
                thresholds=thresholds,
                phases=[asdict(phase) | {"cost": in_units(phase.cost)} for phase in attempt.phases],
                piece_solvers=dict(attempt.piece_solvers),
                proof_steps=attempt.proof_steps,
            )
        task.incumbent.offer_bound(outcome.bound * weight, "pieces")
        task.report.details["rounds"].append(
            {
                "thresholds": thresholds,
                "cost": in_units(attempt.phases[-1].cost),
                "bound": in_units(outcome.bound),
                "piece_solvers": dict(attempt.piece_solvers),
            }
        )
        if task.incumbent.cost is not None and task.incumbent.bound:
            task.report.details["proved_ratio"] = (
                -(-task.incumbent.cost * 10**6 // task.incumbent.bound) / 10**6
            )


def _shown(thresholds: Thresholds) -> dict[str, str]:
    """As text, the way the options take them: the papers' constants pass 64 bits."""
    return {name: str(value) for name, value in asdict(thresholds).items()}
