"""The linear program of Trees, Lemma 4.2, solved as the minimum cost flow that its proof implies.

Split the forest's vertices into two sides, so that every edge joins them. A unit of flow leaves
a vertex on one side, passes that vertex's *port* for some color, crosses an edge to the port of
the same color at its other end, and is absorbed there. Ports carry one unit, so the coloring is
proper. Each vertex sends or absorbs its total demand. In a forest that fixes the flow over each
edge to its demand, as one sees by removing leaves.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.kernel import kernel
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Family, Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError, SolverFaultError

MAX_CHOICES = 2_000_000


def why_too_large(choices: float, largest_cost: float, vertex_count: int) -> str | None:
    """Why a program with this many pairs of an edge and a color is out of reach."""
    if choices > MAX_CHOICES:
        return f"it would weigh {choices:,.0f} pairs of an edge and a color, over {MAX_CHOICES:,}"
    # The solver multiplies each cost by the number of nodes.
    if largest_cost * (2 * choices + vertex_count + 1) > 2**59:
        return "its costs are too large for a flow solver with 64 bits"
    return None


def cheapest_choices(
    forest: RootedForest, demands: Ints, allowed: Family, costs: Ints
) -> tuple[Coloring, int] | None:
    """The cheapest coloring with its cost, or None if the allowed colors admit none.

    Edge e may take the colors `allowed[e]`, and `costs` has an entry for each of them.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tails, heads, supplies = _network(forest, demands, allowed)
    flow = SimpleMinCostFlow()
    arc_costs = np.append(costs, np.zeros(len(tails) - len(costs), dtype=np.int64))
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tails, heads, np.ones_like(tails), arc_costs)
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    status = flow.solve()
    if status == flow.INFEASIBLE:
        return None
    if status == flow.BAD_COST_RANGE:
        raise NotApplicableError("the costs are too large for a flow solver with 64 bits")
    if status != flow.OPTIMAL:
        raise SolverFaultError(f"the flow solver ended with {status.name}")
    taken = flow.flows(arcs[: len(costs)]) > 0
    colors = allowed.members[taken]
    coloring = Coloring.from_pieces(len(demands), allowed.owners[taken], colors, colors)
    return coloring, flow.optimal_cost()


def _network(forest: RootedForest, demands: Ints, allowed: Family) -> tuple[Ints, Ints, Ints]:
    """The arcs' tails and heads, those of `allowed` first, and the vertices' supplies."""
    vertex_count, lower = len(forest.order), forest.non_roots
    sends = np.zeros(vertex_count, dtype=np.int64)
    _alternate.for_steps(3 * vertex_count)(lower, forest.parent, sends)
    sender, receiver = np.empty((2, len(demands)), dtype=np.int64)
    sender[forest.parent_edge[lower]] = np.where(sends[lower], lower, forest.parent[lower])
    receiver[forest.parent_edge[lower]] = np.where(sends[lower], forest.parent[lower], lower)
    supplies = np.zeros(vertex_count, dtype=np.int64)
    np.add.at(supplies, sender, demands)
    np.add.at(supplies, receiver, -demands)

    ends = np.stack([sender[allowed.owners], receiver[allowed.owners]])
    ports, port_of = np.unique(allowed.members * vertex_count + ends, return_inverse=True)
    crossing_tails, crossing_heads = vertex_count + port_of.reshape(2, -1)
    vertex, port = ports % vertex_count, vertex_count + np.arange(len(ports))
    tails = np.append(crossing_tails, np.where(sends[vertex], vertex, port))
    heads = np.append(crossing_heads, np.where(sends[vertex], port, vertex))
    return ints(tails), ints(heads), supplies


@kernel
def _alternate(downwards: Ints, parent: Ints, side: Ints) -> None:
    for vertex in downwards:
        side[vertex] = 1 - side[parent[vertex]]
