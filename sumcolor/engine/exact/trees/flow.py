"""The linear program of Marx, Lemma 4.2, solved as the minimum cost flow that its proof implies.

Split the forest's vertices into senders and receivers, so that every edge joins one of each.
A unit of flow leaves a sender, passes its *port* for some color, crosses an edge to the port of
the same color at the receiver, and ends there. Ports carry one unit, so the coloring is proper.
A forest has no way round an edge, so all units between its ends cross it: that is its demand.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.trees.effort import seconds_for
from sumcolor.engine.exact.trees.job_sum import MAX_COST
from sumcolor.engine.exact.trees.shortest_paths import Network, is_cheapest, send_units
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError

MAX_CHOICES = 2_000_000
HEAP_SECONDS_PER_STEP = 1e-8


class Cheapest(NamedTuple):
    """`prices` are the optimal dual: one for each port, which is a vertex and a color."""

    coloring: Coloring
    cost: int
    vertices: Ints
    colors: Ints
    prices: Ints


def why_too_large(choices: float, cost_ceiling: float) -> str | None:
    """`choices` counts the pairs of an edge and a color. No coloring costs over the ceiling."""
    if choices > MAX_CHOICES:
        return f"it would weigh {choices:,.0f} pairs of an edge and a color, over {MAX_CHOICES:,}"
    if cost_ceiling > MAX_COST / 8:
        return "its costs are too large, or have too many decimals, for 64 bits"
    return None


def flow_seconds(forest: RootedForest, demands: Ints, choices: Ints) -> float:
    steps = _steps(forest, demands, choices)
    return 1e-3 + seconds_for(steps) + HEAP_SECONDS_PER_STEP * steps


def cheapest_choices(
    forest: RootedForest, demands: Ints, allowed: Ragged, costs: Ints, budget: Budget
) -> Cheapest | None:
    """The cheapest coloring, or None if the allowed colors admit none.

    Edge e may take the colors `allowed[e]`, and `costs` has an entry for each of them.
    """
    if (allowed.sizes < demands).any():
        return None
    palette, ranks = np.unique(allowed.members, return_inverse=True)
    network, vertices, port_ranks = _network(forest, Ragged(allowed.offsets, ints(ranks)), costs)
    order = _balanced_order(forest)
    units = np.repeat(order, demands[order])
    send = send_units.for_steps(_steps(forest, demands, allowed.sizes))
    budget.spend(50 * ARRAY_STEP * len(costs))
    sent = optimum = 0
    while sent < len(units):
        budget.check()
        sent, cost, scanned = send(network, units, sent)
        budget.spend(2 * HEAP_SECONDS_PER_STEP * scanned)
        if sent < 0:
            return None
        optimum += int(cost)
    if not is_cheapest(network):
        raise SolverFaultError("the potentials of the flow do not prove it cheapest")
    taken = network.room[1 : 2 * len(costs) : 2] > 0
    colors = allowed.members[taken]
    coloring = Coloring.from_pieces(len(demands), allowed.owners[taken], colors, colors)
    heads, tails = network.potential[network.head[2 * len(costs) :]].reshape(-1, 2).T
    return Cheapest(coloring, optimum, vertices, palette[port_ranks], np.maximum(heads - tails, 0))


def _steps(forest: RootedForest, demands: Ints, choices: Ints) -> float:
    """As measured: each unit scans the choices around its edge, and some go much further."""
    lower = forest.non_roots
    edge, below = forest.parent_edge[lower], forest.child_edges.sums(choices).astype(float)
    nearby = below[lower] + below[forest.parent[lower]]
    return float(4 * demands[edge] @ nearby + 12 * np.log2(len(edge) + 1) * choices.sum())


def _network(forest: RootedForest, allowed: Ragged, costs: Ints) -> tuple[Network, Ints, Ints]:
    """The nodes are the vertices, then the ports. The arcs are the choices, then the ports'.

    The arrays give each port's vertex and color.
    """
    vertex_count, lower = len(forest.order), forest.non_roots
    sends = np.zeros(vertex_count, dtype=np.int64)
    _alternate.for_steps(3 * vertex_count)(lower, forest.parent, sends)
    ends = np.empty((2, len(allowed)), dtype=np.int64)
    upwards = np.stack([lower, forest.parent[lower]])
    ends[:, forest.parent_edge[lower]] = np.where(sends[lower], upwards, upwards[::-1])

    keys = allowed.members * vertex_count + ends[:, allowed.owners]
    keys, port_of = np.unique(keys, return_inverse=True)
    vertex, port = keys % vertex_count, vertex_count + np.arange(len(keys))
    outwards = np.stack([vertex, port])
    port_arcs = np.where(sends[vertex], outwards, outwards[::-1])
    tails, heads = np.hstack([vertex_count + port_of.reshape(2, -1), port_arcs])
    network = Network.of(vertex_count + len(port), tails, heads, costs, allowed.offsets, *ends)
    return network, vertex, keys // vertex_count


def _balanced_order(forest: RootedForest) -> Ints:
    """The edges in an order that joins small pieces of the forest before large ones.

    A search stays within its piece. Subtree sizes count up along a path, so their highest
    changing bit halves it again and again; a side branch joins once it is whole.
    """
    lower, sizes = forest.non_roots, np.ones_like(forest.parent)
    _add_up.for_steps(3 * len(sizes))(ints(lower[::-1]), forest.parent, sizes)
    below, above = sizes[lower], sizes[forest.parent[lower]]
    level = np.frexp(np.minimum(below, below ^ above))[1]
    return ints(forest.parent_edge[lower[np.lexsort((below, level))]])


@kernel
def _alternate(downwards: Ints, parent: Ints, side: Ints) -> None:
    for vertex in downwards:
        side[vertex] = 1 - side[parent[vertex]]


@kernel
def _add_up(upwards: Ints, parent: Ints, sizes: Ints) -> None:
    for vertex in upwards:
        sizes[parent[vertex]] += sizes[vertex]
