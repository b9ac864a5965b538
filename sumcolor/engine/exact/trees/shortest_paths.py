"""Successive shortest paths in the network of `flow.py`, one edge of the forest at a time.

Potentials keep every reduced cost, cost + potential[tail] − potential[head], non-negative on the
arcs with room, so Dijkstra's search applies and the flow so far is always the cheapest.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.trees.job_sum import IMPOSSIBLE
from sumcolor.model.arrays import Ints, Ragged, ints

ARCS_PER_CALL = 3_000_000


class Network(NamedTuple):
    """Arcs of capacity 1. Arc 2i is the i-th given, and arc 2i + 1 its reverse.

    Edge e owns the given arcs from `choices[e]` on, which stay closed until its turn.
    The last three arrays are the searches' work space.
    """

    out_offsets: Ints
    out_arcs: Ints
    head: Ints
    cost: Ints
    room: Ints
    choices: Ints
    sender: Ints
    receiver: Ints
    toll: Ints
    potential: Ints
    distance: Ints
    via: Ints
    reached_by: Ints

    @classmethod
    def of(
        cls,
        nodes: int,
        tails: Ints,
        heads: Ints,
        costs: Ints,
        choices: Ints,
        sender: Ints,
        receiver: Ints,
    ) -> Network:
        """`costs` are those of the edges' arcs, which come first. The others are free."""
        tail, head = (
            np.column_stack([tails, heads]).ravel(),
            np.column_stack([heads, tails]).ravel(),
        )
        out = Ragged.grouping(tail, ints(np.arange(len(tail))), nodes)
        cost, room = np.zeros((2, len(tail)), dtype=np.int64)
        cost[: 2 * len(costs)] = np.column_stack([costs, -costs]).ravel()
        room[2 * len(costs) :: 2] = 1
        edges = choices, sender, receiver, np.zeros_like(sender)
        potential, distance, via, reached_by = np.full((4, nodes), -1, dtype=np.int64)
        return cls(
            out.offsets, out.members, head, cost, room, *edges, potential, distance, via, reached_by
        )


def is_cheapest(network: Network) -> bool:
    """Whether the potentials prove the flow cheapest, in numbers too small to overflow."""
    arcs = np.flatnonzero(network.room)
    cost = network.cost[arcs]
    at_tail, at_head = network.potential[network.head[[arcs ^ 1, arcs]]]
    small = all(
        ((part > -IMPOSSIBLE) & (part < IMPOSSIBLE)).all() for part in (cost, network.potential)
    )
    return small and bool((cost + at_tail - at_head >= 0).all())


@kernel
def send_units(network: Network, units: Ints, sent: int) -> tuple[int, int, int]:
    """Send a unit across each edge of `units[sent:]`, for about a tenth of a second.

    Returns how many are now sent (-1 if one cannot be), the cost added and the arcs scanned.
    """
    added = scanned = 0
    while sent < len(units) and scanned < ARCS_PER_CALL:
        edge = units[sent]
        if sent == 0 or units[sent - 1] != edge:
            _open(network, edge)
        source, node = network.sender[edge], network.receiver[edge]
        scanned += _search(network, source, node, sent)
        if network.reached_by[node] != sent:
            return -1, 0, scanned
        added -= network.toll[edge]
        while node != source:
            arc = network.via[node]
            network.room[arc], network.room[arc ^ 1] = 0, 1
            added += network.cost[arc]
            node = network.head[arc ^ 1]
        sent += 1
    return sent, added, scanned


@kernel
def _open(network: Network, edge: int) -> None:
    """Open the edge's arcs, with a toll that makes their least reduced cost 0.

    The number of units over an edge is fixed, so a toll on all its arcs changes no choice.
    """
    head, potential = network.head, network.potential
    sender, receiver = network.sender[edge], network.receiver[edge]
    arcs = range(2 * network.choices[edge], 2 * network.choices[edge + 1], 2)
    least = IMPOSSIBLE
    for arc in arcs:
        # The arc to or from its vertex is a port's last. If unused, it may as well cost nothing.
        tail_port, head_port = head[arc ^ 1], head[arc]
        if not network.room[network.out_arcs[network.out_offsets[tail_port + 1] - 1]]:
            potential[tail_port] = potential[sender]
        if network.room[network.out_arcs[network.out_offsets[head_port + 1] - 1]]:
            potential[head_port] = potential[receiver]
        least = min(least, network.cost[arc] + potential[tail_port] - potential[head_port])
    network.toll[edge] = -least
    for arc in arcs:
        network.cost[arc] -= least
        network.cost[arc ^ 1] += least
        network.room[arc] = 1


@kernel
def _search(network: Network, source: int, target: int, unit: int) -> int:
    """Dijkstra's search until the target, and new potentials. Returns the arcs scanned."""
    head, cost, room, potential = network.head, network.cost, network.room, network.potential
    distance, via, reached_by = network.distance, network.via, network.reached_by
    distance[source], reached_by[source] = 0, unit
    # Ties go to the node found first, which keeps the search near its edge.
    heap, passed, scanned = [(0, 0, source)], [], 0
    while heap:
        length, _, node = heapq.heappop(heap)
        if reached_by[target] == unit and distance[target] == length:
            break
        if length > distance[node]:
            continue
        passed.append(node)
        for slot in range(network.out_offsets[node], network.out_offsets[node + 1]):
            arc = network.out_arcs[slot]
            scanned += 1
            if room[arc]:
                onward = head[arc]
                longer = length + cost[arc] + potential[node] - potential[onward]
                if reached_by[onward] != unit or longer < distance[onward]:
                    distance[onward], via[onward], reached_by[onward] = longer, arc, unit
                    heapq.heappush(heap, (longer, scanned, onward))
    for node in passed:
        potential[node] += distance[node] - distance[target]
    return scanned
