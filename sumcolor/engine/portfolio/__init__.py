"""`auto`: presolve, then a special case, or else search, bounds and CP-SAT side by side."""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS

COMPONENTS = (Method("auto", module=f"{__name__}.auto", handles=CLASSIC | WINDOWS | LONG_WEIGHTS),)
