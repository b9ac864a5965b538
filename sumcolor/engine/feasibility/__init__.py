"""Whether time windows leave any coloring, and if they do not, which jobs are to blame."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS

_TAUGHT = CLASSIC | WINDOWS | LONG_WEIGHTS
_UNIT_SUMS = frozenset({"vertices", "edges", "finish", "color-sum"})

COMPONENTS = (
    Component("overload", "bound", f"{__name__}.overload", handles=_TAUGHT),
    Component("feasibility", "heuristic", f"{__name__}.decide", handles=_TAUGHT),
    Component("packing", "heuristic", f"{__name__}.packing", handles=_UNIT_SUMS | WINDOWS),
    Component("minimal-conflict", "heuristic", f"{__name__}.conflict", handles=_TAUGHT),
)
