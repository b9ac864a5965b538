"""Seeded families of instances. The same arguments give the same instance."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from sumcolor.families.bundles import random_bundles
from sumcolor.families.settings import FamilySettings, check_size
from sumcolor.families.table import family_named
from sumcolor.families.windows import with_windows
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem


def generate(name: str, size: int, seed: int = 0, **settings: Any) -> Instance:
    """An instance of the named family with `size` jobs, or the largest with at most that many.

    The settings are `objective`, `preemptive`, `min_demand`, `max_demand`, `spread`,
    `max_weight`, `bundles`, `bundle_kind`, `concurrency`, `max_release`, `max_slack` and `holes`,
    and for some families `degree`, `density`, `max_degree`, `hubs` and `width`.
    None means the family's default.

    >>> generate("tree-edges", 300, seed=1, max_demand=10, preemptive=False)
    <Instance: 300 edges, finish, non-preemptive>
    """
    family = family_named(name)
    chosen = family.settings(settings)
    check_size(size, chosen)
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    # Separate streams, so that asking for other demands or bundles keeps the graph.
    for_graph, for_bundles, for_numbers, for_windows = np.random.default_rng(seed).spawn(4)
    problem = _with_bundles(family.build(size, for_graph, chosen), chosen, for_bundles)
    problem = _with_numbers(problem, chosen, for_numbers)
    return Instance.numbered(with_windows(problem, chosen, partial(_uniform, 0, rng=for_windows)))


def weighted_parts(problem: Problem, settings: FamilySettings) -> tuple[bool, bool]:
    """Whether the objective uses the weights of the jobs, and those of the bundles."""
    on_bundles = settings.objective == "finish" and problem.has_bundles
    return settings.objective != "makespan" and not on_bundles, on_bundles


def _with_bundles(problem: Problem, settings: FamilySettings, rng: Generator) -> Problem:
    """Keep the family's own bundles, unless others were asked for."""
    count = settings.bundles
    if count is None:
        implied = max(2, problem.job_count // 5) if settings.implies_bundles else 0
        count = len(problem.bundles) or implied
    if count != len(problem.bundles) or settings.bundle_kind != "partition":
        members = (
            random_bundles(problem, count, settings.bundle_kind, rng) if count else Ragged.of()
        )
        problem = replace(problem, bundles=members, concurrency=ints(np.zeros(len(members))))
    if settings.concurrency:
        limits = _uniform(1, settings.concurrency, len(problem.bundles), rng)
        problem = replace(problem, concurrency=limits)
    return problem


def _with_numbers(problem: Problem, settings: FamilySettings, rng: Generator) -> Problem:
    on_jobs, on_bundles = weighted_parts(problem, settings)
    jobs, bundles = problem.job_count, len(problem.bundles)
    demands = _spread if settings.spread else _uniform
    return replace(
        problem,
        objective=settings.objective,
        preemptive=settings.preemptive,
        demands=demands(settings.min_demand, settings.max_demand, jobs, rng),
        weights=_uniform(1, settings.max_weight if on_jobs else 1, jobs, rng),
        bundle_weights=_uniform(1, settings.max_weight if on_bundles else 1, bundles, rng),
    )


def _uniform(low: int, high: int, count: int, rng: Generator) -> Ints:
    return rng.integers(low, high, size=count, endpoint=True)


def _spread(low: int, high: int, count: int, rng: Generator) -> Ints:
    powers = np.exp(rng.uniform(np.log(low), np.log(high + 1), size=count))
    return ints(np.clip(ints(powers), low, high))
