"""First-fit on lists of intervals, so that its time does not follow the size of the demands.

All lists live in one `pool` of pairs, sorted by first entry. Row `i` of `lists` is where
list `i` starts, its size and its room. List `r` holds the intervals in which resource `r` is
full. A resource with a capacity above 1 has a second list, of (color, load from there on).
The last row of `lists` marks the pool's first unused place.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_START, _SIZE, _ROOM = 0, 1, 2
_NEVER = 2**62


def interval_fit(problem: Problem, order: Ints) -> Coloring:
    memberships, scale = problem.job_resources, 2
    place_all = place_in_order.for_steps(40 * len(memberships.members))
    while True:
        lists, pool, pieces = workspace(problem, scale)
        count = place_all(
            order, problem.demands, problem.preemptive, memberships.offsets, memberships.members,
            problem.capacities, lists, pool, pieces,
        )  # fmt: skip
        if count >= 0:
            return Coloring.from_pieces(problem.job_count, *pieces[:count].T)
        scale *= 4


def workspace(problem: Problem, scale: int) -> tuple[Ints, Ints, Ints]:
    """The lists, the pool and the output, with room for about `scale` intervals per job."""
    return (
        np.empty((2 * len(problem.resources) + 1, 3), dtype=np.int64),
        np.empty((2 * scale * len(problem.resources.members) + 8, 2), dtype=np.int64),
        np.empty((scale * problem.job_count, 3), dtype=np.int64),
    )


@kernel
def place_in_order(
    order: Ints, demands: Ints, preemptive: bool, offsets: Ints, resources: Ints,
    capacities: Ints, lists: Ints, pool: Ints, pieces: Ints,
) -> int:  # fmt: skip
    """Fill `pieces` with rows (job, low, high) and count them; −1 if the room ran out."""
    for row in range(len(lists)):
        lists[row, _START] = lists[row, _SIZE] = lists[row, _ROOM] = 0
    count = 0
    for job in order:
        first, left, color = count, demands[job], 1
        while left:
            color, end = _next_gap(color, offsets[job], offsets[job + 1], resources, lists, pool)
            if preemptive or end - color >= left:
                if count == len(pieces):
                    return -1
                length = min(left, end - color)
                pieces[count, 0], pieces[count, 1], pieces[count, 2] = (
                    job,
                    color,
                    color + length - 1,
                )
                count += 1
                left -= length
            color = end
        for position in range(offsets[job], offsets[job + 1]):
            resource = resources[position]
            for piece in range(first, count):
                low, high = pieces[piece, 1], pieces[piece, 2]
                if capacities[resource] == 1:
                    fits = _fill(resource, low, high, lists, pool)
                else:
                    fits = _load(resource, low, high, capacities, lists, pool)
                if not fits:
                    return -1
    return count


@kernel
def _next_gap(
    color: int, first: int, last: int, resources: Ints, lists: Ints, pool: Ints
) -> tuple[int, int]:
    """The first color from `color` on that no resource blocks, and the next blocked one."""
    end, agreeing, position = _NEVER, 0, first
    while agreeing < last - first:
        resource = resources[position]
        start, after = lists[resource, _START], _first_above(resource, color, lists, pool)
        if after > start and pool[after - 1, 1] >= color:
            color, end, agreeing = pool[after - 1, 1] + 1, _NEVER, 0
        if after < start + lists[resource, _SIZE]:
            end = min(end, pool[after, 0])
        agreeing += 1
        position = position + 1 if position + 1 < last else first
    return color, end


@kernel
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


@kernel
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


@kernel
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


@kernel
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
