"""How a scheme keeps its promise: rounds at finer and finer thresholds, each one checked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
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
_MOST_JOBS, _MOST_JOBS_CHECKED = 3_000_000, 20_000
_MOST_DEMAND = 2**60
_PIECES = "pieces"


@dataclass(frozen=True)
class PhaseEntry:
    """`cost` is that of the draft after the phase, or None while there are no colors."""

    name: str
    jobs: int
    cost: int | None
    part: str = "graph"


@dataclass(frozen=True, eq=False)
class Round:
    """One pass through a scheme's phases, and its log. Costs here count every weight as 1.

    `epsilon` is the error that this pass may make. Only the last round insists on it: the
    others give the pieces a fixed amount of work. `part` names the subgraph being colored,
    which `is_whole` if nothing was cut from it. An audit `starts_late` to imitate the papers'
    thresholds, at which most frequent edges wait far beyond their floor.
    """

    task: Task
    options: SchemeOptions
    thresholds: Thresholds
    epsilon: Fraction
    is_last: bool = False
    part: str = "graph"
    is_whole: bool = True
    starts_late: bool = False
    phases: list[PhaseEntry] = field(default_factory=list)
    piece_solvers: Counter[str] = field(default_factory=Counter)
    proof_steps: list[dict[str, str]] = field(default_factory=list)

    def log(self, name: str, jobs: int, cost: int | None) -> None:
        self.task.budget.spend(jobs * _WORK_PER_JOB)
        self.phases.append(PhaseEntry(name, jobs, cost, self.part))

    @property
    def is_checked(self) -> bool:
        """Whether to check the lemmas edge by edge, which about doubles the time."""
        return self.options.audit or self.task.problem.job_count <= _MOST_JOBS_CHECKED

    def claim(self, phase: str, claim: str, left: Fraction | int, right: Fraction | int) -> None:
        """Note a step of the proof, left ≤ right, for `certify` to check."""
        text = f"{phase}, at ε = {self.thresholds.precision}: {claim}"
        self.proof_steps.append(
            {"phase": phase, "claim": text, "left": str(left), "right": str(right)}
        )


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
    log, first_bound, was_split = _Log(task), task.incumbent.bound, True
    for thresholds, late in options.audit_rounds():
        log.run(scheme, unweighted, Round(task, options, thresholds, epsilon, starts_late=late))
    ladder = [*((coarse, False) for coarse in options.coarse_rounds()), (options.pin(paper), True)]
    for thresholds, is_last in ladder:
        # Once a round has split nothing, finer thresholds change nothing: go to the last.
        if not (was_split or is_last):
            continue
        result = log.run(scheme, unweighted, Round(task, options, thresholds, epsilon, is_last))
        was_split, best = result is None or result.was_split, task.incumbent
        if best.cost is not None and best.cost <= (1 + epsilon) * best.bound:
            source = "weight-split" if best.cost <= (1 + epsilon) * first_bound else best.bound_from
            promise = "theorem" if source == _PIECES else "bound"
            task.report.details.update(promise=promise, promise_from=source)
            task.report.guarantee = 1 + epsilon
        if task.goal_met or task.report.guarantee:
            return
    if log.best_cost is None:
        raise NotApplicableError("with pieces=dp, a piece is too large for the dynamic program")


class _Log:
    """Runs rounds, hands over their colorings and bounds, and fills the details."""

    def __init__(self, task: Task) -> None:
        self._task, self._weight = task, int(task.problem.weights[0])
        self._rounds: list[dict[str, Any]] = []
        self._steps: list[dict[str, str]] = []
        self._work = Counter[str]()
        self.best_cost: int | None = None
        task.report.details.update(
            promise=None, promise_from=None, rounds=self._rounds, proof_steps=self._steps
        )

    def run(self, scheme: Scheme, problem: Problem, attempt: Round) -> RoundResult | None:
        """None if a piece is out of the dynamic program's reach."""
        best, details = self._task.incumbent, self._task.report.details
        thresholds = _shown(attempt.thresholds)
        self._task.budget.check()
        try:
            result = scheme(problem, replace(attempt, proof_steps=self._steps))
        except TooLargeError:
            self._rounds.append({"thresholds": thresholds, "out_of_reach": True})
            return None
        finally:
            self._note_ratio()
        cost, solvers = problem.cost(result.coloring), dict(attempt.piece_solvers)
        for phase in attempt.phases:
            self._work[phase.name] += phase.jobs
        with best.lock:
            if self.best_cost is None or cost < self.best_cost:
                self.best_cost = cost
                phases = [asdict(p) | {"cost": self._in_units(p.cost)} for p in attempt.phases]
                details.update(thresholds=thresholds, phases=phases, piece_solvers=solvers)
            shown = {"cost": self._in_units(cost), "bound": self._in_units(result.bound)}
            self._rounds.append({"thresholds": thresholds, **shown, "piece_solvers": solvers})
            details["phase_work"] = dict(self._work)
            best.offer(result.coloring, "phases")
            best.offer_bound(result.bound * self._weight, _PIECES)
            self._note_ratio()
        return result

    def _note_ratio(self) -> None:
        if (best := self._task.incumbent).cost is not None and best.bound:
            self._task.report.details["proved_ratio"] = -(-best.cost * 10**6 // best.bound) / 10**6

    def _in_units(self, cost: int | None) -> int | float | None:
        if cost is None:
            return None
        value = plain_number(Fraction(cost * self._weight, self._task.parameters.cost_scale))
        return value if isinstance(value, int) else float(value)


def _shown(thresholds: Thresholds) -> dict[str, str]:
    """As text, the way the options take them: the papers' constants pass 64 bits."""
    return {name: str(value) for name, value in asdict(thresholds).items()}
