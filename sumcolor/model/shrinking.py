"""Problems that are one step simpler, or one job larger, whatever features they have."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np

from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.features import job_constraints
from sumcolor.model.problem import Problem


def simpler(problem: Problem) -> Iterator[Problem]:
    """The same jobs and conflicts, with less of one feature. The largest steps come first."""
    yield from _fewer_constraints(problem)
    yield from _fewer_bundles(problem)
    for demands in _lowered(problem.demands):
        yield replace(problem, demands=demands)
    for weights in _lowered(problem.weights):
        yield replace(problem, weights=weights)
    for weights in _lowered(problem.bundle_weights):
        yield replace(problem, bundle_weights=weights)


def with_job_like(problem: Problem, model: int, vertex_count: int, edges: Ints) -> Problem:
    """The problem on a graph that has one more job, which is like job `model` in all else."""
    new = problem.job_count
    return replace(
        problem,
        vertex_count=vertex_count,
        edges=edges,
        bundles=Ragged.of([*jobs, new] if model in jobs else jobs for jobs in problem.bundles),
        **problem.job_fields(np.append(np.arange(new), model)),
    )


def _fewer_constraints(problem: Problem) -> Iterator[Problem]:
    for key, rows in problem.constraints.items():
        yield problem.constrained(key, None)
        listed = [tuple(row) for row in rows]
        for job in np.flatnonzero(rows.sizes).tolist():
            for row in ((), *job_constraints()[key].simpler(listed[job])):
                yield problem.constrained(key, Ragged.of([*listed[:job], row, *listed[job + 1 :]]))


def _fewer_bundles(problem: Problem) -> Iterator[Problem]:
    """Merge one bundle into another, so that a partition stays one; then lift a limit."""
    bundles = list(problem.bundles)
    for gone, kept in permutations(range(len(bundles)), 2):
        merged = [*bundles[:kept], sorted({*bundles[kept], *bundles[gone]}), *bundles[kept + 1 :]]
        yield replace(
            problem,
            bundles=Ragged.of(merged[:gone] + merged[gone + 1 :]),
            bundle_weights=np.delete(problem.bundle_weights, gone),
            concurrency=np.delete(problem.concurrency, gone),
        )
    for bundle in np.flatnonzero(problem.concurrency).tolist():
        yield replace(problem, concurrency=_changed(problem.concurrency, bundle, 0))


def _lowered(values: Ints) -> Iterator[Ints]:
    if len(values) > 1 and values.max() > 1:
        yield np.minimum(values, 1)
        yield (values + 1) // 2
    for index, value in enumerate(values.tolist()):
        for lower in sorted({1, value // 2, value - 1}):
            if 1 <= lower < value:
                yield _changed(values, index, lower)


def _changed(values: Ints, index: int, value: int) -> Ints:
    result = values.copy()
    result[index] = value
    return result
