"""The dynamic program on a forest behind Theorems 7 and 8 of Ito et al.

A vertex has a table with a column per color k and a row per limit g of its connected bundle.
An entry is the least cost of its subtree when it has color k and its bundle keeps to at most g:
f(v, k, g) in the paper, which asks for exactly g. The bundle's top vertex pays for g. A vertex
in no such bundle has one row, which is the f(v, k) of Theorem 7.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.bundles.color_caps import forest_color_caps
from sumcolor.engine.exact.bundles.limits import Colored
from sumcolor.engine.exact.bundles.setting import batches, forest_of, singleton_weights
from sumcolor.engine.exact.trees.effort import seconds_for
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.engine.structure.join_order import forest_order
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Table

_STEPS_PER_ENTRY = 10
_BATCH_STEPS = 200_000


def program_seconds(problem: Problem, entries: float) -> float:
    """The rough time to fill this many table entries."""
    steps = _STEPS_PER_ENTRY * entries
    return seconds_for(steps) if _fits_int64(_unreachable_cost(problem)) else 5e-7 * steps


class TreeProgram:
    """Minimises the cost of the singletons and of some disjoint connected bundles.

    `bundle_of` gives each vertex's connected bundle as a term of the problem, or −1.
    """

    def __init__(self, problem: Problem, forest: RootedForest, bundle_of: Ints) -> None:
        self.forest, self.bundle_of = forest, bundle_of
        self.infinite = _unreachable_cost(problem)
        self.number_type = np.int64 if _fits_int64(self.infinite) else object
        self.own_weight = singleton_weights(problem).astype(self.number_type)
        self.in_parents_bundle = in_parents_bundle(forest, bundle_of)
        tops = (bundle_of >= 0) & ~self.in_parents_bundle
        self.limit_weight = np.zeros(len(bundle_of), dtype=self.number_type)
        self.limit_weight[tops] = problem.term_weights[bundle_of[tops]].astype(self.number_type)
        self.steps = 0

    def best_coloring(self, caps: Ints, budget: Budget) -> Colored | None:
        """The cheapest coloring within `caps` and its cost, or None if there is none."""
        order, rows = self.forest.order, row_counts(self.bundle_of, caps)
        sizes = rows * caps
        offsets = offsets_of(sizes)
        table = np.zeros(offsets[-1], dtype=self.number_type)
        # Row i stands for the limit `loosest - i`.
        loosest = np.maximum(rows, caps)
        shape = self.forest.parent, self.in_parents_bundle, caps, offsets
        self.steps += _STEPS_PER_ENTRY * len(table)
        # Compiled code cannot hold the integers that very large weights need.
        exact_only = self.number_type is object
        fill = _fill if exact_only else _fill.for_steps(self.steps)
        choose = _choose if exact_only else _choose.for_steps(self.steps)

        upwards = ints(order[::-1])
        for start, stop in batches(_STEPS_PER_ENTRY * sizes[upwards], _BATCH_STEPS, budget):
            weights = self.own_weight, self.limit_weight
            fill(upwards[start:stop], *shape, loosest, *weights, self.infinite, table)
        chosen = np.zeros(len(order), dtype=np.int64)
        for start, stop in batches(_STEPS_PER_ENTRY * sizes[order], _BATCH_STEPS, budget):
            choose(order[start:stop], *shape, table, chosen)
        roots = self.forest.roots
        cost = sum(table[offsets[roots] + chosen[roots]].tolist())
        return Colored(chosen % caps + 1, cost) if cost < self.infinite else None


def forest_table(problem: Problem, followed: Ints) -> Table | None:
    """The checker's form of this program, which follows these bundles. None without jobs."""
    forest = forest_of(problem)
    order = forest_order(forest, by_edges=False)
    return Table(forest_color_caps(forest).tolist(), order, followed.tolist()) if order else None


def in_parents_bundle(forest: RootedForest, bundle_of: Ints) -> np.ndarray:
    same = bundle_of == bundle_of[forest.parent]
    return np.asarray(same & (bundle_of >= 0) & (forest.parent >= 0))


def row_counts(bundle_of: Ints, caps: Ints) -> Ints:
    """For each vertex, the highest cap in its connected bundle; 1 if it has none."""
    highest = np.ones(bundle_of.max(initial=0) + 2, dtype=np.int64)
    bundled = bundle_of >= 0
    np.maximum.at(highest, bundle_of[bundled], caps[bundled])
    return highest[bundle_of]


def _unreachable_cost(problem: Problem) -> int:
    highest_color = problem.job_count.bit_length()
    return int(sum(problem.term_weights.tolist())) * highest_color + 1


def _fits_int64(infinite: int) -> bool:
    return 3 * infinite < 2**63


@kernel
def _cheapest(table: np.ndarray, start: int, stop: int, width: int, banned: int) -> int:
    """The least of these whole rows' entries outside the banned column; −1 if there is none."""
    best = -1
    for row in range(start, stop, width):
        for column in range(width):
            if column != banned and (best < 0 or table[row + column] < table[best]):
                best = row + column
    return best


@kernel
def _fill(
    upwards: Ints,
    parent: Ints,
    in_parents_bundle: np.ndarray,
    caps: Ints,
    offsets: Ints,
    loosest: Ints,
    own_weight: np.ndarray,
    limit_weight: np.ndarray,
    infinite: int,
    table: np.ndarray,
) -> None:
    """Add each vertex's own cost to its table, then its best choices to its parent's."""
    for vertex in upwards:
        start, stop, width = offsets[vertex], offsets[vertex + 1], caps[vertex]
        for entry in range(stop - start):
            color, limit = int(entry % width + 1), int(loosest[vertex] - entry // width)
            cost = table[start + entry] + own_weight[vertex] * color + limit_weight[vertex] * limit
            table[start + entry] = min(cost, infinite) if color <= limit else infinite
        above = parent[vertex]
        if above < 0:
            continue
        best = other = -1
        for row in range(offsets[above], offsets[above + 1], caps[above]):
            if in_parents_bundle[vertex]:
                start = offsets[vertex] + (row - offsets[above]) // caps[above] * width
                stop = start + width
            if in_parents_bundle[vertex] or best < 0:
                best = _cheapest(table, start, stop, width, -1)
                other = _cheapest(table, start, stop, width, (best - start) % width)
            taken = (best - start) % width
            for column in range(caps[above]):
                choice = other if column == taken else best
                cost = table[row + column] + (table[choice] if choice >= 0 else infinite)
                table[row + column] = min(cost, infinite)


@kernel
def _choose(
    downwards: Ints,
    parent: Ints,
    in_parents_bundle: np.ndarray,
    caps: Ints,
    offsets: Ints,
    table: np.ndarray,
    chosen: Ints,
) -> None:
    """Pick each vertex's entry, counted from the start of its table, to suit its parent's."""
    for vertex in downwards:
        start, stop, width = offsets[vertex], offsets[vertex + 1], caps[vertex]
        above, banned = parent[vertex], -1
        if above >= 0:
            banned = chosen[above] % caps[above]
        if in_parents_bundle[vertex]:
            start += chosen[above] // caps[above] * width
            stop = start + width
        chosen[vertex] = max(start, _cheapest(table, start, stop, width, banned)) - offsets[vertex]
