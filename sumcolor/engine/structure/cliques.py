"""Large cliques that together cover every conflict."""

from __future__ import annotations

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.structure.neighbors import rivals_of
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

# Neighbourhoods are bit sets, which take jobs² / 8 bytes in all.
MOST_JOBS = 20_000

# A known cover is charged again, so that a run does not depend on the runs before it.
_covers: WeakKeyDictionary[Problem, tuple[Ragged, float]] = WeakKeyDictionary()


def covering_cliques(problem: Problem, budget: Budget) -> Ragged:
    """Cliques of two or more jobs; every conflicting pair is in at least one.

    For vertices they are grown greedily to maximal ones, as far as size and budget allow.
    """
    if problem in _covers and _covers[problem][1] < budget.work_allowed:
        budget.spend(_covers[problem][1])
        return _covers[problem][0]
    groups = problem.groups.select(np.flatnonzero(problem.groups.sizes > 1))
    if problem.color == "edges" or problem.job_count > MOST_JOBS or len(problem.edges) == 0:
        return groups
    neighbors = neighbor_masks(problem)
    uncovered, step = list(neighbors), PYTHON_STEP * (1 + problem.job_count / 2000)
    work, allowed = step * len(problem.edges), budget.work_allowed
    cliques: list[list[int]] = []
    seeds = [*problem.cliques, *([job] for job in np.argsort(-problem.job_groups.sizes).tolist())]
    for seed in seeds:
        while seed and uncovered[seed[0]]:
            if work >= allowed or budget.seconds_left == 0:
                budget.spend(work)
                return Ragged.of(cliques) + groups
            start = seed if len(seed) > 1 else [*seed, next(members_of(uncovered[seed[0]]))]
            clique, steps = _grow(start, neighbors, uncovered)
            cliques.append(clique)
            work += step * steps
            if len(seed) > 1:
                break
    _covers[problem] = Ragged.of(cliques), work
    budget.spend(work)
    return _covers[problem][0]


def adjacency_matrix(problem: Problem) -> np.typing.NDArray[np.bool_]:
    """`rivals_of` as a matrix."""
    adjacent, rivals = np.zeros((problem.job_count,) * 2, dtype=bool), rivals_of(problem)
    adjacent[rivals.owners, rivals.members] = True
    return adjacent


def neighbor_masks(problem: Problem) -> list[int]:
    """For each job, its rivals as the bits of an integer. Large cliques are never spelled out."""
    masks, plain = [0] * problem.job_count, problem.color == "vertices"
    for one, other in problem.edges.tolist() if plain else ():
        masks[one] |= 1 << other
        masks[other] |= 1 << one
    for group in problem.cliques if plain else problem.groups:
        everyone = sum(1 << job for job in group)
        for job in group:
            masks[job] |= everyone ^ 1 << job
    return masks


def members_of(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _grow(start: list[int], neighbors: list[int], uncovered: list[int]) -> tuple[list[int], int]:
    """Extend a clique, preferring jobs that keep many candidates and cover new pairs.

    Also returns the steps taken.
    """
    clique, inside, candidates = list(start), sum(1 << job for job in start), -1
    for job in start:
        candidates &= neighbors[job]
    pool = list(members_of(candidates))
    steps = 15 + len(start)
    while pool:
        steps += 5 + len(pool)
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
    return sorted(clique), steps
