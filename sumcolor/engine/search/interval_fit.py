"""First-fit on lists of intervals, so that its time does not follow the size of the demands.

All lists live in one `pool` of pairs, sorted by first entry. Row `i` of `lists` is where
list `i` starts, its size and its room. List `r` holds the intervals in which resource `r` is
full. A resource with a capacity above 1 has a second list, of (color, load from there on).
The last row of `lists` marks the pool's first unused place.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import compiler_loaded, lean_kernel
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

_START, _SIZE, _ROOM = 0, 1, 2
# A job that is out of probes goes on among this many last intervals of its resources.
_TAIL = 40


def interval_fit(
    problem: Problem, order: Ints, allowed: Coloring, probes: int = NEVER
) -> tuple[Coloring, int]:
    """The coloring, and the gaps looked at. Each job's `allowed` colors must have no end.

    A job may look at `probes` gaps and those that earlier jobs left over, before it skips ahead.
    """
    memberships, scale = problem.job_resources, 2
    sizes = problem.resources.sizes
    steps = 60 * len(memberships.members) + int(sizes @ sizes) / 4
    # Once numba is loaded, compiled code is at hand much sooner.
    place_all = _place_in_order.for_steps(steps * (30 if compiler_loaded() else 1))
    cursors = np.empty(int(memberships.sizes.max(initial=0)), dtype=np.int64)
    while True:
        lists = np.zeros((2 * len(problem.resources) + 1, 3), dtype=np.int64)
        pool = np.empty((2 * scale * len(memberships.members) + 8, 2), dtype=np.int64)
        pieces = np.empty((2, scale * len(order)), dtype=np.int64)
        counts = np.zeros(len(order), dtype=np.int64)
        looked_at = place_all(
            order, problem.demands, problem.preemptive, memberships.offsets, memberships.members,
            problem.capacities, allowed.offsets, allowed.lows, allowed.highs, probes, lists, pool,
            cursors, pieces, counts,
        )  # fmt: skip
        if looked_at >= 0:
            places = np.empty_like(order)
            places[order] = np.arange(len(order))
            in_order = Coloring(offsets_of(counts), *pieces[:, : counts.sum()])
            return in_order.select(ints(places)), int(looked_at)
        scale *= 4


@lean_kernel
def _place_in_order(
    order: Ints, demands: Ints, preemptive: bool, offsets: Ints, resources: Ints,
    capacities: Ints, windows: Ints, opens: Ints, closes: Ints, probes: int, lists: Ints,
    pool: Ints, cursors: Ints, pieces: Ints, counts: Ints,
) -> int:  # fmt: skip
    """Fill `pieces` with lows and highs, `counts[i]` for `order[i]`. −1 if the room ran out."""
    count = looked_at = credit = 0
    for place in range(len(order)):
        job = order[place]
        own, window = resources[offsets[job] : offsets[job + 1]], windows[job]
        first, left, color, credit = count, demands[job], 1, min(max(credit, 0), NEVER - probes)
        credit += probes
        for index in range(len(own)):
            cursors[index] = lists[own[index], _START]
        while left:
            while closes[window] < color:
                window += 1
            color = free = max(color, opens[window])
            end = closes[window] + 1
            for index in range(len(own)):
                stop = lists[own[index], _START] + lists[own[index], _SIZE]
                if credit == 0 and stop - cursors[index] > _TAIL:
                    free = max(free, pool[stop - _TAIL, 0])
                at = cursors[index]
                if at + 8 < stop and pool[at + 8, 1] < free:
                    at = _first_above(own[index], free, lists, pool) - 1
                while at < stop and pool[at, 1] < free:
                    at += 1
                cursors[index] = at
                if at < stop and pool[at, 0] <= free:
                    free = pool[at, 1] + 1
                elif at < stop:
                    end = min(end, pool[at, 0])
            looked_at, credit = looked_at + 1, credit - 1
            if free == color and (preemptive or end - color >= left):
                if count == pieces.shape[1]:
                    return -1
                length = min(left, end - color)
                pieces[0, count], pieces[1, count] = color, color + length - 1
                count, left = count + 1, left - length
            color = end if free == color else free
        counts[place] = count - first
        for resource in own:
            for piece in range(first, count):
                low, high = pieces[0, piece], pieces[1, piece]
                if capacities[resource] == 1:
                    fits = _fill(resource, low, high, lists, pool)
                else:
                    fits = _load(resource, low, high, capacities, lists, pool)
                if not fits:
                    return -1
    return looked_at


@lean_kernel
def _first_above(row: int, color: int, lists: Ints, pool: Ints) -> int:
    low: int = lists[row, _START]
    high = low + lists[row, _SIZE]
    while low < high:
        middle = (low + high) >> 1
        if pool[middle, 0] <= color:
            low = middle + 1
        else:
            high = middle
    return low


@lean_kernel
def _fill(row: int, low: int, high: int, lists: Ints, pool: Ints) -> bool:
    after = _first_above(row, low, lists, pool)
    end = lists[row, _START] + lists[row, _SIZE]
    joins_left = after > lists[row, _START] and pool[after - 1, 1] == low - 1
    joins_right = after < end and pool[after, 0] == high + 1
    if joins_left and joins_right:
        pool[after - 1, 1] = pool[after, 1]
        for place in range(after, end - 1):
            pool[place, 0], pool[place, 1] = pool[place + 1, 0], pool[place + 1, 1]
        lists[row, _SIZE] -= 1
    elif joins_left:
        pool[after - 1, 1] = high
    elif joins_right:
        pool[after, 0] = low
    else:
        return _insert(row, after - lists[row, _START], low, high, lists, pool)
    return True


@lean_kernel
def _load(resource: int, low: int, high: int, capacities: Ints, lists: Ints, pool: Ints) -> bool:
    row = len(capacities) + resource
    for color in (low, high + 1):
        after = _first_above(row, color, lists, pool)
        index = after - lists[row, _START]
        if index == 0 or pool[after - 1, 0] < color:
            load = pool[after - 1, 1] if index else 0
            if not _insert(row, index, color, load, lists, pool):
                return False
    step = _first_above(row, low, lists, pool) - 1
    while pool[step, 0] <= high:
        pool[step, 1] += 1
        is_full = pool[step, 1] == capacities[resource]
        if is_full and not _fill(resource, pool[step, 0], pool[step + 1, 0] - 1, lists, pool):
            return False
        step += 1
    return True


@lean_kernel
def _insert(row: int, index: int, key: int, value: int, lists: Ints, pool: Ints) -> bool:
    start, size = lists[row, _START], lists[row, _SIZE]
    if size == lists[row, _ROOM]:
        moved, room = lists[-1, _START], 2 * size + 2
        if moved + room > len(pool):
            return False
        for place in range(size):
            pool[moved + place, 0], pool[moved + place, 1] = (
                pool[start + place, 0],
                pool[start + place, 1],
            )
        start = moved
        lists[row, _START], lists[row, _ROOM], lists[-1, _START] = moved, room, moved + room
    for place in range(start + size, start + index, -1):
        pool[place, 0], pool[place, 1] = pool[place - 1, 0], pool[place - 1, 1]
    pool[start + index, 0], pool[start + index, 1] = key, value
    lists[row, _SIZE] += 1
    return True
