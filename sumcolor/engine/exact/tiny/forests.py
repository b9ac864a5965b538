"""Demands of 1 on a forest: the tree program, without the arrays that large trees need."""

from __future__ import annotations

from collections.abc import Sequence

from sumcolor.engine.exact.tiny.masks import jobs_in

Arcs = list[tuple[int, int]]


def rooted(conflicts: Sequence[int]) -> Arcs | None:
    """Each job after its parent, as (job, parent), with -1 above a root. None on a cycle."""
    arcs: Arcs = []
    unseen, edges, at = (1 << len(conflicts)) - 1, sum(map(int.bit_count, conflicts)) // 2, 0
    if edges >= len(conflicts):
        return None
    while unseen:
        if at == len(arcs):
            arcs.append((next(jobs_in(unseen)), -1))
            unseen &= unseen - 1
        parent = arcs[at][0]
        if children := conflicts[parent] & unseen:
            arcs += [(child, parent) for child in jobs_in(children)]
            unseen ^= children
            edges -= children.bit_count()
        at += 1
    return None if edges else arcs


def best_colors(arcs: Arcs, weights: Sequence[int], most: int | None = None) -> list[int]:
    """Each job's color in a cheapest coloring with at most `most` colors, which is 2 or more.

    A job that cannot move down from color c has 2^(c − 1) jobs around it, which limits c.
    """
    palette = range(1, (most or max(2, len(arcs).bit_length())) + 1)
    costs = [[weight * color for color in palette] for weight in weights]
    best, second = [0] * len(arcs), [0] * len(arcs)
    for job, parent in reversed(arcs):
        own = costs[job]
        best[job], second[job] = sorted(range(len(own)), key=own.__getitem__)[:2]
        if parent >= 0:
            # Only differences matter: the parent pays for taking this job's best color.
            costs[parent][best[job]] += own[second[job]] - own[best[job]]
    colors = [0] * len(arcs)
    for job, parent in arcs:
        taken = parent >= 0 and colors[parent] == best[job] + 1
        colors[job] = 1 + (second[job] if taken else best[job])
    return colors
