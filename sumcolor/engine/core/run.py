"""One attempt at one problem: its budget, and the best coloring and bound so far."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, cast

from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem


class OutOfTimeError(Exception):
    """Unwinds a method whose budget has ended. What it already offered is kept."""


class Budget:
    """A deadline that can also be cancelled. A part ends no later than the whole."""

    def __init__(self, seconds: float = math.inf, whole: Budget | None = None) -> None:
        self._deadline = time.monotonic() + seconds
        self._whole = whole

    @property
    def seconds_left(self) -> float:
        own = max(0.0, self._deadline - time.monotonic())
        return own if self._whole is None else min(own, self._whole.seconds_left)

    @property
    def expired(self) -> bool:
        return self.seconds_left == 0

    def cancel(self) -> None:
        self._deadline = -math.inf

    def check(self) -> None:
        if self.expired:
            raise OutOfTimeError

    def part(self, seconds: float = math.inf) -> Budget:
        return Budget(seconds, self)


@dataclass(eq=False)
class Run:
    """What a method reads its task from and reports to. Safe to share between threads.

    Costs and bounds are in the integer units of `problem`; `cost_scale` is only for showing
    them in `details`. With a `threshold`, the task is to decide whether the optimum is at
    most that. `certificate` is the best checkable bound, worth `certified_bound`.
    """

    problem: Problem
    budget: Budget = field(default_factory=Budget)
    seed: int = 0
    workers: int = 1
    epsilon: Fraction | None = None
    threshold: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    cost_scale: int = 1
    on_improvement: Callable[[Run, str], None] | None = None

    coloring: Coloring | None = field(default=None, init=False)
    cost: int | None = field(default=None, init=False)
    bound: int = field(default=0, init=False)
    certificate: Any = field(default=None, init=False)
    certified_bound: int = field(default=0, init=False)
    guarantee: Fraction | float | None = field(default=None, init=False)
    details: dict[str, Any] = field(default_factory=dict, init=False)
    lock: threading.RLock = field(default_factory=threading.RLock, init=False)

    def offer(self, coloring: Coloring, source: str) -> bool:
        """Keep this proper coloring if it is the best so far, and say whether it was."""
        cost = self.problem.cost(coloring)
        with self.lock:
            if self.cost is not None and cost >= self.cost:
                return False
            self.coloring, self.cost = coloring, cost
            self.details["coloring_from"] = source
            self._improved(source)
            return True

    def raise_bound(self, bound: int, source: str, certificate: Any = None) -> None:
        """Record a proved lower bound on the optimum."""
        with self.lock:
            if certificate is not None and bound > self.certified_bound:
                self.certificate, self.certified_bound = certificate, int(bound)
            if bound > self.bound:
                self.bound = int(bound)
                self.details["bound_from"] = source
                self._improved(source)

    def settle(self, coloring: Coloring, optimum: int, source: str) -> None:
        """The answer of an exact method: the optimum that it computed, and a coloring of it."""
        if (cost := self.problem.cost(coloring)) != optimum:
            raise SolverFaultError(f"{source} computed {optimum}, but its coloring costs {cost}")
        self.offer(coloring, source)
        self.raise_bound(optimum, source)

    @property
    def best_coloring(self) -> Coloring:
        """`coloring`, for code that runs after the first offer."""
        assert self.coloring is not None
        return self.coloring

    @property
    def best_cost(self) -> int:
        assert self.cost is not None
        return self.cost

    @property
    def goal_met(self) -> bool:
        """Optimal, within epsilon of the bound, or decided against the threshold."""
        if self.cost is None:
            return False
        if self.threshold is not None and not self.bound <= self.threshold < self.cost:
            return True
        return self.cost <= (1 + (self.epsilon or 0)) * self.bound

    @property
    def finished(self) -> bool:
        """Whether an anytime method should stop."""
        return self.goal_met or self.budget.expired

    def child(self, problem: Problem, seconds: float = math.inf) -> Run:
        """A separate run, to optimality, on a related problem within this run's budget."""
        return Run(problem, self.budget.part(seconds), self.seed, self.workers)

    def lane(self, seconds: float = math.inf, seed_offset: int = 0) -> Run:
        """This same run, seen with a part of its budget and another seed."""
        return cast("Run", _Lane(self, self.budget.part(seconds), self.seed + seed_offset))

    def _improved(self, source: str) -> None:
        if self.cost is not None and self.bound > self.cost:
            raise SolverFaultError(
                f"the bound {self.bound} from {self.details['bound_from']} is above "
                f"the cost {self.cost} from {self.details['coloring_from']}"
            )
        if self.on_improvement is not None:
            self.on_improvement(self, source)


class _Lane:
    """Has a `budget` and a `seed` of its own. All else is read from and written to the run."""

    _run: Run
    finished, child, lane = Run.finished, Run.child, Run.lane

    def __init__(self, run: Run, budget: Budget, seed: int) -> None:
        vars(self).update(_run=run, budget=budget, seed=seed)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            vars(self)[name] = value
        else:
            setattr(self._run, name, value)
