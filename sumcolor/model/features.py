"""The features that a problem may have. A component is only given those that it declares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from sumcolor.model.problem import Problem

Features = frozenset[str]


@dataclass(frozen=True)
class Feature:
    """`phrase` ends the sentence "it does not handle …".

    `dropped` gives the same jobs without the feature, such that the optimum is no higher and
    a certificate for that problem holds for this one too. It is None where nothing does that.
    """

    name: str
    phrase: str
    present: Callable[[Problem], bool]
    dropped: Callable[[Problem], Problem] | None = None


FEATURES: list[Feature] = [
    Feature("vertices", "vertices as jobs", lambda p: p.color == "vertices"),
    Feature("edges", "edges as jobs", lambda p: p.color == "edges"),
    Feature("finish", "the objective finish", lambda p: p.objective == "finish"),
    Feature("color-sum", "the objective color-sum", lambda p: p.objective == "color-sum"),
    Feature("makespan", "the objective makespan", lambda p: p.objective == "makespan"),
    Feature("preemptive", "preemptive demands above 1", lambda p: p.preemptive and _long(p)),
    Feature(
        "non-preemptive",
        "non-preemptive demands above 1",
        lambda p: not p.preemptive and _long(p),
        lambda p: replace(p, preemptive=True),
    ),
    Feature("weights", "weights", lambda p: bool((p.term_weights != 1).any())),
    Feature("bundles", "bundles", lambda p: p.has_bundles),
    Feature(
        "concurrency",
        "limits on concurrency",
        lambda p: len(p.limited_bundles) > 0,
        lambda p: replace(p, concurrency=0 * p.concurrency),
    ),
]

# The problem of the five papers. Under these features every instance has a coloring, and a job
# may always move down to a free color. The list is closed: a new feature is declared by name.
OBJECTIVES: Features = frozenset({"finish", "color-sum", "makespan"})
DEMANDS: Features = frozenset({"preemptive", "non-preemptive"})
CLASSIC: Features = (
    OBJECTIVES | DEMANDS | {"vertices", "edges", "weights", "bundles", "concurrency"}
)


def features_of(problem: Problem) -> Features:
    return frozenset(feature.name for feature in FEATURES if feature.present(problem))


def unhandled(problem: Problem, handled: Features) -> list[Feature]:
    return [f for f in FEATURES if f.name not in handled and f.present(problem)]


def relaxed(problem: Problem, handled: Features) -> Problem | None:
    """The problem with only these features, if the others can be dropped."""
    for feature in unhandled(problem, handled):
        if feature.dropped is None:
            return None
        problem = feature.dropped(problem)
    return None if unhandled(problem, handled) else problem


def _long(problem: Problem) -> bool:
    return not problem.unit_demands
