"""`bipartite-bundles`: two bundles, or three of equal weight (Ito et al., Theorems 12 and 13).

A limit of 2 on every bundle is always feasible. A cheaper vector of limits has a 1. With two
bundles the other needs at most 3; with three equal ones the limits add up to at most 5. So no
vector worth testing has both a 2 and a 3, and each is decided in linear time.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.bundles.limits import LimitedBundles
from sumcolor.engine.exact.bundles.setting import conflicts, paid_bundles
from sumcolor.engine.structure.components import components_of
from sumcolor.engine.structure.conflicts import bipartite_sides
from sumcolor.engine.structure.join_order import in_turn
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import FinishTree, Node, Table, TermBranch, WeightSplit

# The cap of a job in no paid bundle, which takes 3 or 4 after the others' 1 and 2.
_UNPAID = 4


def why_not(problem: Problem) -> str | None:
    weights = problem.term_weights[paid_bundles(problem)]
    if len(weights) > 3:
        return f"the objective has {len(weights):,} bundles, and it takes at most 3"
    if len(weights) == 3 and weights.min() < weights.max():
        return "with three bundles it needs equal weights"
    if (problem.cliques.sizes > 2).any() or _sides(problem) is None:
        return "the graph is not bipartite"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 1e-3 + 5e-7 * (problem.job_count + len(problem.edges))


def solve(task: Task) -> None:
    problem = task.problem
    bundles = LimitedBundles.of(problem, paid_bundles(problem), np.full(problem.job_count, _UNPAID))
    edges, sides = conflicts(problem), _sides(problem)
    assert sides is not None
    paid = bundles.caps_under([1] * len(bundles.weights)) == 1
    components = components_of(problem.job_count, edges[paid[edges].all(axis=1)])

    for limits in _vectors_worth_testing(bundles):
        task.budget.check(10 * ARRAY_STEP * (problem.job_count + len(edges)))
        caps = bundles.caps_under(limits)
        if 3 in limits:
            colors = _ones_then_two_colors(caps, sides, edges)
        else:
            colors = _two_colors(caps, sides, components)
        if colors is not None:
            task.report.guarantee = 1
            cost = bundles.cost(limits)
            proof = _proof(bundles, cost, sides, edges) if task.goal.proof else None
            task.incumbent.settle(Coloring.from_starts(colors), cost, "bipartite-bundles", proof)
            return


def _proof(bundles: LimitedBundles, optimum: int, sides: Ints, edges: Ints) -> FinishTree:
    """Each bundle ends at 1, at 2, or later. A path rules out each vector that is too cheap."""
    neighbors = Ragged.grouping(edges.ravel(), edges[:, ::-1].ravel(), len(sides))

    def nodes(limits: list[int]) -> list[Node]:
        if bundles.cost(limits + [1] * (len(bundles.terms) - len(limits))) >= optimum:
            return [WeightSplit(1, [])]
        if len(limits) == len(bundles.terms):
            path = _odd_path(bundles.caps_under(limits), sides, neighbors)
            return [Table([2] * len(sides), in_turn([job] for job in path))]
        first, second = (TermBranch(bundles.terms[len(limits)], color) for color in (1, 2))
        return [first, *nodes([*limits, 1]), second, *nodes([*limits, 2]), *nodes([*limits, 3])]

    return FinishTree(nodes([]))


def _odd_path(caps: Ints, sides: Ints, neighbors: Ragged) -> list[int]:
    """A shortest path between jobs held to 1 on either side, through jobs held to 2."""
    queue: list[int] = np.flatnonzero((caps == 1) & (sides == 0)).tolist()
    came_from = dict.fromkeys(queue, -1)
    for job in queue:
        if caps[job] == 1 and sides[job] == 1:
            break
        for other in neighbors[job].tolist():
            if caps[other] <= 2 and other not in came_from:
                came_from[other] = job
                queue.append(other)
    path = [job]
    while came_from[path[-1]] >= 0:
        path.append(came_from[path[-1]])
    return path


def _vectors_worth_testing(bundles: LimitedBundles) -> list[list[int]]:
    """Those cheaper than all 2s, cheapest first, and then all 2s."""
    twos = [2] * len(bundles.weights)
    vectors = map(list, product([1, 2, 3], repeat=len(twos)))
    cheaper = [limits for limits in vectors if bundles.cost(limits) < bundles.cost(twos)]
    return [*sorted(cheaper, key=bundles.cost), twos]


def _ones_then_two_colors(caps: Ints, sides: Ints, edges: Ints) -> Ints | None:
    """Limits of 1 and 3: the vertices held to 1 only need to be independent."""
    ones = caps == 1
    return None if ones[edges].all(axis=1).any() else np.where(ones, 1, 2 + sides)


def _two_colors(caps: Ints, sides: Ints, components: Ints) -> Ints | None:
    """Limits of 1 and 2: in each component of the paid jobs, the 1s must be on one side."""
    ones = caps == 1
    side_of_ones = np.zeros_like(sides)
    side_of_ones[components[ones]] = sides[ones]
    colors = 1 + (sides ^ side_of_ones[components])
    return None if (colors > caps).any() else np.where(caps == _UNPAID, 3 + sides, colors)


@once_per_problem
def _sides(problem: Problem) -> Ints | None:
    return bipartite_sides(problem.job_count, conflicts(problem))
