"""How a scheme keeps its promise: rounds at finer and finer thresholds, each one checked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas import DEFAULT_EPSILON
from sumcolor.engine.ptas.thresholds import SchemeOptions, Thresholds
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.problem import Problem
from sumcolor.model.result import plain_number

# What a phase spends on each job that it touches.
_WORK_PER_JOB = 30 * PYTHON_STEP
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
    options: SchemeOptions
    thresholds: Thresholds
    epsilon: Fraction
    is_last: bool = False
    part: str = "graph"
    phases: list[Phase] = field(default_factory=list)
    piece_solvers: Counter[str] = field(default_factory=Counter)
    proof_steps: list[dict[str, str]] = field(default_factory=list)

    def log(self, name: str, jobs: int, cost: int | None) -> None:
        self.task.budget.spend(jobs * _WORK_PER_JOB)
        self.phases.append(Phase(name, jobs, cost, self.part))

    def claim(self, claim: str, left: Fraction | int, right: Fraction | int) -> None:
        """Note a step of the proof, left ≤ right, for `certify` to check."""
        self.proof_steps.append({"claim": claim, "left": str(left), "right": str(right)})


@dataclass(frozen=True)
class RoundResult:
    """A proper coloring, the lower bound that its pieces prove, and whether it had to split."""

    coloring: Coloring
    bound: int
    was_split: bool


Scheme = Callable[[Problem, Round], RoundResult]


def outside_the_schemes(problem: Problem) -> str | None:
    """Why none of the three schemes takes the problem, whatever its graph."""
    if (problem.weights != problem.weights[:1]).any():
        return "it needs all weights to be equal"
    if problem.job_count > _MOST_JOBS:
        return f"more than {_MOST_JOBS:,} edges would not fit in memory"
    if int(problem.demands.sum()) >= _MOST_DEMAND:
        return "the demands total 2^60 or more, which leaves no room to round them"
    return None


def promised_epsilon(task: Task) -> Fraction:
    return DEFAULT_EPSILON if task.goal.epsilon is None else task.goal.epsilon


def refine(task: Task, options: SchemeOptions, scheme: Scheme, paper: Thresholds) -> None:
    """Run the scheme from coarse thresholds up to the `paper`'s, until the promise is proved."""
    epsilon = promised_epsilon(task)
    if task.problem.job_count == 0:
        task.incumbent.settle(Coloring.from_starts([]), 0, "phases")
        return
    unweighted = replace(task.problem, weights=np.ones_like(task.problem.weights))
    # Only the bound is taken: a scheme's coloring comes from its phases.
    split = task.subtask(task.problem, task.budget.work_left / 4)
    gate.attempt("weight-split", split, rounds=60)
    task.incumbent.take_bounds(split.incumbent)
    direct_bound = task.incumbent.bound
    rounds: list[dict[str, Any]] = []
    task.report.details.update(promise=None, rounds=rounds)
    reached: list[RoundResult] = []
    for thresholds, is_last in _ladder(options, paper, reached):
        task.budget.check()
        attempt = Round(task, options, thresholds, epsilon, is_last)
        try:
            reached.append(scheme(unweighted, attempt))
        except TooLargeError:
            rounds.append({"thresholds": _shown(thresholds), "out_of_reach": True})
            continue
        rounds.append(_reported(task, attempt, reached[-1], is_first=len(reached) == 1))
        if (
            task.incumbent.cost is not None
            and task.incumbent.cost <= (1 + epsilon) * task.incumbent.bound
        ):
            on_bound = task.incumbent.cost <= (1 + epsilon) * direct_bound
            task.report.details["promise"] = "bound" if on_bound else "theorem"
            task.report.guarantee = 1 + epsilon
            return
        if task.goal_met:
            return
    if not reached:
        raise NotApplicableError("with pieces=dp, a piece is too large for the dynamic program")


def _ladder(
    options: SchemeOptions, paper: Thresholds, reached: list[RoundResult]
) -> Iterator[tuple[Thresholds, bool]]:
    """Once a round has split nothing, finer thresholds change nothing: go to the last."""
    for thresholds in options.coarse_rounds():
        if reached and not reached[-1].was_split:
            break
        yield thresholds, False
    yield options.pin(paper), True


def _reported(task: Task, attempt: Round, outcome: RoundResult, is_first: bool) -> dict[str, Any]:
    """Hand over the round's coloring and bound. Returns its entry of `details.rounds`."""
    weight = int(task.problem.weights[0])

    def in_units(cost: int | None) -> Any:
        if cost is None:
            return None
        value = plain_number(Fraction(cost * weight, task.parameters.cost_scale))
        return value if isinstance(value, int) else float(value)

    thresholds = _shown(attempt.thresholds)
    with task.incumbent.lock:
        if task.incumbent.offer(outcome.coloring, "phases") or is_first:
            task.report.details.update(
                thresholds=thresholds,
                phases=[asdict(phase) | {"cost": in_units(phase.cost)} for phase in attempt.phases],
                piece_solvers=dict(attempt.piece_solvers),
                proof_steps=attempt.proof_steps,
            )
        task.incumbent.offer_bound(outcome.bound * weight, "pieces")
        if task.incumbent.cost is not None and task.incumbent.bound:
            task.report.details["proved_ratio"] = (
                -(-task.incumbent.cost * 10**6 // task.incumbent.bound) / 10**6
            )
    return {
        "thresholds": thresholds,
        "cost": in_units(attempt.phases[-1].cost),
        "bound": in_units(outcome.bound),
        "piece_solvers": dict(attempt.piece_solvers),
    }


def _shown(thresholds: Thresholds) -> dict[str, str]:
    """As text, the way the options take them: the papers' constants pass 64 bits."""
    return {name: str(value) for name, value in asdict(thresholds).items()}
