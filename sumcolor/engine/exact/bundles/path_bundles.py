"""`path-bundles`: paths whose bundles are stretches that may overlap (Ito et al., Theorem 9).

Three colors are enough. A bundle of several vertices costs 2, or 3 if it holds a vertex of
color 3. Between two such vertices the colors alternate 1, 2 in one of two phases. So a sweep
needs only the phase and the position of the last 3, and most such states are soon beaten.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.bundles.setting import (
    conflicts,
    forest_of,
    larger_bundles,
    singleton_weights,
)
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.engine.structure.forest import root_edges
from sumcolor.engine.structure.join_order import in_turn
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Table

# The position of the last 3 (−1 before the first), and the phase since then.
State = tuple[int, int]


def why_not(problem: Problem) -> str | None:
    if reason := why_not_forest(problem):
        return reason
    if forest_of(problem).degrees.max(initial=0) > 2:
        return "the graph is not a path or a set of paths"
    firsts, lasts = _stretches(problem, _positions(problem))
    if (lasts - firsts >= problem.terms.sizes[larger_bundles(problem)]).any():
        return "a bundle is not connected"
    return None


def estimate_seconds(problem: Problem) -> float:
    terms = problem.terms
    return 3e-4 + 4e-6 * problem.job_count + 2e-6 * len(terms) + 1e-8 * len(terms.members)


def solve(task: Task) -> None:
    problem = task.problem
    positions = _positions(problem)
    own_weights = np.zeros(positions.max(initial=-1) + 1, dtype=object)
    own_weights[positions] = singleton_weights(problem)
    firsts, lasts = _stretches(problem, positions)
    weights = problem.term_weights[larger_bundles(problem)].tolist()
    ending_at = defaultdict(list)
    for first, last, weight in zip(firsts.tolist(), lasts.tolist(), weights, strict=True):
        ending_at[last].append((first, weight))

    cost, state, before_three = _sweep(own_weights.tolist(), ending_at, task.budget)
    colors = _colors_back_from(state, before_three)[positions]
    task.report.guarantee = 1
    table = None
    if task.goal.proof and len(colors):
        order = in_turn([job] for job in np.argsort(positions).tolist())
        table = Table([3] * len(colors), order, larger_bundles(problem).tolist())
    optimum = cost + 2 * sum(weights)
    task.incumbent.settle(Coloring.from_starts(colors), optimum, "path-bundles", table)


@once_per_problem
def _positions(problem: Problem) -> Ints:
    """Each vertex's place along one line. Paths are one unused place apart, which can take a
    3 for nothing, so that the next path may start in either phase."""
    # A tree hangs from its lowest-numbered vertex, so number the ends first.
    by_degree = np.argsort(forest_of(problem).degrees, kind="stable")
    renamed = ints(np.argsort(by_degree))
    paths = root_edges(problem.job_count, renamed[conflicts(problem)])
    assert paths is not None
    positions = np.empty(problem.job_count, dtype=np.int64)
    gaps = np.cumsum(paths.parent[paths.order] < 0) - 1
    positions[by_degree[paths.order]] = np.arange(problem.job_count) + gaps
    return positions


def _stretches(problem: Problem, positions: Ints) -> tuple[Ints, Ints]:
    """The first and the last position of each larger bundle."""
    larger = larger_bundles(problem)
    return -problem.terms.maxima(-positions)[larger], problem.terms.maxima(positions)[larger]


class _Staircase:
    """The useful states of one phase. A later 3 lies in more of the bundles still to come,
    so a state is kept only while it is cheaper than all those with an earlier one."""

    def __init__(self) -> None:
        self.last_threes = [-1]
        self.drops = [0]  # how much cheaper each state is than the one before it
        self.least = 0  # the cost of the last state

    def add(self, last_three: int, cost: int) -> None:
        if cost < self.least:
            self.last_threes.append(last_three)
            self.drops.append(self.least - cost)
            self.least = cost

    def charge(self, first: int, weight: int) -> None:
        """Add `weight` to the states whose last 3 is at `first` or later."""
        start = stop = bisect_left(self.last_threes, first)
        while stop < len(self.drops) and self.drops[stop] <= weight:
            weight -= self.drops[stop]
            stop += 1
        self.least += sum(self.drops[start:stop])
        if stop < len(self.drops):
            self.least += weight
            self.drops[stop] -= weight
        del self.last_threes[start:stop], self.drops[start:stop]


def _sweep(
    own_weights: list[int], ending_at: dict[int, list[tuple[int, int]]], budget: Budget
) -> tuple[int, State, list[State]]:
    """The least cost beyond 2 per larger bundle, the state that ends with it, and for each
    position the best state to come before a 3 there."""
    phases = _Staircase(), _Staircase()
    before_three = []
    cost_of_three = None  # with a 3 on the previous position

    def cheapest() -> tuple[int, State]:
        phase = int(phases[1].least < phases[0].least)
        return phases[phase].least, (phases[phase].last_threes[-1], phase)

    for position, own_weight in enumerate(own_weights):
        if position % 256 == 0:
            budget.check(256 * 25 * PYTHON_STEP)
        cost, state = cheapest()
        before_three.append(state)
        ending = ending_at.get(position, ())
        for phase, states in enumerate(phases):
            if cost_of_three is not None:
                states.add(position - 1, cost_of_three)
            states.least += own_weight * (1 + (position + phase) % 2)
            for first, weight in ending:
                states.charge(first, weight)
        cost_of_three = cost + 3 * own_weight + sum(weight for _, weight in ending)
    # The last vertex has one neighbour, so it needs no 3.
    return *cheapest(), before_three


def _colors_back_from(state: State, before_three: list[State]) -> Ints:
    colors = np.full(len(before_three), 3, dtype=np.int64)
    end = len(colors)
    while end > 0:
        last_three, phase = state
        colors[last_three + 1 : end] = 1 + (np.arange(last_three + 1, end) + phase) % 2
        end, state = last_three, before_three[last_three]
    return colors
