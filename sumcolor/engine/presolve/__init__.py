"""Smaller problems with the same optimum, each with its way back."""

from sumcolor.engine.core.component import Component
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS

COMPONENTS = tuple(
    Component(name, "presolve rule", f"{__name__}.{module}", function, handles)
    for name, module, function, handles in (
        ("common-factor", "factor", "shrink", CLASSIC),
        ("equal-subtrees", "subtrees", "shrink", CLASSIC - {"edges"}),
        ("rounded-weights", "weights", "shrink", CLASSIC | WINDOWS | LONG_WEIGHTS),
        ("independent-parts", "components", "split", CLASSIC | WINDOWS | LONG_WEIGHTS),
    )
)
