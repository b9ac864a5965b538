"""Demands of 1: branch and bound over color classes, from color 1 upward.

A color costs the weight of all jobs that are still uncolored when its turn comes. Some optimum
takes a maximal independent set of those jobs for each color, since moving a job down never
costs more or adds a color. In every optimum the classes get lighter, or two could be swapped.
The sets are listed as by Bron and Kerbosch, with a pivot.

Colorings are compared by cost and then by their number of colors. So the result has as many
colors as the graph's strength, and with weights of 0 as many as its chromatic number.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sumcolor.engine.core.kernel import INTERPRETED_STEPS, kernel
from sumcolor.engine.exact.tiny.masks import jobs_in
from sumcolor.model.arrays import ints

MOST_JOBS = 62
# Keeps every score within 64 bits.
MOST_WEIGHT = 2**40
# A score is the cost times this, plus the number of colors.
_PER_COST = 64
_UNREACHED = 2**62
# The powers of 2 below 2^66 differ modulo 67, so a job's bit finds its place in a short table.
_PLACES = 67
_PLACE_OF_JOB = [(1 << job) % _PLACES for job in range(MOST_JOBS)]

_steps_so_far = 0


def best_colors(
    conflicts: Sequence[int], weights: Sequence[int], most_steps: int, may_compile: bool = False
) -> list[int] | None:
    """Each job's color in an optimum with the fewest colors; None after `most_steps`.

    With `may_compile`, the search is compiled once interpreting it has taken as long as that.
    """
    global _steps_so_far
    tables = [[0] * _PLACES for _ in range(3)]
    for place, mask, weight in zip(_PLACE_OF_JOB, conflicts, weights, strict=False):
        tables[0][place], tables[1][place] = mask, weight
    everyone, steps = (1 << len(conflicts)) - 1, most_steps + 1
    patience = min(most_steps, INTERPRETED_STEPS - _steps_so_far) if may_compile else most_steps
    if patience > 0:
        steps = _search(everyone, sum(weights), patience, *tables)
        _steps_so_far += steps * may_compile
    if steps > patience < most_steps:
        arrays = ints(tables)
        steps = _search.compiled(everyone, sum(weights), most_steps, *arrays)
        tables[2] = arrays[2].tolist()
    if steps > most_steps:
        return None
    colors = [1] * len(conflicts)
    for left in tables[2]:
        if not left:
            break
        for job in jobs_in(left):
            colors[job] += 1
    return colors


@kernel
def _search(
    everyone: int, total: int, most_steps: int, conflicts: Any, weights: Any, best_left: Any
) -> int:
    """Leave in `best_left[c]` the jobs with a color above c + 1. Returns the steps taken.

    A node is a class under way: `free` may still join it, and `barred` were passed over.
    `ahead` is the weight of the class and of all later ones, and `cap` that of the one before.
    """
    best, steps, path = _UNREACHED, 0, [0] * _PLACES
    reached = {everyone: 0}
    stack = [(everyone, everyone, 0, 0, total, total, total * _PER_COST + 1, 0)]
    while stack and steps <= most_steps:
        left, free, barred, taken, ahead, cap, score, bound = stack.pop()
        steps += 1
        if bound >= best:
            continue
        if free:
            pivot = barred & -barred if barred else free & -free
            choices = free & (conflicts[pivot % _PLACES] | pivot)
            # The last one pushed is tried first, with nothing passed over.
            while choices:
                job = choices & -choices
                choices ^= job
                apart = ~(conflicts[job % _PLACES] | job)
                weight = taken + weights[job % _PLACES]
                if weight <= cap:
                    still, passed = free & ~choices & apart, (barred | choices) & apart
                    stack.append((left ^ job, still, passed, weight, ahead, cap, score, bound))
            continue
        if barred or taken == 0 < ahead:
            continue
        path[score % _PER_COST - 1] = left
        if not left:
            if score < best:
                best = score
                for color in range(score % _PER_COST):
                    best_left[color] = path[color]
            continue
        ahead -= taken
        score += ahead * _PER_COST + 1
        full = ahead // taken if taken else 0
        bound = score + (full * ahead - taken * full * (full + 1) // 2) * _PER_COST
        if bound >= best or (left in reached and reached[left] <= score):
            continue
        reached[left] = score
        # In a partition into cliques, each job waits for the earlier ones of its own.
        waiting, longest, uncovered = 0, 0, left
        while uncovered:
            fitting, before, lightest = uncovered, 0, total
            while fitting:
                job = fitting & -fitting
                uncovered ^= job
                fitting &= conflicts[job % _PLACES]
                lightest = min(lightest, weights[job % _PLACES])
                waiting += before * lightest
                before += 1
            longest = max(longest, before)
            steps += 1
        bound = max(bound, score + waiting * _PER_COST) + longest - 1
        # Classes that weigh nothing can come in any order, so the next has the first job.
        first = 0 if ahead else left & -left
        free = left & ~(conflicts[first % _PLACES] | first)
        stack.append((left ^ first, free, 0, 0, ahead, taken, score, bound))
    return steps
