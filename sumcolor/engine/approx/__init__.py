"""Constant-factor approximations."""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import CLASSIC, DEMANDS

_UNIT_JOBS = CLASSIC - DEMANDS - {"concurrency"}
_ROUNDING = {"rounding": "derandomized (the default) tries every offset; randomized draws one"}

COMPONENTS: tuple[Method, ...] = (
    Method(
        "lp-rounding",
        handles=_UNIT_JOBS,
        module="sumcolor.engine.approx.lp_rounding",
        kind="constant factor",
        applies_to="unit demands, with or without bundles",
        guarantee="4e on perfect graphs, 8e on circular-arc, 12e on unit disk graphs",
        source="Darbouy and Friggstad, Theorem 2 and Corollary 3",
        options=_ROUNDING,
    ),
    Method(
        "lp-rounding-concurrency",
        handles=_UNIT_JOBS - {"color-sum", "makespan"} | {"concurrency"},
        module="sumcolor.engine.approx.lp_rounding_concurrency",
        kind="constant factor",
        applies_to="unit demands, disjoint bundles with concurrency",
        guarantee="6e on chordal graphs, 10e on circular-arc and line graphs, 14e on unit disk, "
        "4e√n on perfect graphs",
        source="Darbouy and Friggstad, Theorems 5 and 7 and Corollary 6",
        options=_ROUNDING,
    ),
    Method(
        "independent-sets",
        handles=_UNIT_JOBS,
        module="sumcolor.engine.approx.independent_sets",
        kind="constant factor",
        applies_to="unit demands",
        guarantee="4 for sum coloring",
        source="Bar-Noy, Bellare, Halldórsson, Shachnai and Tamir, "
        "as cited by Darbouy and Friggstad",
    ),
    Method(
        "shortest-first",
        handles=DEMANDS | {"edges", "finish", "color-sum", "weights", "bundles"},
        module="sumcolor.engine.approx.shortest_first",
        kind="constant factor",
        applies_to="edges, finish, no bundles",
        guarantee="2 with preemption",
        source="the baseline cited in Marx's paper on the edges of trees",
    ),
)
