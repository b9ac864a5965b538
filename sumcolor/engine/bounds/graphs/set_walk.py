"""Tabu search for heavy independent sets. It finds most columns, and proves nothing."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import KERNEL_STEP, Budget
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.structure.independent_sets import Bools
from sumcolor.model.arrays import Ints, Ragged

MOST_MOVES = 200
_TENURE = 5


def heavy_sets_near(adjacent: Bools, starts: Ragged, gains: Ints, budget: Budget) -> Ragged:
    """For each start, the heaviest set on a walk from it, by its own row of `gains`."""
    inside = np.zeros(gains.shape, dtype=bool)
    inside[starts.owners, starts.members] = True
    inside &= gains > 0
    walk_from(adjacent, inside, gains, min(MOST_MOVES, len(adjacent)), budget)
    rows, jobs = np.nonzero(inside)
    return Ragged.grouping(rows, jobs, len(starts))


def walk_from(adjacent: Bools, sets: Bools, gains: Ints, moves: int, budget: Budget) -> None:
    """Replace each row of `sets` by the heaviest set on a walk from it."""
    _walk.for_steps(20 * moves * gains.size)(adjacent, gains, sets, sets.copy(), moves)
    budget.spend(2 * KERNEL_STEP * moves * gains.size)


@kernel
def _walk(adjacent: Bools, gains: Ints, best: Bools, inside: Bools, moves: int) -> None:
    """A move adds a vertex and drops its neighbours. `profit` is what that would gain."""
    count = len(adjacent)
    profit, barred = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    for row in range(len(gains)):
        total = record = 0
        for vertex in range(count):
            profit[vertex], barred[vertex] = gains[row, vertex], 0
        for vertex in range(count):
            if inside[row, vertex]:
                total += gains[row, vertex]
                for other in range(count):
                    profit[other] -= adjacent[vertex, other] * gains[row, vertex]
        for move in range(moves):
            added, most = -1, -(1 << 62)
            for vertex in range(count):
                free = profit[vertex] > most and barred[vertex] <= move
                if free and gains[row, vertex] > 0 and not inside[row, vertex]:
                    added, most = vertex, profit[vertex]
            if added < 0:
                break
            for vertex in range(count):
                if vertex == added or (inside[row, vertex] & adjacent[added, vertex]):
                    change = gains[row, vertex] if vertex == added else -gains[row, vertex]
                    inside[row, vertex] = vertex == added
                    barred[vertex] = move + _TENURE + (move + vertex) % _TENURE
                    total += change
                    for other in range(count):
                        profit[other] -= adjacent[vertex, other] * change
            if total > record:
                record = total
                for vertex in range(count):
                    best[row, vertex] = inside[row, vertex]
