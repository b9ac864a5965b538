"""How high the colors of a forest need to go.

Lowering a color never raises the cost, so some optimal coloring gives each vertex the lowest
color that its neighbours leave. A vertex of color c then has neighbours of all lower colors.
That gives Observation 1 of Ito et al., c ≤ degree + 1, and on a forest also c ≤ log2(n) + 1.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.exact.trees.color_bounds import vertex_horizons
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ints, ints


def forest_color_caps(forest: RootedForest) -> Ints:
    """For each vertex, the highest color that it can have in such a coloring."""
    ones = np.ones_like(forest.order)
    return ints(np.minimum(vertex_horizons(forest, ones, True), len(ones).bit_length()))
