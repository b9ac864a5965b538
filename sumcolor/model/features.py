"""The features that a problem may have. A component is only given those that it declares."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from operator import itemgetter

from sumcolor.model import windows
from sumcolor.model.arrays import Row
from sumcolor.model.problem import Problem

Features = frozenset[str]


@dataclass(frozen=True)
class JobConstraint:
    """Between a job's value in the instance file and its row in `Problem.constraints`.

    `read` raises `InputError`, and gives equal values equal rows. `simpler` is for shrinking
    a counterexample. Slicing, hashing and comparing twins need only the rows.
    """

    read: Callable[[object], Row]
    write: Callable[[Row], object]
    simpler: Callable[[Row], Iterable[Row]] = lambda _: ()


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
    constraint: JobConstraint | None = None

    @classmethod
    def of_jobs(
        cls,
        key: str,
        phrase: str,
        constraint: JobConstraint,
        dropped: Callable[[Problem], Problem] | None = None,
    ) -> Feature:
        """A constraint on single jobs, under this key in the instance file."""
        return cls(key, phrase, lambda problem: key in problem.constraints, dropped, constraint)


def _outer_limits(problem: Problem) -> Problem:
    """Of each job's allowed colors, only the first and the last, as release and deadline."""
    return (
        problem.constrained("allowed", None)
        .constrained("release", windows.time_rows(problem.releases, 0))
        .constrained("deadline", windows.time_rows(problem.deadlines, windows.NEVER))
    )


# Dropping a feature may bring in only features that come after it.
FEATURES: list[Feature] = [
    Feature("vertices", "vertices as jobs", lambda p: p.color == "vertices"),
    Feature("edges", "edges as jobs", lambda p: p.color == "edges"),
    Feature("finish", "the objective finish", lambda p: p.objective == "finish"),
    Feature("color-sum", "the objective color-sum", lambda p: p.objective == "color-sum"),
    Feature("makespan", "the objective makespan", lambda p: p.objective == "makespan"),
    Feature("preemptive", "preemptive demands above 1", lambda p: p.can_pause),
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
    Feature(
        "long-weights",
        "weights with this many digits; round them",
        lambda p: object in (p.weights.dtype, p.bundle_weights.dtype),
    ),
    Feature.of_jobs(
        "allowed",
        "lists of allowed colors",
        JobConstraint(windows.read_allowed, windows.written_allowed, windows.simpler_allowed),
        _outer_limits,
    ),
    Feature.of_jobs(
        "deadline",
        "deadlines",
        JobConstraint(windows.read_deadline, itemgetter(0), windows.earlier_times),
        lambda p: p.constrained("deadline", None),
    ),
    Feature.of_jobs(
        "release",
        "releases",
        JobConstraint(windows.read_release, itemgetter(0), windows.earlier_times),
        lambda p: p.constrained("release", None),
    ),
]

# The problem of the five papers. Under these features every instance has a coloring, and a job
# may always move down to a free color. The list is closed: a new feature is declared by name.
OBJECTIVES: Features = frozenset({"finish", "color-sum", "makespan"})
DEMANDS: Features = frozenset({"preemptive", "non-preemptive"})
CLASSIC: Features = (
    OBJECTIVES | DEMANDS | {"vertices", "edges", "weights", "bundles", "concurrency"}
)
WINDOWS: Features = frozenset({"release", "deadline", "allowed"})
LONG_WEIGHTS: Features = frozenset({"long-weights"})


def job_constraints() -> dict[str, JobConstraint]:
    return {f.name: f.constraint for f in reversed(FEATURES) if f.constraint is not None}


def features_of(problem: Problem) -> Features:
    return frozenset(feature.name for feature in unhandled(problem, frozenset()))


def unhandled(problem: Problem, handled: Features) -> list[Feature]:
    for key in problem.constraints and problem.constraints.keys() - job_constraints().keys():
        raise ValueError(f"the constraint {key!r} is not among the features")
    return [f for f in FEATURES if f.name not in handled and f.present(problem)]


def relaxed(problem: Problem, handled: Features) -> Problem | None:
    """The problem with only these features, if the others can be dropped."""
    for feature in FEATURES:
        if feature.name not in handled and feature.dropped and feature.present(problem):
            problem = feature.dropped(problem)
    return None if unhandled(problem, handled) else problem


def _long(problem: Problem) -> bool:
    return not problem.unit_demands
