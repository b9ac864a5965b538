"""Heuristics: first-fit, priority orders and local search."""

from sumcolor.engine.core.component import Component, Method
from sumcolor.model.features import CLASSIC

COMPONENTS = (
    Method("greedy", module=f"{__name__}.greedy", handles=CLASSIC, guarantee="none"),
    Method("search", module=f"{__name__}.search", handles=CLASSIC, guarantee="none"),
    Component("tidy", "heuristic", f"{__name__}.tidy", handles=CLASSIC, needs_coloring=True),
)
