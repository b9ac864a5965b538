"""Lower bounds on the optimum. Floating point guides them; integers decide them."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS, Features

_GRAPHS: Features = frozenset({"vertices", "finish", "color-sum", "weights"})
_SUMS = CLASSIC - {"makespan"}


def _bound(
    name: str, module: str, handles: Features, function: str = "solve", aims: bool = False
) -> Component:
    """A bound that `aims` at the best cost needs a coloring."""
    return Component(name, "bound", f"{__name__}.{module}", function, handles, needs_coloring=aims)


COMPONENTS = (
    _bound("basic-bound", "basic", CLASSIC | WINDOWS | LONG_WEIGHTS),
    _bound("weight-split", "weight_split", CLASSIC | WINDOWS),
    _bound("one-order", "one_order", _SUMS - {"color-sum"}),
    _bound("machine-prices", "prices.machine_prices", _SUMS | WINDOWS, aims=True),
    _bound("class-prices", "prices.class_prices", _SUMS - {"concurrency"} | WINDOWS, aims=True),
    _bound("clusters", "clusters.cluster_bound", _SUMS | WINDOWS, aims=True),
    _bound("star-bound", "stars.star_bound", _SUMS - {"vertices", "concurrency"}),
    _bound("tight-lp", "tight_lp", _SUMS - {"concurrency", "non-preemptive"}),
    _bound("tying-bundle", "tying_bundle", _SUMS - {"color-sum"}),
    _bound("clique-partition", "graphs.clique_partition", _GRAPHS),
    _bound("maximal-cliques", "graphs.overlapping_cliques", _GRAPHS, "split_over_maximal_cliques"),
    _bound("clique-lp", "graphs.overlapping_cliques", _GRAPHS, "solve_clique_lp", aims=True),
    _bound("independence-number", "graphs.independence", _GRAPHS),
    _bound("disjoint-sets", "graphs.independence", _GRAPHS, "pack"),
    _bound("class-branching", "graphs.class_branching", _GRAPHS, aims=True),
    _bound("column-generation", "graphs.column_generation", _GRAPHS, aims=True),
    _bound("set-partitioning", "graphs.set_partition", _GRAPHS, aims=True),
    Component(
        "set-diving",
        "heuristic",
        f"{__name__}.graphs.column_generation",
        "dive",
        _GRAPHS,
        needs_coloring=True,
    ),
)
