"""The Hypothesis strategy for instances of every variant and graph class."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, get_args

import numpy as np
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from sumcolor.families import generate, weighted_parts
from sumcolor.families.bundles import random_bundles
from sumcolor.families.settings import SHAPE_SETTINGS, FamilySettings, check_size
from sumcolor.families.table import family_named
from sumcolor.families.windows import with_windows
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Colored, Objective, Problem
from sumcolor.model.values import unknown
from sumcolor.testing.graphs import DRAWERS, any_graph

_BUNDLES = 3
_ANY_VARIANT: Mapping[str, tuple[Any, ...]] = {
    "objective": get_args(Objective),
    "preemptive": (True, False),
    "max_demand": (1, 3),
    "max_weight": (1, 5),
    "bundles": (0, _BUNDLES),
    "bundle_kind": ("partition", "overlapping"),
    "concurrency": (0, 2),
}


def instances(
    family: str | None = None, *, max_jobs: int = 7, color: Colored | None = None, **settings: Any
) -> SearchStrategy[Instance]:
    """Instances of a family of `sumcolor generate`, with its settings, or else of any variant.

    The settings are `objective`, `preemptive`, `min_demand`, `max_demand`, `max_weight`,
    `bundles` (the most), `bundle_kind`, `concurrency`, `max_release`, `max_slack`, `holes`, and
    where the family has them `width` and `max_degree`. One left out has the family's default.
    With no family it is drawn, as is `color`, and there are also parallel edges, cliques, and
    zero and decimal weights. Time windows come only on request.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    for name in sorted(given.keys() & {"degree", "density", "hubs", "spread"}):
        raise InputError(f"{name} is a setting of `generate` only: Hypothesis chooses the shape")
    if color not in (None, *get_args(Colored)):
        raise InputError(unknown("color", color, get_args(Colored)))
    if family is None:
        for name in sorted(given.keys() & SHAPE_SETTINGS):
            raise InputError(f"the setting {name} needs a family")
        check_size(max_jobs, family_named("graphs").settings(given))
        return _of_any_variant(max_jobs, color, given)
    check_size(max_jobs, family_named(family).settings(given))
    sample = generate(family, 4, **given).problem
    if color not in (None, sample.color):
        raise InputError(f"the family {family} colors {sample.color}, not {color}")
    if sample.has_bundles and family in DRAWERS:
        given.setdefault("bundles", _BUNDLES)
    return _of_family(family, max_jobs, given)


@st.composite
def _of_family(draw: DrawFn, family: str, max_jobs: int, given: dict[str, Any]) -> Instance:
    settings, jobs = family_named(family).settings(given), draw(_job_counts(max_jobs))
    if family in DRAWERS:
        problem = _with_bundles(draw, DRAWERS[family](draw, jobs, settings), settings)
    else:
        problem = generate(family, jobs, **given).problem
    return _finished(draw, problem, settings, least_weight=1, scale=1)


@st.composite
def _of_any_variant(
    draw: DrawFn, max_jobs: int, color: Colored | None, given: dict[str, Any]
) -> Instance:
    drawn = {name: draw(st.sampled_from(values)) for name, values in _ANY_VARIANT.items()}
    drawn["max_demand"] += given.get("min_demand", 1) - 1
    if given.get("concurrency") or "bundle_kind" in given:
        drawn["bundles"] = _BUNDLES
    settings = FamilySettings.checked(drawn | given)
    color = color or draw(st.sampled_from(get_args(Colored)))
    problem = _with_bundles(draw, any_graph(draw, draw(_job_counts(max_jobs)), color), settings)
    if settings.max_weight == 1:
        return _finished(draw, problem, settings, least_weight=1, scale=1)
    return _finished(draw, problem, settings, least_weight=0, scale=draw(st.sampled_from([1, 10])))


def _job_counts(max_jobs: int) -> SearchStrategy[int]:
    """Mostly large, since tiny instances are few and easy; but it shrinks to 1."""
    return st.integers(1, 3 * max_jobs // 2).map(lambda count: min(count, max_jobs))


def _with_bundles(draw: DrawFn, problem: Problem, settings: FamilySettings) -> Problem:
    most = settings.bundles
    if most is None and settings.implies_bundles:
        most = _BUNDLES
    if not most:
        return problem
    jobs = range(problem.job_count)
    if settings.bundle_kind == "partition":
        labels = ints([draw(st.integers(0, most - 1)) for _ in jobs])
        bundles = Ragged.of(np.flatnonzero(labels == label) for label in np.unique(labels))
    elif settings.bundle_kind == "overlapping":
        members = st.sets(st.sampled_from(jobs), min_size=1).map(sorted)
        bundles = Ragged.of(draw(st.lists(members, min_size=1, max_size=most)))
    else:
        count, rng = draw(st.integers(1, most)), np.random.default_rng(draw(st.integers(0, 999)))
        bundles = random_bundles(problem, count, settings.bundle_kind, rng)
    limits = _each(draw, min(1, settings.concurrency), settings.concurrency, len(bundles))
    return replace(problem, bundles=bundles, concurrency=limits)


def _finished(
    draw: DrawFn, problem: Problem, settings: FamilySettings, least_weight: int, scale: int
) -> Instance:
    """With its numbers, in a drawn order, and as it would read back from a file."""

    def weights(count: int, used: bool) -> Ints:
        if not used:
            return ints([scale] * count)
        return _each(draw, least_weight, settings.max_weight * scale, count)

    on_jobs, on_bundles = weighted_parts(problem, settings)
    problem = replace(
        problem,
        objective=settings.objective,
        preemptive=settings.preemptive,
        demands=_each(draw, settings.min_demand, settings.max_demand, problem.job_count),
        weights=weights(problem.job_count, on_jobs),
        bundle_weights=weights(len(problem.bundles), on_bundles),
    )
    problem = with_windows(problem, settings, partial(_each, draw, 0))
    ordered = problem.restricted_to(draw(st.permutations(range(problem.job_count))))
    return Instance.from_dict(Instance.numbered(ordered, scale).to_dict())


def _each(draw: DrawFn, low: int, high: int, count: int) -> Ints:
    return ints([low if low == high else draw(st.integers(low, high)) for _ in range(count)])
