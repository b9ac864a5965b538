"""How high the colors of a forest need to go.

Lowering a color never raises the cost, so some optimal coloring gives each vertex the lowest
color that its neighbours leave. A vertex of color c then has neighbours of all lower colors.
That gives Observation 1 of Ito et al., c ≤ degree + 1, and on a forest also c ≤ log2(n) + 1.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ints, ints


def forest_color_caps(forest: RootedForest) -> Ints:
    """For each vertex, the highest color that it can have in such a coloring."""
    count = len(forest.order)
    from_below = np.ones(count, dtype=np.int64)
    _raise_by_children.for_steps(5 * count)(forest.non_roots, forest.parent, from_below)
    # The parent accounts for at most one more color.
    return ints(np.minimum(from_below + (forest.parent >= 0), count.bit_length()))


@kernel
def _raise_by_children(non_roots: Ints, parent: Ints, highest: Ints) -> None:
    """Each child blocks the highest color that it can reach and no sibling has blocked."""
    blocked = np.zeros(len(parent), dtype=np.int64)
    for child in non_roots[::-1]:
        above, color = parent[child], highest[child]
        while blocked[above] >> color & 1:
            color -= 1
        if color > 0:
            blocked[above] |= 1 << color
            highest[above] += 1
