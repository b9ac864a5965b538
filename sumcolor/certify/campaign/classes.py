"""Each method's class of instances, as families with the settings to choose among."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sumcolor.engine.core.component import Method


@dataclass(frozen=True)
class Recipe:
    """A family, and for each setting the values of which a trial takes one."""

    family: str
    choices: Mapping[str, Sequence[Any]]


def _recipes(families: str, **choices: Sequence[Any]) -> list[Recipe]:
    return [Recipe(family, choices) for family in families.split()]


_WEIGHTS = (1, 5, 40)
_SUMS = ("finish", "color-sum")
_ANY_PREEMPTION = (True, False)
_SOME_BUNDLES = (1, 2, 3, 4, 6)
_OVERLAP = ("partition", "overlapping")

_EVERY_VARIANT = _recipes(
    "graphs graph-edges graphs graph-edges trees tree-edges intervals coflows",
    objective=(*_SUMS, "makespan"),
    preemptive=_ANY_PREEMPTION,
    max_demand=(1, 2, 3),
    max_weight=_WEIGHTS,
    bundles=(0, 0, 2, 3),
    bundle_kind=_OVERLAP,
    concurrency=(0, 0, 2),
)

_LONG = {"objective": ("finish", "makespan"), "max_demand": (3, 10, 1000), "preemptive": (True,)}
_LONG_JOBS = [Recipe(recipe.family, {**recipe.choices, **_LONG}) for recipe in _EVERY_VARIANT]
# Only a method that decides feasibility is given deadlines: another might just find nothing.
_WITH_RELEASES = [Recipe(r.family, {**r.choices, "max_release": (0, 0, 4)}) for r in _EVERY_VARIANT]
_WITH_WINDOWS = [
    Recipe(r.family, {**r.choices, "max_slack": (None, None, None, 6), "holes": (0, 0, 0, 2)})
    for r in _WITH_RELEASES
]


def _tree(family: str, preemptive: bool, **choices: Sequence[Any]) -> list[Recipe]:
    usual = {"objective": _SUMS, "max_demand": (1, 2, 3), "max_weight": _WEIGHTS}
    return _recipes(family, preemptive=(preemptive,), **{**usual, **choices})


def _bundled(families: str, **choices: Sequence[Any]) -> list[Recipe]:
    return _recipes(families, **{"max_weight": _WEIGHTS, "bundles": _SOME_BUNDLES, **choices})


def _scheme(families: str) -> list[Recipe]:
    """A scheme rounds only where demands differ widely, and splits only at a high degree."""
    return _recipes(families, max_demand=(1, 3, 30, 1000), spread=(True, True, False))


CLASSES: Mapping[str, Sequence[Recipe]] = {
    "tree-vertex-sets": _tree("trees", True),
    "tree-vertex-intervals": _tree("trees", False, max_demand=(2, 3, 5)),
    "tree-edge-sets": _tree("tree-edges", True),
    "tree-edge-intervals": _tree("tree-edges", False, max_demand=(2, 3, 5)),
    "tree-edge-uniform": [
        recipe
        for demand in (1, 2, 3)
        for preemptive in _ANY_PREEMPTION
        for recipe in _tree("tree-edges", preemptive, min_demand=(demand,), max_demand=(demand,))
    ],
    "tree-edge-lp": _tree("tree-edges", True, objective=("color-sum",)),
    "tree-edge-makespan": _recipes("tree-edges", objective=("makespan",), max_demand=(2, 3, 5)),
    "few-bundles": _bundled("trees partial-k-trees", bundles=(1, 2, 3, 4), bundle_kind=_OVERLAP),
    "mostly-singletons": _bundled("trees", bundles=(1, 2, 3), bundle_kind=("singletons",)),
    "connected-bundles": _bundled("trees", bundle_kind=("connected",)),
    "path-bundles": _bundled("paths", bundle_kind=("connected", "connected-overlapping")),
    "bipartite-bundles": [
        *_bundled("bipartite", bundles=(1, 2, 2), bundle_kind=_OVERLAP),
        *_bundled("bipartite", bundles=(3,), bundle_kind=_OVERLAP, max_weight=(1,)),
    ],
    "lp-rounding": [
        *_bundled(
            "interval-bundles chordal bipartite unit-disk circular-arc", bundle_kind=_OVERLAP
        ),
        *_bundled("interval-bundles chordal coflows graphs", bundles=(0, *_SOME_BUNDLES)),
    ],
    "lp-rounding-concurrency": _bundled(
        "interval-bundles interval-bundles chordal chordal unit-disk circular-arc bipartite",
        concurrency=(1, 2, 3),
    ),
    "independent-sets": _recipes("graphs graphs trees intervals chordal bipartite planar"),
    "shortest-first": _recipes("graph-edges tree-edges planar-edges", max_demand=(1, 2, 3, 5)),
    "finish-order": [*_LONG_JOBS, *_EVERY_VARIANT],
    "every-order": _LONG_JOBS,
    "ptas-tree": _scheme("tree-edges"),
    "ptas-treewidth": _scheme("partial-k-tree-edges"),
    "ptas-planar": _scheme("planar-edges"),
}


def recipes_for(method: Method | None, family: str | None) -> Sequence[Recipe]:
    """A method with no row gets every variant, and its refusals narrow that down.

    A user's own algorithm (`method` is None) gets the family as `generate` makes it.
    """
    recipes: Sequence[Recipe] = [Recipe("graphs", {})]
    if method is not None:
        exact = method.guarantee.startswith("optimal")
        recipes = CLASSES.get(method.name, _WITH_WINDOWS if exact else _WITH_RELEASES)
    if family is None:
        return recipes
    own = [recipe for recipe in recipes if recipe.family == family]
    return own or [Recipe(family, recipe.choices) for recipe in recipes]
