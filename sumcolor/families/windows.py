"""Random time windows. Each job fits into its own, but together they may be infeasible."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from sumcolor.families.settings import FamilySettings
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER, allowed_row, time_rows


def with_windows(
    problem: Problem, settings: FamilySettings, draw: Callable[[int, int], Ints]
) -> Problem:
    """`draw(most, count)` gives that many numbers from 0 to `most`."""
    jobs = problem.job_count
    if settings.max_release:
        problem = problem.constrained("release", time_rows(draw(settings.max_release, jobs), 0))
    if settings.holes:
        rows = []
        for release, demand in zip(
            problem.releases.tolist(), problem.demands.tolist(), strict=True
        ):
            # A draw of 0 is no hole.
            places = draw(2 * (demand + settings.holes), settings.holes).tolist()
            holes = [0, *sorted({release + place for place in places if place}), NEVER + 1]
            rows.append(allowed_row((a + 1, b - 1) for a, b in pairwise(holes)))
        problem = problem.constrained("allowed", Ragged.of(rows))
    if settings.max_slack is not None:
        deadlines = problem.earliest.finish_times + draw(settings.max_slack, jobs)
        problem = problem.constrained("deadline", time_rows(deadlines, NEVER))
    return problem
