"""What all optimal colorings have in common: their number, the strength, each job's colors."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, WINDOWS

COMPONENTS = (Component("all-optima", "survey", f"{__name__}.survey", "survey", CLASSIC | WINDOWS),)
