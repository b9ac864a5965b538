"""Exact algorithms for bundles on trees, paths and bipartite graphs."""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import OBJECTIVES


def _row(name: str, applies_to: str, source: str) -> Method:
    module = f"{__name__}.{name.replace('-', '_')}"
    applies_to = f"vertices with unit demands: {applies_to}"
    return Method(
        name,
        module=module,
        handles=OBJECTIVES | {"vertices", "weights", "bundles"},
        kind="exact",
        applies_to=applies_to,
        guarantee="optimal",
        source=f"Ito et al., {source}",
    )


COMPONENTS: tuple[Method, ...] = (
    _row("few-bundles", "small treewidth, at most 12 bundles", "Lemma 4 and Theorem 5"),
    _row("mostly-singletons", "forests, at most 12 bundles of several jobs", "Theorem 7"),
    _row("connected-bundles", "forests, disjoint connected bundles", "Theorem 8"),
    _row("path-bundles", "paths, connected bundles that may overlap", "Theorem 9"),
    _row(
        "bipartite-bundles",
        "bipartite graphs, 2 bundles, or 3 of equal weight",
        "Theorems 12 and 13",
    ),
)
