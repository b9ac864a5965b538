"""Finding proofs that the checker in `certify/check/proof/` accepts."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC

COMPONENTS = tuple(
    Component(name, "bound", f"{__name__}.{module}", "search", handles, needs_coloring=True)
    for name, module, handles in (
        ("state-tree", "state_tree", CLASSIC),
        ("finish-tree", "finish_tree", CLASSIC - {"preemptive"}),
    )
)
