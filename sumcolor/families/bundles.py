"""Random bundles over the jobs of a problem."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from sumcolor.families.settings import BundleKind
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.problem import Problem

# Overlapping connected bundles stay this small, so that n of them take linear space.
MAX_BALL = 20


def random_bundles(problem: Problem, count: int, kind: BundleKind, rng: Generator) -> Ragged:
    jobs = problem.job_count
    if kind == "partition":
        return partition(jobs, min(count, jobs), rng)
    if kind == "overlapping":
        return _overlapping(jobs, count, rng)
    if kind == "singletons":
        return _mostly_singletons(jobs, min(count, jobs // 2), rng)
    if kind == "connected":
        return _connected_partition(problem, count, rng)
    return _balls(problem, count, rng)


def partition(
    jobs: int, count: int, rng: Generator, shares: NDArray[np.float64] | None = None
) -> Ragged:
    """`count` non-empty bundles, with sizes in proportion to `shares` or about equal."""
    rest = rng.choice(count, jobs - count, p=None if shares is None else shares / shares.sum())
    labels = rng.permutation(np.concatenate([np.arange(count), rest]))
    return Ragged.grouping(labels, ints(np.arange(jobs)), count)


def reached_from(problem: Problem, sources: list[int]) -> Iterator[tuple[int, int]]:
    """Each job that conflicts lead to, nearest first, with the source that got there first."""
    queue = [(job, job) for job in sources]
    seen_jobs, seen_groups = set(sources), set[int]()
    for job, source in queue:
        yield job, source
        for group in problem.job_groups[job].tolist():
            if group not in seen_groups:
                seen_groups.add(group)
                fresh = [mate for mate in problem.groups[group].tolist() if mate not in seen_jobs]
                seen_jobs.update(fresh)
                queue += [(mate, source) for mate in fresh]


def _overlapping(jobs: int, count: int, rng: Generator) -> Ragged:
    """A job is in about one and a half bundles, and some are in none."""
    sizes = rng.integers(1, min(jobs, max(3, 3 * jobs // count)) + 1, size=count)
    return Ragged.of(np.sort(rng.choice(jobs, size, replace=False)) for size in sizes)


def _mostly_singletons(jobs: int, count: int, rng: Generator) -> Ragged:
    """A partition in which `count` bundles, of two or more jobs, hold about half of the jobs."""
    pairs = np.repeat(np.arange(count), 2)
    more = rng.choice(count, max(0, jobs // 2 - 2 * count) if count else 0)
    alone = count + np.arange(jobs - len(pairs) - len(more))
    labels = rng.permutation(np.concatenate([pairs, more, alone]))
    return Ragged.grouping(labels, ints(np.arange(jobs)), count + len(alone))


def _connected_partition(problem: Problem, count: int, rng: Generator) -> Ragged:
    """Regions grown from random jobs. A component that has none of them is one more bundle."""
    order = rng.permutation(problem.job_count).tolist()
    region = dict(reached_from(problem, order[:count]))
    for job in order:
        if job not in region:
            region.update(reached_from(problem, [job]))
    sources, labels = np.unique([region[job] for job in range(len(order))], return_inverse=True)
    return Ragged.grouping(ints(labels), ints(np.arange(len(order))), len(sources))


def _balls(problem: Problem, count: int, rng: Generator) -> Ragged:
    centers = rng.integers(problem.job_count, size=count).tolist()
    sizes = rng.integers(1, min(MAX_BALL, problem.job_count // 2 + 1) + 1, size=count).tolist()
    return Ragged.of(
        sorted(job for job, _ in islice(reached_from(problem, [center]), size))
        for center, size in zip(centers, sizes, strict=True)
    )
