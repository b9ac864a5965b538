"""Large cliques that together cover every conflict."""

from __future__ import annotations

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

# Neighbourhoods are bit sets, which take jobs² / 8 bytes in all.
MOST_JOBS = 20_000

_covers: WeakKeyDictionary[Problem, Ragged] = WeakKeyDictionary()


def covering_cliques(problem: Problem, budget: Budget) -> Ragged:
    """Cliques of two or more jobs; every conflicting pair is in at least one.

    For vertices they are grown greedily to maximal ones, as far as size and budget allow.
    """
    if problem in _covers:
        return _covers[problem]
    groups = problem.groups.select(np.flatnonzero(problem.groups.sizes > 1))
    if problem.color == "edges" or problem.job_count > MOST_JOBS or len(problem.edges) == 0:
        return groups
    neighbors = neighbor_masks(problem)
    uncovered = list(neighbors)
    cliques: list[list[int]] = []
    seeds = [*problem.cliques, *([job] for job in np.argsort(-problem.job_groups.sizes).tolist())]
    for seed in seeds:
        while seed and uncovered[seed[0]]:
            if budget.expired:
                return Ragged.of(cliques) + groups
            start = seed if len(seed) > 1 else [*seed, next(members_of(uncovered[seed[0]]))]
            cliques.append(_grow(start, neighbors, uncovered))
            if len(seed) > 1:
                break
    _covers[problem] = Ragged.of(cliques)
    return _covers[problem]


def adjacency_matrix(problem: Problem) -> np.typing.NDArray[np.bool_]:
    """Which jobs conflict."""
    adjacent = np.zeros((problem.job_count,) * 2, dtype=bool)
    if problem.color == "vertices":
        adjacent[problem.edges[:, 0], problem.edges[:, 1]] = True
    for clique in problem.cliques if problem.color == "vertices" else problem.groups:
        adjacent[np.ix_(clique, clique)] = True
    np.fill_diagonal(adjacent, False)
    return adjacent | adjacent.T


def neighbor_masks(problem: Problem) -> list[int]:
    """For each job, the jobs that conflict with it, as the bits of an integer."""
    neighbors = [0] * problem.job_count
    for group in problem.groups:
        mask = sum(1 << job for job in group)
        for job in group:
            neighbors[job] |= mask
    return [mask & ~(1 << job) for job, mask in enumerate(neighbors)]


def members_of(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _grow(start: list[int], neighbors: list[int], uncovered: list[int]) -> list[int]:
    """Extend a clique, preferring jobs that keep many candidates and cover new pairs."""
    clique, inside, candidates = list(start), sum(1 << job for job in start), -1
    for job in start:
        candidates &= neighbors[job]
    pool = list(members_of(candidates))
    while pool:
        scores = [
            (neighbors[job] & candidates).bit_count() + (uncovered[job] & inside).bit_count()
            for job in pool
        ]
        best = pool[scores.index(max(scores))]
        clique.append(best)
        inside |= 1 << best
        candidates &= neighbors[best]
        pool = [job for job in pool if candidates >> job & 1]
    for job in clique:
        uncovered[job] &= ~inside
    return sorted(clique)
