"""Coloring a graph of small treewidth so that every vertex stays within its cap.

This stands in for Courcelle's theorem in Theorem 5 of Ito et al. Each bag eliminates its first
vertex. Its table has an entry for each coloring of its other vertices: the bit set of colors
left to the first one, such that everything eliminated earlier can be colored too. An empty
entry is a combination that the parent must avoid.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.bundles.setting import batches
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.decomposition import TreeDecomposition

MAX_COLORS = 62

_BATCH_STEPS = 10_000_000


def table_sizes(decomposition: TreeDecomposition, caps: Ints) -> np.ndarray:
    """The number of entries of each bag, in floating point because it may be enormous."""
    bags = decomposition.bags
    firsts = bags.offsets[:-1]
    factors = caps[bags.members].astype(float)
    factors[firsts] = 1
    return np.multiply.reduceat(factors, firsts)


def steps_per_bag(decomposition: TreeDecomposition, sizes: np.ndarray) -> np.ndarray:
    """A bag passes over its own table, and may pass over its parent's."""
    return np.asarray((sizes + 8) * decomposition.bags.sizes + sizes[decomposition.parents])


class ListColoring:
    """Takes a decomposition in the form that `tree_decomposition` returns."""

    def __init__(self, decomposition: TreeDecomposition, edges: Ints) -> None:
        self.decomposition = decomposition
        bags, count = decomposition.bags, decomposition.vertex_count
        firsts = bags.members[bags.offsets[bags.owners]]
        arcs = np.concatenate([edges @ [count, 1], edges @ [1, count]])
        self.next_to_first = np.isin(firsts * count + bags.members, arcs)
        self.steps = 0

    def within(self, caps: Ints, budget: Budget) -> Ints | None:
        """A proper coloring with no color above its vertex's cap, or None if there is none."""
        bags, parents = self.decomposition.bags, self.decomposition.parents
        sizes = ints(table_sizes(self.decomposition, caps))
        steps = steps_per_bag(self.decomposition, sizes)
        self.steps += int(steps.sum())
        table = np.repeat((1 << caps[bags.members[bags.offsets[:-1]]]) - 1, sizes)
        layout = bags.offsets, bags.members, caps, offsets_of(sizes), table
        eliminate = _eliminate.for_steps(self.steps)
        for start, stop in batches(steps, _BATCH_STEPS, budget):
            if not eliminate(start, stop, parents, self.next_to_first, *layout):
                return None
        return _lowest_colors.for_steps(self.steps)(*layout) + 1


# In the kernels colors count from 0. An entry's number is the colors of the bag's other
# vertices, read as digits whose bases are the caps, the last vertex lowest.


@kernel
def _eliminate(
    start: int,
    stop: int,
    parents: Ints,
    next_to_first: np.ndarray,
    offsets: Ints,
    members: Ints,
    caps: Ints,
    table_offsets: Ints,
    table: Ints,
) -> bool:
    """Finish the tables of these bags. False if some bag can have no coloring at all."""
    for bag in range(start, stop):
        others = members[offsets[bag] + 1 : offsets[bag + 1]]
        entries = table[table_offsets[bag] : table_offsets[bag + 1]]
        stride = len(entries)
        for place in range(len(others)):
            cap = caps[others[place]]
            stride //= cap
            if next_to_first[offsets[bag] + 1 + place]:
                _remove_neighbor_color(entries, cap, stride)
        empty = 0
        for colors_left in entries:
            empty += colors_left == 0
        if empty == len(entries):
            return False
        if empty:
            above = parents[bag]
            above_entries = table[table_offsets[above] : table_offsets[above + 1]]
            _forbid_empty(
                others, entries, members[offsets[above] : offsets[above + 1]], above_entries, caps
            )
    return True


@kernel
def _remove_neighbor_color(entries: Ints, cap: int, stride: int) -> None:
    for block in range(0, len(entries), cap * stride):
        for color in range(cap):
            for entry in range(block + color * stride, block + (color + 1) * stride):
                entries[entry] &= ~(1 << color)


@kernel
def _forbid_empty(
    others: Ints, entries: Ints, above: Ints, above_entries: Ints, caps: Ints
) -> None:
    """Remove from the parent's table whatever agrees with an empty entry of the child's."""
    strides = np.zeros(len(others), dtype=np.int64)  # in the parent; 0 for its first vertex
    unshared = [0]  # the parent's entries that have color 0 on all the child's vertices
    stride = 1
    for vertex in above[:0:-1]:
        shared = False
        for place in range(len(others)):
            if others[place] == vertex:
                strides[place], shared = stride, True
        if not shared:
            for position in range(len(unshared)):
                for color in range(1, caps[vertex]):
                    unshared.append(unshared[position] + color * stride)
        stride *= caps[vertex]
    for entry in range(len(entries)):
        if entries[entry] == 0:
            digits, base, first_color = entry, 0, 0
            for place in range(len(others) - 1, -1, -1):
                digits, color = divmod(digits, caps[others[place]])
                base += color * strides[place]
                if strides[place] == 0:
                    first_color = color
            for shift in unshared:
                above_entries[base + shift] &= ~(1 << first_color)


@kernel
def _lowest_colors(
    offsets: Ints, members: Ints, caps: Ints, table_offsets: Ints, table: Ints
) -> Ints:
    """From the roots down, give each vertex the lowest color that its entry leaves."""
    colors = np.zeros(len(caps), dtype=np.int64)
    for bag in range(len(offsets) - 2, -1, -1):
        entry = 0
        for slot in range(offsets[bag] + 1, offsets[bag + 1]):
            entry = entry * caps[members[slot]] + colors[members[slot]]
        first = members[offsets[bag]]
        while not table[table_offsets[bag] + entry] >> colors[first] & 1:
            colors[first] += 1
    return colors
