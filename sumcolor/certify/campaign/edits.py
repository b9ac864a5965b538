"""Small changes to a problem: smaller ones for shrinking, and random ones for steering."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations, permutations
from random import Random
from typing import Any

import numpy as np

from sumcolor.families.bundles import reached_from
from sumcolor.families.table import Edit
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem


def smaller(problem: Problem, edits: Collection[Edit]) -> Iterator[Problem]:
    """Every problem that is one step simpler, the largest steps first."""
    yield from _fewer_jobs(problem, edits)
    if "drop-edge" in edits and problem.color == "vertices":
        for edge in range(len(problem.edges)):
            yield replace(problem, edges=np.delete(problem.edges, edge, axis=0))
    yield from _fewer_bundles(problem)
    for demands in _lowered(problem.demands):
        yield replace(problem, demands=demands)
    for weights in _lowered(problem.weights):
        yield replace(problem, weights=weights)
    for weights in _lowered(problem.bundle_weights):
        yield replace(problem, bundle_weights=weights)


def smaller_and_reordered(problem: Problem, edits: Collection[Edit]) -> Iterator[Problem]:
    """One job fewer, and another moved to the front: a fault often depends on the order."""
    for fewer in _fewer_jobs(problem, edits):
        jobs = range(fewer.job_count)
        for first in jobs[1:]:
            yield fewer.restricted_to([first, *jobs[:first], *jobs[first + 1 :]])


def mutated(problem: Problem, edits: Collection[Edit], rng: Random) -> Problem:
    """One random change. Numbers stay within the range that the problem already has."""
    changes = [_reordered, _with_other_number, _with_other_number]
    if problem.has_bundles:
        changes.append(_with_swapped_members)
    if "add-leaf" in edits:
        changes += [_with_leaf, _with_leaf]
    if "add-edge" in edits:
        changes.append(_with_edge)
    if rng.random() < 0.3:
        return rng.choice([problem, *smaller(problem, edits)])
    return rng.choice(changes)(problem, rng)


def is_connected(problem: Problem, jobs: list[int]) -> bool:
    return sum(1 for _ in reached_from(problem.restricted_to(jobs), [0])) == len(jobs)


def _fewer_jobs(problem: Problem, edits: Collection[Edit]) -> Iterator[Problem]:
    jobs = range(problem.job_count)
    if len(jobs) == 1:
        return
    for job in jobs:
        rest = [other for other in jobs if other != job]
        if "drop-job" in edits or ("drop-leaf" in edits and is_connected(problem, rest)):
            yield problem.restricted_to(rest)
    if "contract" in edits:
        yield from _contractions(problem)


def _contractions(problem: Problem) -> Iterator[Problem]:
    """Merge the ends of an edge. The job that goes is that edge, or one of its ends."""
    for edge, (kept, gone) in enumerate(problem.edges.tolist()):
        edges = np.where(problem.edges == gone, kept, problem.edges)
        distinct = np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)
        if problem.color == "vertices":
            rest = np.delete(np.arange(problem.job_count), gone)
            yield replace(problem, edges=distinct).restricted_to(rest)
        elif len(distinct) == len(edges) - 1:
            rest = np.delete(np.arange(problem.job_count), edge)
            yield replace(problem, edges=edges).restricted_to(rest)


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


def _reordered(problem: Problem, rng: Random) -> Problem:
    order = list(range(problem.job_count))
    order.insert(rng.randrange(len(order)), order.pop(rng.randrange(len(order))))
    return problem.restricted_to(order)


def _with_other_number(problem: Problem, rng: Random) -> Problem:
    arrays = {name: getattr(problem, name) for name in ("demands", "weights", "bundle_weights")}
    varied = [name for name, values in arrays.items() if values.max(initial=1) > 1]
    if not varied:
        return _reordered(problem, rng)
    name = rng.choice(varied)
    values = arrays[name]
    most = int(values.max())
    value = rng.choice([1, most, rng.randint(1, most)])
    change: dict[str, Any] = {name: _changed(values, rng.randrange(len(values)), value)}
    return replace(problem, **change)


def _with_swapped_members(problem: Problem, rng: Random) -> Problem:
    names = np.arange(problem.job_count)
    first, second = rng.randrange(len(names)), rng.randrange(len(names))
    names[[first, second]] = second, first
    return replace(problem, bundles=problem.bundles.renamed(names))


def _with_leaf(problem: Problem, rng: Random) -> Problem:
    grown = replace(
        problem,
        vertex_count=problem.vertex_count + 1,
        edges=np.vstack(
            [problem.edges, [rng.randrange(problem.vertex_count), problem.vertex_count]]
        ),
    )
    return _with_job(grown, rng)


def _with_edge(problem: Problem, rng: Random) -> Problem:
    present = {frozenset(ends) for ends in problem.edges.tolist()}
    absent = [
        p for p in combinations(range(problem.vertex_count), 2) if frozenset(p) not in present
    ]
    if not absent:
        return problem
    grown = replace(problem, edges=np.vstack([problem.edges, rng.choice(absent)]))
    return grown if problem.color == "vertices" else _with_job(grown, rng)


def _with_job(problem: Problem, rng: Random) -> Problem:
    """Complete the job that the graph just gained, with the numbers and bundles of another."""
    new, model = problem.job_count, rng.randrange(problem.job_count)
    return replace(
        problem,
        demands=ints([*problem.demands, problem.demands[model]]),
        weights=ints([*problem.weights, problem.weights[model]]),
        bundles=Ragged.of([*jobs, new] if model in jobs else jobs for jobs in problem.bundles),
    )
