"""What a component is given: a problem, a goal and a budget, and where its results go."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeVar, cast

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.model.problem import Problem

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class Parameters:
    """The user's choices. `cost_scale` is only for showing costs in the user's units.

    `options` are the method's own: text from the command line, and anything from Python.
    """

    workers: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    switched_off: frozenset[str] = frozenset()
    cost_scale: int = 1


@dataclass(eq=False)
class Report:
    """What a method says of its run. `details` are for the user: no logic reads them."""

    guarantee: Fraction | float | None = None
    cut_short: str | None = None
    steps: list[str] = field(default_factory=list)
    dropped: dict[str, str] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)


class Findings:
    """What a component leaves for later ones on the same problem: one value of each type."""

    def __init__(self) -> None:
        self._values: dict[type, object] = {}

    def get(self, kind: type[Kept]) -> Kept | None:
        return cast("Kept | None", self._values.get(kind))

    def keep(self, value: Kept) -> Kept:
        self._values[type(value)] = value
        return value


@dataclass(frozen=True, eq=False)
class Task:
    """Copies of a task differ in budget, seed or goal, and share the rest."""

    incumbent: Incumbent
    budget: Budget = field(default_factory=Budget)
    goal: Goal = field(default_factory=Goal)
    seed: int = 0
    parameters: Parameters = field(default_factory=Parameters)
    report: Report = field(default_factory=Report)
    findings: Findings = field(default_factory=Findings)

    @classmethod
    def of(
        cls,
        problem: Problem,
        budget: Budget | None = None,
        seed: int = 0,
        *,
        epsilon: Fraction | None = None,
        threshold: int | None = None,
        proof: bool = False,
        **parameters: Any,
    ) -> Task:
        goal = Goal(epsilon, threshold, proof)
        return cls(Incumbent(problem), budget or Budget(), goal, seed, Parameters(**parameters))

    @property
    def problem(self) -> Problem:
        return self.incumbent.problem

    @property
    def goal_met(self) -> bool:
        best = self.incumbent
        return best.infeasible or self.goal.met(best.cost, best.bound)

    @property
    def answer(self) -> bool | None:
        """For a goal with a threshold: whether some coloring is within it, or None if open."""
        best = self.incumbent
        return False if best.infeasible else self.goal.answer(best.cost, best.bound)

    @property
    def finished(self) -> bool:
        """Whether an anytime component should stop."""
        return self.goal_met or self.budget.expired

    def within(self, budget: Budget, seed_offset: int = 0) -> Task:
        """The same task, with a part of its budget and perhaps another seed."""
        return replace(self, budget=budget, seed=self.seed + seed_offset)

    def subtask(self, problem: Problem, work: float = math.inf, goal: Goal | None = None) -> Task:
        """A separate task on a related problem; by default, to its optimum."""
        return Task(
            Incumbent(problem, self.incumbent.certified_only),
            self.budget.part(work),
            replace(goal or Goal(), proof=self.goal.proof),
            self.seed,
            replace(self.parameters, options={}),
            Report(dropped=self.report.dropped),
        )
