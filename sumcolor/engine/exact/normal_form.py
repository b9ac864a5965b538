"""Turning a coloring into a normal one (see `encodings.dominance`) that costs no more."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable

import numpy as np

from sumcolor.encodings.dominance import Rules, permutable
from sumcolor.encodings.horizons import horizons, usable_colors
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.problem import Problem

Colors = list[list[int]]


def normalized(
    problem: Problem, rules: Rules, coloring: Coloring, poll: Callable[[], None]
) -> Coloring:
    if not permutable(problem):
        starts = first_fit(problem, np.argsort(coloring.start_times)).lows.copy()
        for chain in rules.twins:
            starts[chain] = np.sort(starts[chain])
        return Coloring.from_starts(starts, problem.demands)
    colors = [list(ColorSet.from_intervals(intervals)) for intervals in coloring]
    if rules.pinned:
        colors = _renumbered(colors, [color for job in rules.pinned for color in colors[job]])
    colors = _moved_down(problem, colors, poll)
    _order_twins(colors, rules.twins)
    return Coloring.from_colors(colors)


def _renumbered(colors: Colors, first: list[int]) -> Colors:
    """The colors `first` become 1, 2, 3, …, and the others follow in their order."""
    rest = sorted({color for own in colors for color in own} - set(first))
    new = {color: number for number, color in enumerate(first + rest, 1)}
    return [sorted(new[color] for color in own) for own in colors]


def _moved_down(problem: Problem, colors: Colors, poll: Callable[[], None]) -> Colors:
    """First-fit, one color of one job at a time from the lowest: none of them moves up.

    Bit k stands for the k-th of the colors that any job has within its horizon.
    """
    usable = usable_colors(problem, horizons(problem))
    names = list(
        ColorSet.from_intervals(zip(usable.lows.tolist(), usable.highs.tolist(), strict=True))
    )
    left = [
        sum(((1 << high - low + 1) - 1) << bisect_left(names, low) for low, high in runs)
        for runs in usable
    ]
    resources_of, capacities = list(problem.job_resources), problem.capacities.tolist()
    full, users = [0] * len(capacities), Counter[tuple[int, int]]()
    moved: Colors = [[] for _ in colors]
    for _, job in sorted((color, job) for job, own in enumerate(colors) for color in own):
        poll()
        free = left[job]
        for resource in resources_of[job]:
            free &= ~full[resource]
        lowest = free & -free
        left[job] &= -2 * lowest
        moved[job].append(color := names[lowest.bit_length() - 1])
        for resource in resources_of[job]:
            if capacities[resource] > 1:
                users[resource, color] += 1
                if users[resource, color] < capacities[resource]:
                    continue
            full[resource] |= lowest
    return moved


def _order_twins(colors: Colors, chains: list[list[int]]) -> None:
    for chain in chains:
        shared = iter(sorted(color for job in chain for color in colors[job]))
        for job in chain:
            colors[job] = [next(shared) for _ in colors[job]]
