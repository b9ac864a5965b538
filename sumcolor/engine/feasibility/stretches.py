"""Deciding a few preemptive jobs, in work that does not follow their demands.

Between two times at which a window opens or closes, all colors are alike. So a coloring only has
to say for how many colors of each such *stretch* each maximal color class runs.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from sumcolor.engine.backends.lp import LinearProgram
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_JOBS, _MOST_STEPS = 200, 300_000
# The LP's duals are fractions with small denominators, which floating point blurs.
_LARGEST_DENOMINATOR = 10_000


class Stretches:
    """Class `k` may run in stretch `stretch_of[k]`. Raises `TooLargeError` if they are too many."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        if problem.job_count > _MOST_JOBS:
            raise TooLargeError("too many jobs to list their color classes")
        self._problem, self._budget, self._steps = problem, budget, 0
        self._limits: list[list[tuple[int, int]]] = [[] for _ in range(problem.job_count)]
        for jobs, capacity in zip(problem.resources, problem.capacities.tolist(), strict=True):
            for job in jobs:
                self._limits[job].append((sum(1 << other for other in jobs), capacity))
        allowed, total = problem.allowed, int(problem.demands.sum())
        self.times: list[int] = np.unique([allowed.lows - 1, allowed.highs]).tolist()
        self.lengths = [min(end - start, total) for start, end in pairwise(self.times)]
        known: dict[tuple[int, ...], list[list[int]]] = {}
        classes, self.stretch_of = list[list[int]](), list[int]()
        for stretch, time in enumerate(self.times[:-1]):
            ready = tuple(
                allowed.owners[(allowed.lows <= time + 1) & (time < allowed.highs)].tolist()
            )
            if ready not in known:
                known[ready] = list(self._maximal_classes(ready))
            self._count(len(known[ready]))
            classes += known[ready]
            self.stretch_of += [stretch] * len(known[ready])
        self.classes = Ragged.of(classes)

    def by_cpsat(self, budget: Budget, seed: int) -> Coloring | None:
        """Its None is only CP-SAT's word."""
        from ortools.sat.python.cp_model import CpModel, LinearExpr

        from sumcolor.engine.backends import cpsat

        if max(self.lengths) * len(self.classes) >= 2**61:
            raise TooLargeError("the demands are too large for CP-SAT")
        model, demands = CpModel(), self._problem.demands
        runs = [model.new_int_var(0, self.lengths[stretch], "") for stretch in self.stretch_of]
        within = Ragged.grouping(ints(self.stretch_of), ints(range(len(runs))), len(self.lengths))
        for own, length in zip(within, self.lengths, strict=True):
            model.add(LinearExpr.sum([runs[k] for k in own]) <= length)
        for own, demand in zip(
            self.classes.transposed(len(demands)), demands.tolist(), strict=True
        ):
            model.add(LinearExpr.sum([runs[k] for k in own]) >= demand)
        answer = cpsat.solve(model, budget, seed, {"linearization_level": 2})
        if answer.status == "unknown":
            raise OutOfTimeError
        if answer.status == "infeasible":
            return None
        pieces, now = list[tuple[int, int, int]](), list(self.times)
        for jobs, stretch, length in zip(
            self.classes, self.stretch_of, answer.solution, strict=True
        ):
            pieces += [(job, now[stretch] + 1, now[stretch] + length) for job in jobs]
            now[stretch] += length
        return Coloring.from_pieces(len(demands), *ints(pieces).T).lowest(demands)

    def refuted_by_prices(self, budget: Budget) -> bool:
        """Whether the demands are worth more, at some prices, than the dearest classes can give.

        An LP finds the prices, and the comparison is exact.
        """
        demands, lp = self._problem.demands, LinearProgram()
        unit = float(demands.max())
        runs, missing = lp.add_columns(np.zeros(len(self.classes))), lp.add_columns(demands * 0 + 1)
        served = lp.add_rows(lows=demands / unit)
        lp.add_entries(served[self.classes.members], runs[self.classes.owners])
        lp.add_entries(served, missing)
        lp.add_entries(lp.add_rows(highs=np.divide(self.lengths, unit))[self.stretch_of], runs)
        duals = np.maximum(lp.solve(budget).duals[served], 0).tolist()
        prices = [Fraction(dual).limit_denominator(_LARGEST_DENOMINATOR) for dual in duals]
        dearest = [Fraction(0)] * len(self.lengths)
        for jobs, stretch in zip(self.classes, self.stretch_of, strict=True):
            dearest[stretch] = max(dearest[stretch], sum((prices[j] for j in jobs), Fraction(0)))
        wanted = sum(price * demand for price, demand in zip(prices, demands.tolist(), strict=True))
        return bool(
            wanted > sum(p * length for p, length in zip(dearest, self.lengths, strict=True))
        )

    def _maximal_classes(self, ready: tuple[int, ...]) -> Iterator[list[int]]:
        stack = [(0, 0)]
        while stack:
            chosen, first = stack.pop()
            self._count(len(ready))
            fitting = [at for at, job in enumerate(ready) if self._fits(job, chosen)]
            if not fitting:
                yield [job for job in ready if chosen >> job & 1]
            stack += [(chosen | 1 << ready[at], at + 1) for at in fitting if at >= first]

    def _fits(self, job: int, chosen: int) -> bool:
        limits = self._limits[job]
        return not chosen >> job & 1 and all((chosen & jobs).bit_count() < n for jobs, n in limits)

    def _count(self, steps: int) -> None:
        self._budget.check(5 * PYTHON_STEP * steps)
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise TooLargeError("too many color classes")
