"""Lower bounds on the optimum. Floating point guides them; integers decide them."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, Features

_UNIT_GRAPHS: Features = frozenset({"vertices", "finish", "color-sum", "weights"})
_SUMS = CLASSIC - {"makespan"}


def _bound(
    name: str, module: str, handles: Features, function: str = "solve", aims: bool = False
) -> Component:
    """A bound that `aims` at the best cost needs a coloring."""
    return Component(name, "bound", f"{__name__}.{module}", function, handles, needs_coloring=aims)


COMPONENTS = (
    _bound("basic-bound", "basic", CLASSIC),
    _bound("weight-split", "weight_split", CLASSIC),
    _bound("clique-partition", "graph_bounds", _UNIT_GRAPHS, "offer_quick_bounds"),
    _bound("graph-bounds", "graph_bounds", _UNIT_GRAPHS, "offer_graph_bounds", aims=True),
    _bound("machine-prices", "prices.machine_prices", _SUMS, aims=True),
    _bound("class-prices", "prices.class_prices", _SUMS, aims=True),
    _bound("star-bound", "stars.star_bound", _SUMS - {"vertices"}),
    _bound("tight-lp", "tight_lp", _SUMS),
    _bound("tying-bundle", "tying_bundle", _SUMS - {"color-sum"}),
)
