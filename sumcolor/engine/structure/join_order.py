"""Orders in which a `Table` certificate can join its jobs, so that its tables stay small."""

from __future__ import annotations

import heapq
import math
import random
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

# A job's number pushes its table, and None joins the top two.
Order = list[int | None]

# About how many times a table grows with each port.
_GROWTH = 2.5
# The members of a larger set are not joined for its sake.
_LARGEST_ATTRACTING = 40


def in_turn(pieces: Iterable[Order]) -> Order:
    """Each piece is joined to all those before it."""
    order: Order = []
    for piece in filter(None, pieces):
        order += [*piece, None] if order else piece
    return order


def forest_order(forest: RootedForest, by_edges: bool) -> Order:
    """From the leaves up. A vertex comes before its subtrees, and an edge after them."""
    children, edges = list(forest.children), forest.parent_edge.tolist()
    order: Order = []
    # Each open vertex, with the children left to visit and the height of the stack below it.
    path, height = [(-1, iter(forest.roots.tolist()), 0)], 0
    while path:
        vertex, waiting, base = path[-1]
        if height > base + 1:
            order.append(None)
            height -= 1
        if (child := next(waiting, None)) is not None:
            path.append((child, iter(children[child]), height))
            if not by_edges:
                order.append(child)
                height += 1
            continue
        path.pop()
        if by_edges and vertex >= 0 and edges[vertex] >= 0:
            order += [edges[vertex], None] if height > base else [edges[vertex]]
            height = base + 1
    return order


@dataclass(eq=False)
class _Cluster:
    """For each set that also has jobs outside: how many are inside, and the port that it needs."""

    order: Order
    inside: Counter[int]
    ports: dict[int, int]

    @property
    def width(self) -> int:
        return len(set(self.ports.values()))


def narrow_order(
    problem: Problem, terms: Ragged, most_width: int, tries: int, budget: Budget
) -> tuple[Order, int] | None:
    """The best of some greedy orders that follow these terms, with its most ports at once."""
    by_vertex = problem.color == "vertices"
    pairs = problem.edges.tolist() if by_vertex else []
    sets = [*pairs, *(problem.cliques if by_vertex else problem.groups), *terms]
    best = None
    for seed in range(tries):
        rng, noise = random.Random(seed), 0.0 if seed == 0 else 0.7
        found = _greedy(problem.job_count, sets, len(pairs), most_width, rng, noise, budget)
        if found is not None and (best is None or found[0] < best[0]):
            best, most_width = found, found[2]
        if best is None and seed >= 1:
            break
    return best and best[1:]


def _greedy(
    count: int,
    sets: list[list[int]],
    pair_count: int,
    most_width: int,
    rng: random.Random,
    noise: float,
    budget: Budget,
) -> tuple[float, Order, int] | None:
    """Join the two clusters whose table is smallest beside theirs. Gives size, order and width."""
    alive = {job: _Cluster([job], Counter(), {}) for job in range(count)}
    holders = [set(jobs) for jobs in sets]
    for index, jobs in enumerate(sets):
        for job in jobs if len(jobs) > 1 else ():
            alive[job].inside[index] = 1
            alive[job].ports[index] = job if index < pair_count else count + index

    def joined(one: _Cluster, other: _Cluster) -> _Cluster:
        budget.check(PYTHON_STEP * (40 + 5 * (len(one.ports) + len(other.ports))))
        inside = one.inside + other.inside
        ports = {i: p for i, p in (one.ports | other.ports).items() if inside[i] < len(sets[i])}
        return _Cluster([], Counter({index: inside[index] for index in ports}), ports)

    def entry(one: int, other: int) -> tuple[float, int, int]:
        widths = joined(alive[one], alive[other]).width, alive[one].width, alive[other].width
        new, first, second = (_GROWTH ** min(width, 200) for width in widths)
        return math.log(new / (first + second)) + noise * rng.random(), one, other

    attracting = (jobs for jobs in sets if len(jobs) <= _LARGEST_ATTRACTING)
    heap = sorted(entry(*pair) for pair in {p for own in attracting for p in combinations(own, 2)})
    size, width, name = 0.0, 0, count
    while len(alive) > 1:
        if heap:
            _, one, other = heapq.heappop(heap)
        else:
            one, other = heapq.nsmallest(2, alive, key=lambda own: alive[own].width)
            budget.check(5 * PYTHON_STEP * len(alive))
        if one not in alive or other not in alive:
            continue
        small, large = sorted((alive.pop(one), alive.pop(other)), key=lambda own: len(own.order))
        alive[name] = cluster = joined(small, large)
        large.order += [*small.order, None]
        cluster.order = large.order
        if (width := max(width, cluster.width)) > most_width:
            return None
        size += _GROWTH**cluster.width
        near: set[int] = set()
        for index in cluster.ports:
            holders[index] -= {one, other}
            near |= holders[index] if len(holders[index]) <= _LARGEST_ATTRACTING else set()
            holders[index].add(name)
        for neighbor in sorted(near):
            heapq.heappush(heap, entry(name, neighbor))
        name += 1
    return size, alive.popitem()[1].order, width
