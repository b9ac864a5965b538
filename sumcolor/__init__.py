"""Minimum sum coloring, with answers that can be checked.

The names below and those of `sumcolor.testing` are public. Every other module is internal.
"""

from sumcolor.api import cheapest_edge_coloring, optima, solve, verify
from sumcolor.certify.check.verification import Verification
from sumcolor.certify.optima import Optima
from sumcolor.certify.research import check_reduction, conjecture, hunt
from sumcolor.formats.networkx_graph import from_networkx
from sumcolor.formats.reading import read
from sumcolor.model.coloring import ColorSet
from sumcolor.model.errors import (
    InputError,
    InputWarning,
    NotApplicableError,
    SumcolorError,
)
from sumcolor.model.instance import Instance
from sumcolor.model.replanning import with_closed, with_kept
from sumcolor.model.result import Interrupted, Progress, Result

__all__ = [
    "ColorSet",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "NotApplicableError",
    "Optima",
    "Progress",
    "Result",
    "SumcolorError",
    "Verification",
    "cheapest_edge_coloring",
    "check_reduction",
    "conjecture",
    "from_networkx",
    "hunt",
    "optima",
    "read",
    "solve",
    "verify",
    "with_closed",
    "with_kept",
]
