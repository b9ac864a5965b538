"""Random changes to demands, weights, bundles and windows, within a family's settings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

import numpy as np

from sumcolor.families import weighted_parts
from sumcolor.families.settings import FamilySettings
from sumcolor.families.windows import with_windows
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.problem import Problem

Move = Callable[[Problem, Random], Problem]


def moves_for(problem: Problem, settings: FamilySettings) -> list[Move]:
    """One move for each thing that the settings let vary."""
    on_jobs, on_bundles = weighted_parts(problem, settings)
    ranges = {
        "demands": (settings.min_demand, settings.max_demand),
        "weights": (1, settings.max_weight * on_jobs),
        "bundle_weights": (1, settings.max_weight * on_bundles),
        "concurrency": (1, settings.concurrency * problem.has_bundles),
    }
    moves: list[Move] = [
        partial(_with_other_number, name, low, high)
        for name, (low, high) in ranges.items()
        if low < high
    ]
    if problem.has_bundles:
        moves.append(partial(_with_other_members, "overlapping" in settings.bundle_kind))
    if settings.max_release or settings.holes or settings.max_slack is not None:
        moves.append(partial(_with_other_window, settings))
    return moves


def _with_other_number(name: str, low: int, high: int, problem: Problem, rng: Random) -> Problem:
    values = getattr(problem, name).copy()
    at = rng.randrange(len(values))
    old, other = int(values[at]), int(rng.choice(values))
    choices = [low, high, rng.randint(low, high), round(low * (high / low) ** rng.random())]
    choices += [old + rng.choice([-1, 1]), other + rng.choice([-1, 0, 1])]
    choices.append(round(old * 2 ** rng.uniform(-1, 1)))
    values[at] = min(max(rng.choice(choices), low), high)
    change: dict[str, Any] = {name: values}
    return replace(problem, **change)


def _with_other_members(may_overlap: bool, problem: Problem, rng: Random) -> Problem:
    """Two jobs trade their bundles, or one moves, or joins or leaves one. None is left empty."""
    jobs, kind = problem.job_count, rng.random()
    job, other = rng.randrange(jobs), rng.randrange(jobs)
    if kind < 0.3:
        names = np.arange(jobs)
        names[[job, other]] = other, job
        return replace(problem, bundles=problem.bundles.renamed(names))
    bundles, chosen = [set(own) for own in problem.bundles], rng.randrange(len(problem.bundles))
    if may_overlap and kind < 0.7:
        bundles[chosen] ^= {job}
    else:
        bundles = [own - {job} for own in bundles]
        bundles[chosen].add(job)
    return replace(problem, bundles=Ragged.of(map(sorted, bundles))) if all(bundles) else problem


def _with_other_window(settings: FamilySettings, problem: Problem, rng: Random) -> Problem:
    """One job's constraints are drawn anew."""
    job, none = rng.randrange(problem.job_count), Ragged.of([()] * problem.job_count)
    drawn = with_windows(
        replace(problem, constraints={}),
        settings,
        lambda most, count: ints([rng.randint(0, most) for _ in range(count)]),
    )
    for key in sorted({*problem.constraints, *drawn.constraints}):
        rows = list(problem.constraints.get(key, none))
        rows[job] = drawn.constraints.get(key, none)[job].tolist()
        problem = problem.constrained(key, Ragged.of(rows))
    return problem
