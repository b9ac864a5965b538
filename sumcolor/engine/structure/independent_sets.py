"""Heavy independent sets by branch and bound over bit sets, in integers.

The bound at a node covers the candidates by cliques, a vertex's weight being split among
several of them. An independent set takes at most one vertex from each clique.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import kernel
from sumcolor.model.arrays import Ints, ints

Bools = NDArray[np.bool_]

# Words stop short of the sign bit, so that the interpreter and the compiler agree on them.
BITS = 62
# The powers of two in a word differ modulo 67.
BIT_OF_RESIDUE = np.zeros(67, dtype=np.int64)
BIT_OF_RESIDUE[[pow(2, bit, 67) for bit in range(BITS)]] = range(BITS)
# The work of a step of the search, and of starting one for each pair of vertices.
STEP, _START = 2e-8, 6e-9
_FOUND, _PAUSED, _EXHAUSTED = range(3)


class Workspace(NamedTuple):
    """A graph as rows of bits, and the stack of a search in it."""

    neighbors: Ints
    candidates: Ints
    orders: Ints
    path: Ints
    state: Ints


def workspace(adjacent: Bools) -> Workspace:
    """Ready for a search among all vertices."""
    count, neighbors = len(adjacent), bit_rows(adjacent)
    candidates = np.empty((count + 3, neighbors.shape[1]), dtype=np.int64)
    candidates[0] = bit_rows(np.ones((1, count), dtype=bool))
    path = np.zeros((5, count + 1), dtype=np.int64)
    path[0, 0] = -1
    orders = np.empty((count + 1, 2, count), dtype=np.int64)
    return Workspace(neighbors, candidates, orders, path, ints([0, 0]))


class IndependentSets:
    """Searches of one graph, given by its adjacency matrix. Weights total less than 2^62.

    `steps` counts the work of all searches so far. They raise `OutOfTimeError` at the end
    of `budget`.
    """

    def __init__(self, adjacent: Bools) -> None:
        self.adjacent = adjacent
        self.steps = 0

    def heaviest(self, weights: Ints, budget: Budget) -> Ints:
        """An independent set of the greatest weight."""
        return [ints([]), *self.improving(weights, 0, budget)][-1]

    def improving(self, weights: Ints, floor: int, budget: Budget) -> Iterator[Ints]:
        """Ever heavier sets above `floor` ≥ 0. The last, if any, is a heaviest one."""
        return self._search(ints(np.flatnonzero(weights > 0)), weights, floor, True, budget)

    def heavier_than(self, weights: Ints, floor: int, budget: Budget) -> Iterator[Ints]:
        """Every non-empty independent set above `floor`, once. Weights may be negative."""
        return self._search(ints(np.arange(len(weights))), weights, floor, False, budget)

    def _search(
        self, vertices: Ints, weights: Ints, floor: int, raising: bool, budget: Budget
    ) -> Iterator[Ints]:
        # Branching on the highest degrees first takes far fewer steps than going by weight.
        degrees = self.adjacent[vertices][:, vertices].sum(axis=1)
        vertices = vertices[np.argsort(degrees, kind="stable")]
        count, own_weights = len(vertices), ints(weights[vertices])
        neighbors, candidates, orders, path, state = workspace(self.adjacent[vertices][:, vertices])
        budget.spend(1e-4 + _START * count * len(self.adjacent))
        while True:
            budget.check()
            advance, quota = _advance.for_steps(10 * self.steps + count**3), next_quota(self.steps)
            outcome = advance(neighbors, own_weights, candidates, orders, path, state, floor, quota)
            self.steps += int(state[1])
            budget.spend(STEP * int(state[1]))
            if outcome == _EXHAUSTED:
                return
            if outcome == _FOUND:
                if raising:
                    floor = int(path[1, state[0]])
                yield vertices[path[2, : state[0]]]


def next_quota(steps: float) -> int:
    """The steps for a search's next call. The first are short, as they may be interpreted."""
    return int(min(10_000 + steps // 2, 2_000_000))


def bit_rows(rows: Bools) -> Ints:
    """Each row of a Boolean matrix as words of bits."""
    words = -(-rows.shape[1] // BITS)
    padded = np.zeros((len(rows), words * BITS), dtype=bool)
    padded[:, : rows.shape[1]] = rows
    bits = np.zeros((len(rows), words, 64), dtype=bool)
    bits[:, :, :BITS] = padded.reshape(len(rows), words, BITS)
    packed = np.packbits(bits, axis=2, bitorder="little")
    return ints(packed.view("<i8").reshape(len(rows), words))


@kernel
def heavier_set(
    space: Workspace, weights: Ints, floor: int, quota: int, taken: Ints
) -> tuple[int, int]:
    """For compiled callers: mark a heaviest set in `taken`, unless none is above `floor`.

    Returns its weight, or `floor`, and the steps taken. From `quota` steps on, it has given up.
    """
    neighbors, candidates, orders, path, state = space
    for word in range(candidates.shape[1]):
        candidates[0, word] = 0
    for vertex in range(len(weights)):
        if weights[vertex] > 0:
            candidates[0, vertex // BITS] |= 1 << (vertex % BITS)
    path[0, 0], state[0], steps = -1, 0, 0
    while True:
        outcome = _advance(
            neighbors, weights, candidates, orders, path, state, floor, quota - steps
        )
        steps += state[1]
        if outcome != _FOUND:
            return floor, steps
        floor = path[1, state[0]]
        for vertex in range(len(weights)):
            taken[vertex] = 0
        for depth in range(state[0]):
            taken[path[2, depth]] = 1


@kernel
def _advance(
    neighbors: Ints,
    weights: Ints,
    candidates: Ints,
    orders: Ints,
    path: Ints,
    state: Ints,
    floor: int,
    quota: int,
) -> int:
    """Go on depth first until a set passes `floor`. `state` is the depth and the steps taken."""
    untried, total, chosen = path[0], path[1], path[2]
    depth, state[1] = state[0], 0
    while depth >= 0 and state[1] < quota:
        if untried[depth] < 0:
            untried[depth] = _cover(neighbors, weights, candidates, depth, orders, path, state)
        last = untried[depth] - 1
        if last < 0 or total[depth] + orders[depth, 1, last] <= floor:
            depth -= 1
            continue
        vertex = orders[depth, 0, last]
        untried[depth], chosen[depth] = last, vertex
        candidates[depth, vertex // BITS] ^= 1 << (vertex % BITS)
        for word in range(neighbors.shape[1]):
            candidates[depth + 1, word] = candidates[depth, word] & ~neighbors[vertex, word]
        depth += 1
        untried[depth], total[depth] = -1, total[depth - 1] + weights[vertex]
        if total[depth] > floor:
            state[0] = depth
            return _FOUND
    state[0] = depth
    return _EXHAUSTED if depth < 0 else _PAUSED


@kernel
def _cover(
    neighbors: Ints,
    weights: Ints,
    candidates: Ints,
    depth: int,
    orders: Ints,
    path: Ints,
    state: Ints,
) -> int:
    """List the candidates, each with a bound on the sets among it and those before it."""
    unpaid, clique, words = path[3], path[4], neighbors.shape[1]
    uncovered, joinable = len(candidates) - 1, len(candidates) - 2
    listed = waiting = bound = steps = 0
    for word in range(words):
        bits = candidates[uncovered, word] = candidates[depth, word]
        while bits:
            lowest = bits & -bits
            bits ^= lowest
            vertex = word * BITS + BIT_OF_RESIDUE[lowest % 67]
            unpaid[vertex] = weights[vertex]
            if weights[vertex] > 0:
                waiting += 1
            else:
                candidates[uncovered, word] ^= lowest
                orders[depth, 0, listed], orders[depth, 1, listed] = vertex, 0
                listed += 1
    while waiting:
        size, payment = 0, 1 << BITS
        for word in range(words):
            candidates[joinable, word] = candidates[uncovered, word]
        for word in range(words):
            while candidates[joinable, word]:
                bits = candidates[joinable, word]
                vertex = word * BITS + BIT_OF_RESIDUE[(bits & -bits) % 67]
                clique[size], payment = vertex, min(payment, unpaid[vertex])
                size += 1
                for later in range(word, words):
                    candidates[joinable, later] &= neighbors[vertex, later]
        bound += payment
        steps += size
        for index in range(size):
            vertex = clique[index]
            unpaid[vertex] -= payment
            if unpaid[vertex] == 0:
                candidates[uncovered, vertex // BITS] ^= 1 << (vertex % BITS)
                orders[depth, 0, listed], orders[depth, 1, listed] = vertex, bound
                listed += 1
                waiting -= 1
    state[1] += steps + listed + 1
    return listed
