"""The fast path for instances of a few jobs."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC

TINY = Component("tiny", "method", f"{__name__}.solver", handles=CLASSIC)
COMPONENTS = (TINY,)
