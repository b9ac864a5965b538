"""The best standard coloring of an almost bounded degree piece (Trees 5.4, Planar Theorem 2).

The vertices are eliminated from the leaves of the tree, or of the tree decomposition, upwards.
A table's state says which colors the core edges seen so far use at each vertex of a bag. Once
all core edges at a vertex are in, its pendant edges take the colors that are left, shortest
first, and the vertex is forgotten. In a tree, what remains of a state is the parent edge's set.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.ptas.intervals import Colors, Supply, last, union, without
from sumcolor.engine.ptas.standard import Meter, Standard

MAX_STATES = 2_000_000

# A state maps to its least cost and a trail: (job, colors), or a pair of trails.
States = dict[int, tuple[int, Any]]


@dataclass(frozen=True)
class Piece:
    """A connected graph, with its vertices numbered in the order of their elimination.

    `core` maps a job to its two ends. `pendant` maps a vertex to its pendant jobs, shortest
    first. `demands` and `horizons` are indexed by job.
    """

    core: Mapping[int, tuple[int, int]]
    pendant: Mapping[int, Sequence[int]]
    demands: Sequence[int]
    horizons: Sequence[int]

    def edge_types(self) -> dict[int, int]:
        """A type 1, 2, … for each core edge, greedily from the root: Δ types in a tree."""
        types = {}
        seen: dict[int, set[int]] = defaultdict(set)
        for job, (one, other) in sorted(self.core.items(), key=lambda item: -max(item[1])):
            types[job] = next(t for t in count(1) if t not in seen[one] and t not in seen[other])
            seen[one].add(types[job])
            seen[other].add(types[job])
        return types

    def standard_sets(self, standard: Standard, meter: Meter) -> dict[int, list[Colors]]:
        return {
            job: standard.color_sets(self.demands[job], edge_type, self.horizons[job], meter)
            for job, edge_type in self.edge_types().items()
        }

    def place_pendant(self, vertex: int, used: Colors) -> dict[int, Colors]:
        """The best colors for the pendant edges at a vertex where the core has these."""
        jobs = self.pendant.get(vertex, ())
        enough = last(used) + sum(self.demands[job] for job in jobs)
        free = Supply(without([(1, enough)], used))
        return {job: free.take(self.demands[job]) for job in jobs}


def best_coloring(
    piece: Piece, sets: Mapping[int, list[Colors]], meter: Meter
) -> tuple[int, dict[int, Colors]]:
    """The cheapest coloring in which every core edge has one of its `sets`, and its cost."""
    bits = _Bits(sets)
    waiting: dict[int, list[_Table]] = defaultdict(list)
    for job, ends in piece.core.items():
        meter(10 * len(sets[job]))
        states = {bits.on_both_ends(colors): (last(colors), (job, colors)) for colors in sets[job]}
        waiting[min(ends)].append(_Table(sorted(ends), states))
    table = _Table([], {})
    for vertex in sorted({end for ends in piece.core.values() for end in ends}):
        table = _forget(_join(waiting.pop(vertex), bits.width, meter), piece, bits, meter)
        if table.bag:
            waiting[table.bag[0]].append(table)
    cost, trail = table.states[0]
    return cost, _with_pendant_edges(piece, dict(_choices(trail)))


@dataclass(frozen=True)
class _Table:
    """A state is one bit mask of colors per vertex of the bag, side by side in an integer."""

    bag: list[int]
    states: States

    def widened(self, bag: list[int], width: int) -> States:
        if bag[: len(self.bag)] == self.bag:
            return self.states
        moves = [(old * width, bag.index(vertex) * width) for old, vertex in enumerate(self.bag)]
        mask = (1 << width) - 1
        return {
            sum((state >> old & mask) << new for old, new in moves): entry
            for state, entry in self.states.items()
        }


class _Bits:
    """One bit for each run of colors that no set divides, so that large demands cost nothing."""

    def __init__(self, sets: Mapping[int, list[Colors]]) -> None:
        intervals = {run for family in sets.values() for colors in family for run in colors}
        self._cuts = sorted({cut for low, high in intervals for cut in (low, high + 1)})
        self._bit = {cut: bit for bit, cut in enumerate(self._cuts)}
        self.width = len(self._cuts)

    def on_both_ends(self, colors: Colors) -> int:
        mask = sum((1 << self._bit[high + 1]) - (1 << self._bit[low]) for low, high in colors)
        return mask | mask << self.width

    def colors(self, mask: int) -> Colors:
        runs = []
        while mask:
            lowest = mask & -mask
            carried = mask + lowest
            start, end = lowest.bit_length() - 1, (carried & -carried).bit_length() - 1
            runs.append((self._cuts[start], self._cuts[end] - 1))
            mask &= carried
        return runs


def _join(tables: list[_Table], width: int, meter: Meter) -> _Table:
    """Every combination of states that uses no color twice at a vertex."""
    bag = sorted({vertex for table in tables for vertex in table.bag})
    most_states = MAX_STATES // (1 + len(bag) * width // 1000)
    joined = tables[0].widened(bag, width)
    for table in tables[1:]:
        others = table.widened(bag, width)
        earlier, joined = joined, {}
        for state, (cost, trail) in earlier.items():
            disjoint = [other for other in others if not other & state]
            meter(len(others) + 10 * len(disjoint))
            if len(joined) > most_states:
                raise TooLargeError
            for other in disjoint:
                total = cost + others[other][0]
                known = joined.get(state | other)
                if known is None or total < known[0]:
                    joined[state | other] = total, (trail, others[other][1])
    return _Table(bag, joined)


def _forget(table: _Table, piece: Piece, bits: _Bits, meter: Meter) -> _Table:
    """Pay for the pendant edges at the bag's first vertex, and drop that vertex."""
    vertex, mask = table.bag[0], (1 << bits.width) - 1
    pendant_count = len(piece.pendant.get(vertex, ()))
    pendant_cost: dict[int, int] = {}
    states: States = {}
    for state, (cost, trail) in table.states.items():
        used, rest = state & mask, state >> bits.width
        if pendant_count and used not in pendant_cost:
            meter(50 + 10 * pendant_count)
            placed = piece.place_pendant(vertex, bits.colors(used))
            pendant_cost[used] = sum(map(last, placed.values()))
        total = cost + pendant_cost.get(used, 0)
        if rest not in states or total < states[rest][0]:
            states[rest] = total, trail
    return _Table(table.bag[1:], states)


def _choices(trail: Any) -> Iterator[tuple[int, Colors]]:
    stack = [trail]
    while stack:
        left, right = stack.pop()
        if isinstance(left, int):
            yield left, right
        else:
            stack += [left, right]


def _with_pendant_edges(piece: Piece, chosen: dict[int, Colors]) -> dict[int, Colors]:
    used = defaultdict(list)
    for job, ends in piece.core.items():
        for end in ends:
            used[end].append(chosen[job])
    for vertex in piece.pendant:
        chosen |= piece.place_pendant(vertex, union(used[vertex]))
    return chosen
