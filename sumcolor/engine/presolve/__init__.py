"""Smaller problems with the same optimum, each with its way back."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC

COMPONENTS = (
    Component("common-factor", "presolve rule", f"{__name__}.factor", "shrink", CLASSIC),
    Component(
        "equal-subtrees", "presolve rule", f"{__name__}.subtrees", "shrink", CLASSIC - {"edges"}
    ),
    Component("independent-parts", "presolve rule", f"{__name__}.components", "split", CLASSIC),
)
