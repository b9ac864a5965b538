"""A CP-SAT model whose solutions are the optimal colorings: it has no dominance rule.

Moving jobs down raises no job's cost, and ends within the horizons. So in every optimum, a term
with a weight ends by the largest horizon of its jobs. A job in no such term is *free*. If its
allowed colors have no end, it can take any color past all others, and the optima are infinite.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from sumcolor.encodings.cpsat.slots import SlotEncoding
from sumcolor.encodings.horizons import horizons, usable_colors
from sumcolor.engine.backends import cpsat
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

_MOST_VARIABLES = 300_000
_LARGEST_SUM = 2**53
_STRATEGY = {**cpsat.LIGHT_PRESOLVE, "linearization_level": 2, "add_lp_constraints_lazily": False}

JobColor = tuple[int, int]


class OptimaModel:
    """The `endless` jobs can have every color from `open_from` on. They get `spare` more."""

    def __init__(
        self, problem: Problem, optimum: int, budget: Budget, seed: int, spare: int = 0
    ) -> None:
        self._seed = seed
        paid = problem.terms.select(np.flatnonzero(problem.term_weights))
        last = problem.deadlines.copy()
        ends = paid.maxima(horizons(problem))
        if problem.objective == "makespan":
            ends = 0 * ends + optimum
        np.minimum.at(last, paid.members, ends[paid.owners])
        self.endless = np.flatnonzero(last == NEVER)
        self.open_from = int(max(last[last < NEVER].max(initial=0) + 1, problem.allowed.lows.max()))
        last[self.endless] = self.open_from - 1 + problem.demands[self.endless].sum() + spare
        sizes = usable_colors(problem, last).sizes.astype(float)
        if (sizes * (1 if problem.preemptive else problem.demands)).sum() > _MOST_VARIABLES:
            raise TooLargeError("the jobs have too many colors to choose from")
        span = float((last - problem.releases).max())
        if sizes.sum() * span * int(problem.term_weights.max()) >= _LARGEST_SUM:
            raise TooLargeError("the weights are too large for CP-SAT")
        self._slots = slots = SlotEncoding(
            problem, covering_cliques(problem, budget), last, budget.check
        )
        excess = LinearExpr.weighted_sum(
            list(slots.excesses.values()), [slots.weights[term] for term in slots.excesses]
        )
        slots.model.add(excess == optimum - slots.base_cost)
        self._blocks: dict[JobColor, list[IntVar]] = defaultdict(list)
        for job, length in enumerate(slots.lengths):
            for start, begin in zip(slots.colors[job], slots.begins[job], strict=True):
                for color in range(start, start + length):
                    self._blocks[job, color].append(begin)

    def list_all(
        self, budget: Budget, take: Callable[[Coloring], object], until: Callable[[], bool]
    ) -> bool:
        """Pass on each optimum, perhaps more than once. Returns whether those were all."""
        answer = cpsat.solve(
            self._slots.model.clone(),
            budget,
            self._seed,
            {**_STRATEGY, "enumerate_all_solutions": True},
            on_solution=lambda solution: take(self._slots.decode(solution)),
            until=until,
        )
        return answer.status == "optimal"

    def with_new_color(
        self, budget: Budget, seen: Collection[JobColor]
    ) -> tuple[Coloring | None, bool]:
        """An optimum that gives some job a color not seen; if none, whether that is certain."""
        model = self._slots.model.clone()
        model.add_bool_or(b for pair, row in self._blocks.items() if pair not in seen for b in row)
        coloring, status = self._solved(model, budget)
        return coloring, status == "infeasible"

    def with_fewest_colors(self, budget: Budget) -> Coloring | None:
        """An optimum that shows the strength, if that is proved within the budget."""
        model = self._slots.model.clone()
        used: dict[int, IntVar] = defaultdict(lambda: model.new_bool_var(""))
        for (_, color), blocks in self._blocks.items():
            model.add(LinearExpr.sum(blocks) <= used[color])
        model.minimize(LinearExpr.sum(list(used.values())))
        coloring, status = self._solved(model, budget)
        return coloring if status == "optimal" else None

    def _solved(self, model: CpModel, budget: Budget) -> tuple[Coloring | None, cpsat.Status]:
        answer = cpsat.solve(model, budget, self._seed, _STRATEGY)
        return self._slots.decode(answer.solution) if answer.solution else None, answer.status
