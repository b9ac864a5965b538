"""Splitting a problem into parts that no conflict, limit or paid bundle joins."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.presolve.steps import Split
from sumcolor.engine.structure.components import components_of_sets
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

MOST_PARTS = 32


def split(problem: Problem) -> Split | None:
    parts = independent_parts(problem)
    return Split(parts) if len(parts) > 1 else None


def independent_parts(problem: Problem) -> list[Ints]:
    """The jobs of each component, smallest first.

    Many components are packed into at most `MOST_PARTS` parts, which can be split again:
    cutting out a part takes time in proportion to the whole.
    """
    labels = component_labels(problem)
    sizes = np.bincount(labels)
    by_size = np.argsort(sizes, kind="stable")
    part = np.empty(len(sizes), dtype=np.int64)
    if len(sizes) <= MOST_PARTS:
        part[by_size] = np.arange(len(sizes))
    else:
        part[by_size] = (np.cumsum(sizes[by_size]) - 1) * MOST_PARTS // problem.job_count
    parts = Ragged.grouping(part[labels], ints(np.arange(problem.job_count)), MOST_PARTS)
    return sorted((parts[index] for index in np.flatnonzero(parts.sizes).tolist()), key=len)


def component_labels(problem: Problem) -> Ints:
    """For each job, the number of its component."""
    ties = problem.resources
    if problem.objective == "finish" and problem.has_bundles:
        ties += problem.bundles.select(np.flatnonzero(problem.bundle_weights))
    return components_of_sets(problem.job_count, ties)
