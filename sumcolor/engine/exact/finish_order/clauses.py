"""Cuts as clauses on thresholds, for an LP in which finish times are random.

Give each level of a cut a time, so that together they fall short of its earnings. Then some job
of some level ends after that level's time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.cuts import Cut
from sumcolor.engine.exact.finish_order.inspector import Inspector
from sumcolor.engine.exact.finish_order.method import MOST_TERMS
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.model.arrays import Floats

# Pairs of a job and a threshold. Some job reaches its threshold.
Clause = tuple[tuple[int, int], ...]
# New cuts are sought where each job ends later with at most this chance.
_QUANTILES = (0.5, 0.75)
_ALMOST_SURE, _CHOICES_KEPT = 0.999, 50
_MOST_CHAINS = 100_000


@dataclass(frozen=True)
class Spread:
    """The times at which the LP ends a job, each with the chance that it ends later."""

    later: list[tuple[int, float]]

    @classmethod
    def of(cls, times: list[int], chances: Floats) -> Spread:
        after = np.append(chances[1:], 0)
        return cls([(times[i], float(after[i])) for i in np.flatnonzero(chances - after > 1e-6)])

    def beyond(self, time: int) -> float:
        return min((chance for end, chance in self.later if end <= time), default=1)

    def quantile(self, chance: float) -> int:
        return next(end for end, later in self.later if later <= chance)


class ClauseFinder:
    """For a problem in which each term is one job. A cut's levels here hold jobs, not terms."""

    def __init__(self, task: Task, machines: list[list[int]]) -> None:
        self._task, self._cuts = task, dict.fromkeys(islice(_chains(task, machines), _MOST_CHAINS))
        is_small = task.problem.job_count <= MOST_TERMS
        self._inspector = Inspector(Shop(task.problem, task.budget)) if is_small else None

    def violated(self, spreads: list[Spread]) -> list[Clause]:
        if self._inspector is not None:
            jobs = [job for (job,) in self._inspector.shop.terms]
            for chance in _QUANTILES:
                finish = np.array([spreads[job].quantile(chance) for job in jobs], dtype=float)
                for cut in self._inspector.cuts(self._task, finish, by_classes=False):
                    levels = tuple((drop, tuple(jobs[t] for t in own)) for drop, own in cut.levels)
                    self._cuts[replace(cut, levels=levels)] = None
        first = [spread.later[0][0] for spread in spreads]
        self._task.budget.check(20 * len(self._cuts) * PYTHON_STEP)
        in_doubt = (
            cut
            for cut in self._cuts
            if sum(drop * max(first[j] for j in jobs) for drop, jobs in cut.levels) < cut.earnings
        )
        return list(filter(None, (self._clause(cut, spreads) for cut in in_doubt)))

    def _clause(self, cut: Cut, spreads: list[Spread]) -> Clause:
        """A choice is Σ drop × time, the chances of ending later, and the levels' times."""
        levels = cut.levels
        choices: list[tuple[int, float, tuple[int, ...]]] = [(0, 0.0, ())]
        for drop, jobs in levels:
            times = sorted({end for job in jobs for end, _ in spreads[job].later})
            chances = [sum(spreads[job].beyond(time) for job in jobs) for time in times]
            self._task.budget.check(5 * len(times) * (len(jobs) + len(choices)) * PYTHON_STEP)
            choices = sorted(
                (total + drop * time, earlier + chance, (*chosen, time))
                for total, earlier, chosen in choices
                for time, chance in zip(times, chances, strict=True)
                if earlier + chance < _ALMOST_SURE and total + drop * time < cut.earnings
            )[:_CHOICES_KEPT]
        if not choices:
            return ()
        total, _, chosen = max(choices, key=lambda c: (cut.earnings - c[0]) * (1 - c[1]))
        spare = (cut.earnings - 1 - total) // sum(drop for drop, _ in levels)
        thresholds: dict[int, int] = {}
        for time, (_, jobs) in sorted(zip(chosen, levels, strict=True), reverse=True):
            thresholds.update(dict.fromkeys(jobs, time + spare + 1))
        return tuple(thresholds.items())


def _chains(task: Task, machines: list[list[int]]) -> Iterator[Cut]:
    """Of conflicts a – b – c – d, two can run at a time, and only one once a and d are done."""
    demands = task.problem.demands.tolist()
    mates: list[set[int]] = [set() for _ in demands]
    for jobs in machines:
        for job in jobs:
            mates[job].update(jobs)
    for b, c in ((b, c) for b, own in enumerate(mates) for c in sorted(own) if b < c):
        for a, d in product(sorted(mates[b] - mates[c]), sorted(mates[c] - mates[b])):
            task.budget.spend(25 * PYTHON_STEP)
            chain, total = (a, b, c, d), demands[a] + demands[b] + demands[c] + demands[d]
            yield Cut(tuple((job, 1) for job in chain), ((1, (a, d)), (1, chain)), total)
