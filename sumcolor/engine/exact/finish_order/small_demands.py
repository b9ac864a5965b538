"""Small demands: the same cuts on a MaxSAT formula over "job j finishes at color c or later".

Branch and bound multiplies the cases of far-apart jobs. A core-guided solver adds them up
instead, but needs a variable for each color. Of any jobs on one machine, one ends no earlier than
their total demand.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, count, pairwise

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.backends.maxsat import MaxSat
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.cuts import Cut
from sumcolor.engine.exact.finish_order.inspector import SOURCE
from sumcolor.engine.exact.finish_order.refining import PreemptiveRefiner
from sumcolor.engine.exact.finish_order.shop import Shop

_MOST_COLORS_PER_JOB, _MOST_SUBSETS = 80, 20_000
_TRUE = 1


def has_few_colors(shop: Shop) -> bool:
    if len(shop.own_term) < len(shop.terms):
        return False
    few_subsets = sum(2 ** len(machine.jobs) for machine in shop.machines) <= _MOST_SUBSETS
    return few_subsets and horizons(shop.problem).mean() <= _MOST_COLORS_PER_JOB


def search_thresholds(task: Task, refiner: PreemptiveRefiner) -> None:
    """Ends when the goal is met, or the best finish times have neither a cut nor a coloring."""
    shop, formula = refiner.shop, _Thresholds(refiner.shop)
    base = sum(weight * first for weight, first in zip(shop.weights, shop.earliest, strict=True))
    costs = {
        formula.reaches(term, color): weight
        for term, weight in enumerate(shop.weights)
        for color in formula.colors[term][1:]
    }
    task.budget.check(20 * len(costs) * PYTHON_STEP)
    with MaxSat(formula.clauses(), costs) as solver:
        cuts = list(refiner.pool.cuts)
        try:
            while not task.goal_met:
                solver.add(clause for cut in cuts for clause in formula.clauses_of(cut))
                true = solver.cheapest(task.budget)
                task.incumbent.offer_bound(base + solver.bound, SOURCE)
                finish = np.array(formula.finish_times(true), dtype=float)
                if not (cuts := refiner.inspector.inspect(task, finish)):
                    return
                for cut in cuts:
                    refiner.pool.add(cut)
        finally:
            task.incumbent.offer_bound(base + solver.bound, SOURCE)


class _Thresholds:
    def __init__(self, shop: Shop) -> None:
        self.shop, self._fresh = shop, count(_TRUE + 1)
        last = horizons(shop.problem).tolist()
        self.colors = [range(shop.demands[job], last[job] + 1) for (job,) in shop.terms]
        self._literals = [[_TRUE, *(next(self._fresh) for _ in own[1:])] for own in self.colors]

    def reaches(self, term: int, color: int) -> int:
        literals, step = self._literals[term], max(0, color - self.colors[term][0])
        return literals[step] if step < len(literals) else -_TRUE

    def finish_times(self, true: set[int]) -> list[int]:
        pairs = zip(self.colors, self._literals, strict=True)
        return [colors[len(true.intersection(literals)) - 1] for colors, literals in pairs]

    def clauses(self) -> Iterator[list[int]]:
        shop = self.shop
        yield [_TRUE]
        for literals in self._literals:
            yield from ([-later, earlier] for earlier, later in pairwise(literals))
        for machine in shop.machines:
            for size in range(2, len(machine.jobs) + 1):
                for jobs in combinations(machine.jobs, size):
                    end = -(-sum(shop.demands[job] for job in jobs) // machine.capacity)
                    yield [self.reaches(shop.own_term[job], end) for job in jobs]

    def clauses_of(self, cut: Cut) -> Iterator[list[int]]:
        """A literal for each sum that the levels so far may stay within."""
        within = {0: _TRUE}
        for place, (drop, terms) in enumerate(cut.levels, start=1):
            earlier, within = within, {}
            ends = [self.colors[term] for term in terms]
            for end in range(max(own[0] for own in ends), max(own[-1] for own in ends) + 1):
                later = [self.reaches(term, end + 1) for term in terms]
                for total, literal in earlier.items():
                    if (reached := total + drop * end) >= cut.earnings:
                        continue
                    if place < len(cut.levels) and reached not in within:
                        within[reached] = next(self._fresh)
                    yield [-literal, *later, *([within[reached]] if within else [])]
