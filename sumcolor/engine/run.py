"""`Run`, for methods that were written against the manual of release 0.1. New ones take a Task."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

__all__ = ["Budget", "OutOfTimeError", "Run"]


class Run:
    def __init__(
        self,
        problem: Problem,
        budget: Budget | None = None,
        seed: int = 0,
        workers: int = 1,
        epsilon: Fraction | None = None,
        threshold: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.task = task = Task.of(
            problem,
            budget,
            seed,
            epsilon=epsilon,
            threshold=threshold,
            workers=workers,
            options=options or {},
        )
        self.problem, self.budget, self.seed = problem, task.budget, seed
        self.workers, self.epsilon, self.options = workers, epsilon, task.parameters.options
        self.offer, self.settle = task.incumbent.offer, task.incumbent.settle
        self.raise_bound = task.incumbent.offer_bound
        self.details = task.report.details
        self.guarantee: Fraction | float | None = None

    @property
    def coloring(self) -> Coloring | None:
        return self.task.incumbent.coloring

    @property
    def cost(self) -> int | None:
        return self.task.incumbent.cost

    @property
    def bound(self) -> int:
        return self.task.incumbent.bound

    @property
    def finished(self) -> bool:
        return self.task.finished
