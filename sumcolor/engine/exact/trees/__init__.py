"""Exact algorithms for the vertices and the edges of forests.

"Trees" is Marx, *Minimum sum multicoloring on the edges of trees*. "Sets" is Bonomo, Durán,
Marenco and Valencia-Pabon, *Minimum sum set coloring of trees and line graphs of trees*.
"""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import CLASSIC


def _exact(name: str, applies_to: str, source: str) -> Method:
    module = f"{__name__}.{name.removeprefix('tree-').replace('-', '_')}"
    handles = CLASSIC - {"edges" if name.startswith("tree-vertex") else "vertices"}
    return Method(
        name,
        module=module,
        handles=handles,
        kind="exact",
        applies_to=applies_to,
        guarantee="optimal",
        source=source,
    )


COMPONENTS: tuple[Method, ...] = (
    _exact(
        "tree-vertex-sets",
        "vertices of a forest, preemptive, either sum, small demands",
        "Bonomo et al., Theorem 2",
    ),
    _exact(
        "tree-vertex-intervals",
        "vertices of a forest, non-preemptive, either sum",
        "Bonomo et al., section 1",
    ),
    _exact(
        "tree-edge-sets",
        "edges of a forest, preemptive, either sum, small degrees and demands",
        "Marx on the edges of trees, Theorem 2.2",
    ),
    _exact(
        "tree-edge-intervals",
        "edges of a forest, non-preemptive, either sum, small degrees",
        "Bonomo et al., Theorem 4",
    ),
    _exact(
        "tree-edge-uniform",
        "edges of a forest, equal demands, finish or non-preemptive color-sum",
        "Marx on the edges of trees, Theorem 4.1 and Corollary 4.3",
    ),
    _exact(
        "tree-edge-lp",
        "edges of a forest, preemptive color-sum",
        "Marx on the edges of trees, Lemma 4.2",
    ),
    _exact(
        "tree-edge-makespan",
        "edges of a forest, preemptive makespan",
        "Marx on the edges of trees, Theorem 2.3",
    ),
)
