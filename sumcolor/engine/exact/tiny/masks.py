"""A small problem in plain integers: a set of jobs is a bit mask."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sumcolor.model.problem import Problem


def conflict_masks(problem: Problem) -> list[int]:
    """For each job, the jobs that may share no color with it."""
    edges = problem.edges.tolist()
    if problem.color == "edges":
        at = dict.fromkeys((vertex for ends in edges for vertex in ends), 0)
        for job, (u, v) in enumerate(edges):
            at[u] |= 1 << job
            at[v] |= 1 << job
        return [(at[u] | at[v]) ^ 1 << job for job, (u, v) in enumerate(edges)]
    masks = [0] * problem.job_count
    for u, v in edges:
        masks[u] |= 1 << v
        masks[v] |= 1 << u
    for clique in problem.cliques:
        everyone = mask_of(clique)
        for job in clique:
            masks[job] |= everyone ^ 1 << job
    return masks


def mask_of(jobs: Iterable[int]) -> int:
    return sum(1 << job for job in jobs)


def jobs_in(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
