"""Finding proofs, and the rules by which `certify/check/proof/` accepts them."""

from typing import get_args

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, WINDOWS
from sumcolor.model.proof import Certificate
from sumcolor.model.proof_rule import TIMED, TIMELESS

_SEARCHES = (
    ("state-tree", "state_tree", TIMELESS, True),
    ("table", "tables", TIMED - {"concurrency"}, False),
    ("window-tree", "window_tree", TIMED, False),
    ("finish-tree", "finish_tree", CLASSIC | WINDOWS, True),
)
# Each is a function of a problem and a certificate. "checker" takes one of any rule.
_RULES = {
    "checker": TIMED,
    **{f"{rule.__struct_config__.tag}-rule": rule.handles for rule in get_args(Certificate)},
}

COMPONENTS = (
    *(
        Component(name, "bound", f"{__name__}.{module}", "search", handles, needs_coloring=aims)
        for name, module, handles, aims in _SEARCHES
    ),
    *(
        Component(name, "proof rule", "sumcolor.certify.check.proof.check", "shown_bound", handles)
        for name, handles in _RULES.items()
    ),
)
