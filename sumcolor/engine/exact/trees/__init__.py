"""Exact algorithms for the vertices and the edges of forests.

Dániel Marx, "Minimum sum multicoloring on the edges of trees". Bonomo, Durán,
Marenco and Valencia-Pabon, "Minimum sum set coloring of trees and line graphs of
trees".
"""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import DEMANDS, WINDOWS, Features

_SUMS: Features = DEMANDS | {"finish", "color-sum", "weights", "bundles"}


def _exact(name: str, handles: Features, applies_to: str, source: str) -> Method:
    return Method(
        name,
        module=f"{__name__}.{name.removeprefix('tree-').replace('-', '_')}",
        handles=handles | {"vertices" if name.startswith("tree-vertex") else "edges"},
        kind="exact",
        applies_to=applies_to,
        guarantee="optimal",
        source=source,
    )


# A common factor may turn equal demands into unit ones, so each takes both kinds of demand.
COMPONENTS: tuple[Method, ...] = (
    _exact(
        "tree-vertex-sets",
        _SUMS,
        "vertices of a forest, preemptive, either sum, small demands",
        "Bonomo et al., Theorem 2",
    ),
    _exact(
        "tree-vertex-intervals",
        _SUMS | WINDOWS,
        "vertices of a forest, non-preemptive, either sum",
        "Bonomo et al., section 1",
    ),
    _exact(
        "tree-edge-sets",
        _SUMS,
        "edges of a forest, preemptive, either sum, small degrees and demands",
        "Marx on the edges of trees, Theorem 2.2",
    ),
    _exact(
        "tree-edge-intervals",
        _SUMS,
        "edges of a forest, non-preemptive, either sum, small degrees",
        "Bonomo et al., Theorem 4",
    ),
    _exact(
        "tree-edge-uniform",
        _SUMS,
        "edges of a forest, equal demands, finish or non-preemptive color-sum",
        "Marx on the edges of trees, Theorem 4.1 and Corollary 4.3",
    ),
    _exact(
        "tree-edge-lp",
        _SUMS | WINDOWS,
        "edges of a forest, preemptive color-sum",
        "Marx on the edges of trees, Lemma 4.2",
    ),
    _exact(
        "tree-edge-makespan",
        _SUMS - {"color-sum"} | {"makespan"},
        "edges of a forest, preemptive makespan",
        "Marx on the edges of trees, Theorem 2.3",
    ),
)
