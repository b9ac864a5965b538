"""Constant-factor approximations."""

from sumcolor.engine.method import Method

_ROUNDING = {"rounding": "derandomized (the default) tries every offset; randomized draws one"}

METHODS: tuple[Method, ...] = (
    Method(
        "lp-rounding",
        "sumcolor.engine.approx.lp_rounding",
        "constant factor",
        "unit demands, with or without bundles",
        "4e on perfect graphs, 8e on circular-arc, 12e on unit disk graphs",
        "Darbouy and Friggstad, Theorem 2 and Corollary 3",
        _ROUNDING,
    ),
    Method(
        "lp-rounding-concurrency",
        "sumcolor.engine.approx.lp_rounding_concurrency",
        "constant factor",
        "unit demands, disjoint bundles with concurrency",
        "6e on chordal graphs, 10e on circular-arc and line graphs, 14e on unit disk, "
        "4e√n on perfect graphs",
        "Darbouy and Friggstad, Theorems 5 and 7 and Corollary 6",
        _ROUNDING,
    ),
    Method(
        "independent-sets",
        "sumcolor.engine.approx.independent_sets",
        "constant factor",
        "unit demands",
        "4 for sum coloring",
        "Bar-Noy, Bellare, Halldórsson, Shachnai and Tamir, as cited by Darbouy and Friggstad",
    ),
    Method(
        "shortest-first",
        "sumcolor.engine.approx.shortest_first",
        "constant factor",
        "edges, finish, no bundles",
        "2 with preemption",
        "the baseline cited in Marx's paper on the edges of trees",
    ),
)
