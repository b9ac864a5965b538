"""Which rooted subtrees are equal, labels included, in linear time and without hashing."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.model.arrays import Ints, Ragged, ints


def labels_of(*columns: Ints) -> Ints:
    """Numbers 0, 1, 2, … that are equal exactly where every column is equal."""
    labels = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        if (column != column[:1]).any():
            values, ranks = np.unique(column, return_inverse=True)
            labels = ints(np.unique(labels * len(values) + ranks, return_inverse=True)[1])
    return labels


def subtree_shapes(parent: Ints, labels: Ints) -> Ints:
    """Numbers 0, 1, 2, … that are equal exactly for vertices with equal labelled subtrees.

    `parent` is -1 at a root, and `labels` come from `labels_of`. A vertex's shape is larger
    than those of its children.

    >>> subtree_shapes(ints([-1, 0, 0, 1, 2]), ints([0, 0, 0, 0, 0])).tolist()
    [2, 1, 1, 0, 0]
    """
    count = len(parent)
    waiting = ints(np.bincount(parent[parent >= 0], minlength=count))
    shapes = np.empty(count, dtype=np.int64)
    scratch = np.full((5, 2 * count), -1, dtype=np.int64)
    _refine.for_steps(10 * count)(parent, labels.copy(), waiting, shapes, scratch)
    return shapes


def children_by_shape(parent: Ints, shapes: Ints) -> Ragged:
    """Each vertex's children in order of shape, so that equal subtrees line up."""
    below = ints(np.flatnonzero(parent >= 0))
    below = below[np.argsort(shapes[below], kind="stable")]
    return Ragged.grouping(parent[below], below, len(parent))


@kernel
def _refine(parent: Ints, state: Ints, waiting: Ints, shapes: Ints, scratch: Ints) -> None:
    """A vertex's state is a node of a trie that spells its label, then its children's shapes.

    Shapes are handed up one at a time, so every vertex hears of its children in one order.
    Vertices that have heard of all their children wait in a linked list at their state.
    """
    queue, first, behind = scratch[0], scratch[1], scratch[2]
    extended_by, extension = scratch[3], scratch[4]
    states, queued = len(parent), 0
    for vertex in range(len(parent)):
        if waiting[vertex] == 0:
            if first[state[vertex]] < 0:
                queue[queued] = state[vertex]
                queued += 1
            behind[vertex], first[state[vertex]] = first[state[vertex]], vertex
    shape = 0
    while shape < queued:
        vertex = first[queue[shape]]
        while vertex >= 0:
            shapes[vertex] = shape
            above, vertex = parent[vertex], behind[vertex]
            if above < 0:
                continue
            if extended_by[state[above]] != shape:
                extended_by[state[above]], extension[state[above]] = shape, states
                states += 1
            state[above] = extension[state[above]]
            waiting[above] -= 1
            if waiting[above] == 0:
                if first[state[above]] < 0:
                    queue[queued] = state[above]
                    queued += 1
                behind[above], first[state[above]] = first[state[above]], above
        shape += 1
