"""Annealing through improper colorings.

Each class has its own price for a conflict, which rises while the class has more conflicts
than the run allows at that point, and falls otherwise. This crosses the barriers that hold a
search over proper colorings, and finds hidden partitions.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.graph.graph import Graph, Indices, Small, sort_classes
from sumcolor.engine.search.randomness import NOISE, NOISE_MASK, new_counter, random_bits
from sumcolor.model.arrays import Floats, Ints, ints

# Conflicts allowed per vertex of a class, at the start and at the end.
_CONFLICTS = (0.1, 0.02)
_PRICE_STEP = 0.002


def anneal_with_conflicts(
    task: Task, graph: Graph, start: Ints, heat: tuple[float, float], work: float
) -> Ints:
    """The last coloring of the run, made proper."""
    count, width = len(graph), int(start.max()) + 2
    colors = start.copy()
    table = graph.table(task, colors, width, np.ones(count, dtype=np.int64))
    loads = np.bincount(colors, graph.weights, width).astype(float)
    class_at, rank_of = ints(np.arange(width)), ints(np.arange(width))
    prices, excess = np.full(width, 4 * heat[0] + width / 2), np.zeros(width)
    for steps, progress in cooling(task, work):
        done = fitting(_sweep, task)(
            graph.offsets, graph.neighbors, graph.weights, colors, table, loads, class_at, rank_of,
            prices, excess, NOISE, between(*heat, progress), between(*_CONFLICTS, progress), steps,
            new_counter(task),
        )  # fmt: skip
        count_steps(task, done)
    return graph.completed(task, rank_of[colors])


@lean_kernel
def _sweep(
    offsets: Ints, neighbors: Indices, weights: Floats, colors: Ints, table: Small, loads: Floats,
    class_at: Ints, rank_of: Ints, prices: Floats, excess: Floats, noise: Floats,
    temperature: float, allowed: float, steps: int, counter: int,
) -> int:  # fmt: skip
    width, count = table.shape
    done = 0
    while done < steps:
        done += (3 * width // 2 + 20) * count
        for vertex in range(count):
            counter += 1
            bits, source, weight = random_bits(counter), colors[vertex], weights[vertex]
            limit = weight * rank_of[source] + prices[source] * table[source, vertex]
            limit += temperature * noise[bits & NOISE_MASK]
            # One of the classes within the limit, each as likely as the others.
            target, found = source, 0
            for other in range(width):
                if weight * rank_of[other] + prices[other] * table[other, vertex] < limit:
                    found += 1
                    counter += 1
                    if found == 1 or (random_bits(counter) >> 31) * found < 1 << 31:
                        target = other
            if target != source:
                done += offsets[vertex + 1] - offsets[vertex] + 6 * found
                for position in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
                    table[np.uint64(source), neighbors[position]] -= 1
                    table[np.uint64(target), neighbors[position]] += 1
                loads[source] -= weight
                loads[target] += weight
                colors[vertex] = target
        for vertex in range(count):
            excess[colors[vertex]] += table[colors[vertex], vertex] / 2 - allowed
        for other in range(width):
            change = _PRICE_STEP * min(max(excess[other], -2.0), 2.0)
            prices[other] = max(prices[other] * (1 + change), 2 * temperature)
            excess[other] = 0
        sort_classes(class_at, rank_of, loads)
    return done
