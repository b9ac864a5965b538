"""Symmetries of a graph that swap its vertices in pairs. They guide searches; none is needed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sumcolor.engine.structure.independent_sets import Bools
from sumcolor.model.arrays import Ints, ints

MOST_TRIES = 12


def mirrors(adjacent: Bools, rng: np.random.Generator) -> Iterator[Ints]:
    """Some automorphisms that are their own inverse and move every vertex.

    Swap two vertices that look alike, and match the others by color refinement.
    """
    count, matrix = len(adjacent), ints(adjacent)
    vertices = np.arange(count)
    alike = _refined(matrix, np.zeros((2, count), dtype=np.int64), rng)
    sizes = np.bincount(alike[0])
    if (sizes % 2).any():
        return
    first, *others = np.flatnonzero(alike[0] == sizes.argmax()).tolist()
    for second in others[:MOST_TRIES]:
        image = _matching(matrix, alike.copy(), first, second, rng)
        paired = (image[image] == vertices).all() and (image != vertices).all()
        if paired and (adjacent[image][:, image] == adjacent).all():
            yield image


def _matching(
    matrix: Ints, labels: Ints, first: int, second: int, rng: np.random.Generator
) -> Ints:
    """Row 0 labels the vertices and row 1 their images. Swap pairs until the labels differ."""
    for _ in range(len(matrix) // 2):
        labels[[0, 1], [first, second]] = labels.max() + 1
        labels[[0, 1], [second, first]] = labels.max() + 1
        labels = _refined(matrix, labels, rng)
        first = int(np.bincount(labels[0])[labels[0]].argmax())
        partners = np.flatnonzero(labels[1] == labels[0, first])
        if len(partners) < 2:
            break
        second = int(rng.choice(partners[partners != first]))
    return ints(np.argsort(labels[1])[np.argsort(np.argsort(labels[0]))])


def _refined(matrix: Ints, labels: Ints, rng: np.random.Generator) -> Ints:
    """Split labels by a hash of the neighbours' labels, until that splits no more."""
    known = 0
    while known <= labels.max():
        known = int(labels.max()) + 1
        own, seen = rng.integers(2**40, size=(2, known))
        hashes = own[labels] + seen[labels] @ matrix
        labels = ints(np.unique(hashes, return_inverse=True)[1]).reshape(labels.shape)
    return labels
