"""Approximation schemes for preemptive sum multicoloring of edges."""

from fractions import Fraction

from sumcolor.engine.core.component import Method

DEFAULT_EPSILON = Fraction(1, 2)

# Of weights, only equal ones.
_HANDLES = frozenset({"edges", "finish", "preemptive", "weights"})
_OPTIONS = {
    "precision": "ε of the layers, zones and demand rounding, from 1/10000 to 1",
    "frequent": "F: more than this many edges of one class into a vertex are frequent",
    "gap": "an edge this many classes below the largest into its vertex is small",
    "pieces": "what colors the pieces: auto, dp (only the dynamic program) or search (never it)",
    "cells": "cells per layer where pieces=dp cannot reach a proved ratio",
    "audit": "yes adds rounds at thresholds so low that every phase has work, for certify",
    "repack": "yes, or no to keep the phases' own coloring and drop only the colors none uses",
}
_EDGES = "preemptive finish times, equal weights, on the edges of"
_PLANAR_PAPER = "Marx, Minimum sum multicoloring on the edges of planar graphs and partial k-trees"

COMPONENTS: tuple[Method, ...] = (
    Method(
        "ptas-tree",
        handles=_HANDLES,
        module="sumcolor.engine.ptas.tree",
        kind="scheme",
        default_epsilon=DEFAULT_EPSILON,
        applies_to=f"{_EDGES} a forest",
        guarantee="1 + ε",
        source="Marx, Minimum sum multicoloring on the edges of trees, Theorems 5.4 and 6.1",
        options={**_OPTIONS, "hub": "D: a vertex with fewer children has only large child edges"},
    ),
    Method(
        "ptas-treewidth",
        handles=_HANDLES,
        module="sumcolor.engine.ptas.treewidth",
        kind="scheme",
        default_epsilon=DEFAULT_EPSILON,
        applies_to=f"{_EDGES} a partial k-tree, for any k",
        guarantee="1 + ε",
        source=f"{_PLANAR_PAPER}, Theorems 2 and 3",
        options={**_OPTIONS, "decomposition": "a PACE .td file to use instead of a computed one"},
    ),
    Method(
        "ptas-planar",
        handles=_HANDLES,
        module="sumcolor.engine.ptas.planar",
        kind="scheme",
        default_epsilon=DEFAULT_EPSILON,
        applies_to=f"{_EDGES} a planar graph",
        guarantee="1 + ε",
        source=f"{_PLANAR_PAPER}, Theorem 4",
        options={**_OPTIONS, "layers": "K: the graph is cut below every K-th of Baker's layers"},
    ),
)
