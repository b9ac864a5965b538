"""Taking many disjoint largest independent sets at a time (Wu and Hao's EXSCOL, 2012).

A tabu search collects independent sets of the largest size that it meets. Annealing packs as
many of them as it can, preferring those that take the most edges out of the graph.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.graph.graph import Graph, Indices, Small, spread
from sumcolor.engine.search.randomness import (
    NOISE,
    NOISE_MASK,
    below,
    new_counter,
    random_bits,
)
from sumcolor.model.arrays import Floats, Ints, ints

_POOL_ENTRIES = 400_000
_HASH_SLOTS = 2**18
_PACKING_HEAT = (0.16, 0.07)
_EDGE_BONUS = 0.05
# The entries of the tabu search's `state`.
_STEP, _SIZE, _HASH, _LARGEST, _POOLED = range(5)


def extract(task: Task, graph: Graph, share: float, work: float) -> Ints:
    """Colors for about this share of the vertices, and -1 for the rest."""
    colors, used = np.full(len(graph), -1, dtype=np.int64), 0
    while len(left := ints(np.flatnonzero(colors < 0))) > (1 - share) * len(graph):
        rest, step = graph.induced(task, left), work / 5
        pool = _largest_sets(task, rest, step / 2)
        if len(pool) == 0:
            break
        for chosen in _packing(task, rest, pool, step / 2):
            colors[left[chosen]], used = used, used + 1
        work -= 0.8 * step
    return colors


def _largest_sets(task: Task, graph: Graph, work: float) -> Small:
    """Distinct independent sets of one size, one per row."""
    count = len(graph)
    blocked, pool = np.zeros(count, np.int32), np.empty(max(_POOL_ENTRIES, count), np.int32)
    tabu_until, members, candidates = np.zeros((3, count), dtype=np.int64)
    seen, state = np.zeros(_HASH_SLOTS, np.int64), np.zeros(5, np.int64)
    per_move = count + 3 * len(graph.neighbors) // (2 * count) + 90
    for steps, _ in cooling(task, work):
        moves = steps // per_move + 1
        count_steps(task, moves * per_move)
        fitting(_walk, task)(
            graph.offsets, graph.neighbors, blocked, tabu_until, members, candidates, pool, seen,
            state, moves, new_counter(task),
        )  # fmt: skip
    return pool[: state[_POOLED] * state[_LARGEST]].reshape(state[_POOLED], state[_LARGEST])


@lean_kernel
def _walk(
    offsets: Ints, neighbors: Indices, blocked: Small, tabu_until: Ints, members: Ints,
    candidates: Ints, pool: Small, seen: Ints, state: Ints, steps: int, counter: int,
) -> None:  # fmt: skip
    """Add a vertex if one is free, else swap one in, else force one in.

    `blocked` sums n + u over a vertex's neighbours u in the set; a member has 2n more.
    """
    count = len(blocked)
    size, fingerprint = state[_SIZE], state[_HASH]
    for step in range(state[_STEP], state[_STEP] + steps):
        found, limit = 0, 2 * count
        for vertex in range(count):
            if blocked[vertex] < limit and tabu_until[vertex] <= step:
                if blocked[vertex] == 0 and limit > 1:
                    found, limit = 0, 1
                candidates[found] = vertex
                found += 1
        counter += 1
        bits = random_bits(counter)
        forced = found == 0 or bits & 1023 == 0
        entering = below(bits, count) if forced else candidates[below(bits, found)]
        blocked[entering] += 2 * count
        before = blocked[entering]
        kept = 0
        for index in range(size):
            member = members[index]
            leaves = member == entering or before == 3 * count + member
            if before >= 4 * count and not leaves:
                for position in range(offsets[member], offsets[member + 1]):
                    leaves = leaves or neighbors[position] == entering
            if leaves:
                spread(blocked, offsets, neighbors, member, -count - member)
                blocked[member] -= 2 * count
                fingerprint ^= random_bits(member + 1)
                tabu_until[member] = step + 3 + (bits >> 10 & 7)
            else:
                members[kept] = member
                kept += 1
        members[kept], size = entering, kept + 1
        spread(blocked, offsets, neighbors, entering, count + entering)
        fingerprint ^= random_bits(entering + 1)
        if size > state[_LARGEST]:
            state[_LARGEST], state[_POOLED] = size, 0
        start, slot = state[_POOLED] * size, fingerprint % len(seen)
        if size == state[_LARGEST] and seen[slot] != fingerprint and start + size <= len(pool):
            seen[slot] = fingerprint
            state[_POOLED] += 1
            for index in range(size):
                pool[start + index] = members[index]
    state[_STEP] += steps
    state[_SIZE], state[_HASH] = size, fingerprint


def _packing(task: Task, graph: Graph, pool: Small, work: float) -> Small:
    """Disjoint rows of the pool; at least one."""
    edges = np.diff(graph.offsets)[pool].sum(axis=1)
    values = 1 + _EDGE_BONUS * (edges - edges.mean()) / (edges.std() + 1)
    owner, best = np.full((2, len(graph)), -1, dtype=np.int32)
    best[pool[values.argmax()]] = values.argmax()
    totals, per_sweep = np.array([0.0, values.max()]), 12 * len(pool) + 50
    for steps, progress in cooling(task, min(work, 2e-4 * len(pool))):
        heat = between(*_PACKING_HEAT, progress)
        sweeps, counter = steps // per_sweep + 1, new_counter(task)
        count_steps(task, sweeps * per_sweep)
        fitting(_pack, task)(pool, values, owner, best, totals, NOISE, heat, sweeps, counter)
    return pool[np.unique(best[best >= 0])]


@lean_kernel
def _pack(
    pool: Small, values: Floats, owner: Small, best: Small, totals: Floats, noise: Floats,
    temperature: float, sweeps: int, counter: int,
) -> None:  # fmt: skip
    """A set replaces the one or two that it meets. `totals` is the value now, and the best."""
    sets, size = pool.shape
    for _ in range(sweeps):
        for entering in range(sets):
            first = second = -1
            for index in range(size):
                met = owner[np.uint32(pool[entering, index])]
                if met >= 0 and met != first and met != second:
                    if second >= 0:
                        first = entering
                        break
                    first, second = met, first
            if first == entering:
                continue
            gain = values[entering]
            gain -= (values[first] if first >= 0 else 0.0) + (
                values[second] if second >= 0 else 0.0
            )
            counter += 1
            if gain + temperature * noise[random_bits(counter) & NOISE_MASK] < 0:
                continue
            for leaving in (first, second):
                for index in range(size if leaving >= 0 else 0):
                    owner[pool[leaving, index]] = -1
            for index in range(size):
                owner[pool[entering, index]] = entering
            totals[0] += gain
            if totals[0] > totals[1]:
                totals[1] = totals[0]
                for vertex in range(len(owner)):
                    best[vertex] = owner[vertex]
