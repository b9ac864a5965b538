"""Connected components, with no compiler and no SciPy to load."""

from __future__ import annotations

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints


def components_of(count: int, edges: Ints) -> Ints:
    """For each vertex, the number of its component, in the order of their lowest vertices.

    Each leader joins its lowest neighbouring leader. Two rounds halve the number of leaders.

    >>> components_of(5, ints([[4, 1], [3, 0], [2, 4]])).tolist()
    [0, 1, 1, 0, 1]
    """
    leader, one, other = np.arange(count), edges[:, 0], edges[:, 1]
    while len(one):
        np.minimum.at(leader, np.maximum(one, other), np.minimum(one, other))
        while ((above := leader[leader]) != leader).any():
            leader = above
        one, other = leader[one], leader[other]
        one, other = one[apart := one != other], other[apart]
    return ints((np.cumsum(leader == np.arange(count)) - 1)[leader])


def components_of_sets(count: int, sets: Ragged) -> Ints:
    """The same, where each set joins all its members."""
    firsts = sets.members[sets.offsets[sets.owners]]
    return components_of(count, np.column_stack([firsts, sets.members]))
