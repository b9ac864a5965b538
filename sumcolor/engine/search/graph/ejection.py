"""Annealing over proper colorings.

A vertex enters a class in which it has at most one neighbour, and that neighbour leaves for
its lowest free color. `table[c, v]` is the sum of n + u over the neighbours u of v in class c,
so one number says whether there is none, one or more, and which the one is.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.graph.graph import Graph, Indices, Small, sort_classes
from sumcolor.engine.search.randomness import NOISE, NOISE_MASK, new_counter, random_bits
from sumcolor.model.arrays import Floats, Ints, ints

_SPARE_COLORS = 3
# The last part of a run is this cold, so that it ends in a local optimum.
_QUENCH_FROM, _QUENCH = 0.96, 0.15


def anneal(task: Task, graph: Graph, start: Ints, heat: tuple[float, float], work: float) -> Ints:
    """The best coloring met while the temperature falls from `heat[0]` to `heat[1]`."""
    count, width = len(graph), int(start.max()) + 1 + _SPARE_COLORS
    colors, best, best_cost = start.copy(), start.copy(), np.array([graph.cost(start)])
    table = graph.table(task, colors, width, ints(count + np.arange(count)))
    loads = np.bincount(colors, graph.weights, width).astype(float)
    class_at, rank_of = ints(np.arange(width)), ints(np.arange(width))
    for steps, progress in cooling(task, work):
        temperature = between(*heat, progress / _QUENCH_FROM)
        done = fitting(_sweep, task)(
            graph.offsets, graph.neighbors, graph.weights, colors, table, loads, class_at, rank_of,
            best, best_cost, NOISE, temperature if progress < _QUENCH_FROM else _QUENCH, steps,
            new_counter(task),
        )  # fmt: skip
        count_steps(task, done)
    return graph.ranked(best)


@lean_kernel
def _sweep(
    offsets: Ints, neighbors: Indices, weights: Floats, colors: Ints, table: Small, loads: Floats,
    class_at: Ints, rank_of: Ints, best: Ints, best_cost: Floats, noise: Floats,
    temperature: float, steps: int, counter: int,
) -> int:  # fmt: skip
    width, count = table.shape
    done = 0
    while done < steps:
        done += width * count + 20
        for rank in range(width):
            target = class_at[rank]
            row = table[target]
            for vertex in range(count):
                if row[vertex] >= 2 * count or colors[vertex] == target:
                    continue
                counter, done = counter + 1, done + 14
                bits, source = random_bits(counter), colors[vertex]
                if bits >> 60 == 0:  # skipping some moves keeps a sweep from cycling
                    continue
                spare = temperature * noise[bits & NOISE_MASK]
                spare -= weights[vertex] * (rank - rank_of[source])
                rival, refuge = row[vertex] - count, -1
                if rival >= 0:
                    for other in range(width):
                        done += 2
                        if weights[rival] * (other - rank) > spare:
                            break
                        blocked = table[class_at[other], rival]
                        if other != rank and (blocked == 0 or blocked == count + vertex):
                            refuge = class_at[other]
                            break
                    if refuge < 0:
                        continue
                    done += offsets[rival + 1] - offsets[rival] + 10
                    _move(rival, refuge, offsets, neighbors, weights, colors, table, loads)
                elif spare < 0:
                    continue
                done += offsets[vertex + 1] - offsets[vertex] + 10
                _move(vertex, target, offsets, neighbors, weights, colors, table, loads)
        cost = sort_classes(class_at, rank_of, loads)
        if cost < best_cost[0] + 1e-9:
            best_cost[0] = cost
            for vertex in range(count):
                best[vertex] = colors[vertex]
    return done


@lean_kernel
def _move(
    vertex: int, target: int, offsets: Ints, neighbors: Indices, weights: Floats, colors: Ints,
    table: Small, loads: Floats,
) -> None:  # fmt: skip
    source, mark = colors[vertex], len(colors) + vertex
    for position in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
        table[np.uint64(source), neighbors[position]] -= mark
        table[np.uint64(target), neighbors[position]] += mark
    loads[source] -= weights[vertex]
    loads[target] += weights[vertex]
    colors[vertex] = target
