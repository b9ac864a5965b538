"""First-fit that follows a change of order, in time for its effect and not for the problem.

Colors are intervals, so the demands do not matter. A job sees the colors of its earlier rivals
in small cliques. The jobs of any other resource form a chain in order of key, and each link
holds the colors taken so far, so the size of the resource does not matter either. After keys
change, jobs are placed again in order of key, until the changes die out.

A row holds only a few intervals. A link then forgets its earliest gaps, and a job takes its last
piece whole. The coloring stays proper, and is first-fit's wherever the rows have room.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.search.first_fit import open_windows
from sumcolor.engine.search.orders.rows import (
    END,
    first_difference,
    write_intersection,
    write_union,
)
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# A key is a place in the order, in multiples of PLACE, plus the job, so that none are equal.
JOB_MASK, PLACE = 2**20 - 1, 2**32
_SMALL_CLIQUE = 6
_WIDTH = {True: 16, False: 8}
# The columns of `links`. A link has a row for each level k: the colors of more than k jobs.
JOB, BEFORE, AFTER, ROW, LEVELS = range(5)


class Schedule(NamedTuple):
    """Row j of `table` starts at `rows[j]`, and holds job j's colors; the links' rows follow.

    Job j has the links from `own_links[j]` to `own_links[j + 1]`. The two ends of each chain
    are links of the jobs n and n + 1, which stand before and after all others.
    """

    demands: Ints
    preemptive: bool
    windows: Ints
    opens: Ints
    closes: Ints
    rival_offsets: Ints
    rivals: Ints
    own_links: Ints
    links: Ints
    keys: Ints
    width: int
    table: Ints
    rows: Ints
    cursors: Ints


def table_size(problem: Problem) -> int:
    """Roughly the number of integers in a schedule."""
    sizes, chained = problem.resources.sizes, _chained(problem)
    rows = problem.job_count + int((sizes[chained] + 2) @ problem.capacities[chained])
    return 2 * _WIDTH[problem.preemptive] * rows + _SMALL_CLIQUE * int(sizes[~chained].sum())


def new_schedule(problem: Problem) -> Schedule:
    """Give it an order with `reorder`."""
    count, chained, allowed = problem.job_count, _chained(problem), open_windows(problem)
    rivals = problem.resources.select(np.flatnonzero(~chained)).sharing(count)
    chains = problem.resources.select(np.flatnonzero(chained))
    own, capacities = chains.transposed(count), problem.capacities[chained]
    ends = np.arange(len(chains))
    links = np.zeros((len(own.members) + 2 * len(chains), 6), dtype=np.int64)
    links[:, JOB] = np.concatenate([own.owners, 0 * ends + count, 0 * ends + count + 1])
    links[:, -1] = np.concatenate([own.members, ends, ends])
    links[:, LEVELS] = capacities[links[:, -1]]
    first_rows = count + offsets_of(links[:, LEVELS])
    links[:, ROW], width = first_rows[:-1], _WIDTH[problem.preemptive]
    return Schedule(
        problem.demands, problem.preemptive, allowed.offsets, allowed.lows, allowed.highs,
        rivals.offsets, rivals.members, own.offsets, links, np.zeros(count + 2, dtype=np.int64),
        width, np.full(2 * width * (first_rows[-1] + 3), END),
        ints(2 * width * np.arange(first_rows[-1])),
        np.zeros(int((rivals.sizes + own.sizes).max()), dtype=np.int64),
    )  # fmt: skip


def _chained(problem: Problem) -> np.typing.NDArray[np.bool_]:
    return (problem.resources.sizes > _SMALL_CLIQUE) | (problem.capacities > 1)


def spread_keys(schedule: Schedule, order: Ints) -> None:
    schedule.keys[order] = np.arange(len(order)) * PLACE + order
    schedule.keys[-2:] = -(2**62), 2**62


def reorder(schedule: Schedule, order: Ints) -> None:
    """Start again from this order. Every job must then be placed."""
    spread_keys(schedule, order)
    links = schedule.links
    along = np.lexsort((schedule.keys[links[:, JOB]], links[:, -1]))
    links[along[1:], BEFORE], links[along[:-1], AFTER] = along[:-1], along[1:]
    schedule.table[:] = END


def coloring_of(schedule: Schedule) -> Coloring:
    count, width = len(schedule.demands), schedule.width
    rows = schedule.table.reshape(-1, width)[schedule.rows[:count] // width]
    used = np.logical_and.accumulate(rows[:, ::2] != END, axis=1)
    return Coloring(offsets_of(used.sum(axis=1)), rows[:, ::2][used], rows[:, 1::2][used])


@lean_kernel
def relink(links: Ints, keys: Ints, link: int) -> None:
    """Move a link along its chain, to where its job's new key belongs."""
    key, before, after = keys[links[link, JOB]], links[link, BEFORE], links[link, AFTER]
    links[before, AFTER], links[after, BEFORE] = after, before
    while keys[links[before, JOB]] > key:
        before, after = links[before, BEFORE], before
    while keys[links[after, JOB]] < key:
        before, after = after, links[after, AFTER]
    links[before, AFTER] = links[after, BEFORE] = link
    links[link, BEFORE], links[link, AFTER] = before, after


@lean_kernel
def place(schedule: Schedule, job: int) -> tuple[int, int]:
    """Write the job's lowest free colors to its other slot. Returns the last, and the steps."""
    table, rows, cursors, links = schedule.table, schedule.rows, schedule.cursors, schedule.links
    seen, keys = 0, schedule.keys
    for position in range(schedule.rival_offsets[job], schedule.rival_offsets[job + 1]):
        rival = np.uint64(schedule.rivals[position])
        cursors[seen] = rows[rival]
        seen += keys[rival] < keys[job]
    for link in range(schedule.own_links[job], schedule.own_links[job + 1]):
        cursors[seen] = rows[links[links[link, BEFORE], ROW] + links[link, LEVELS] - 1]
        seen += 1
    out, window, left = rows[job] ^ schedule.width, schedule.windows[job], schedule.demands[job]
    last_piece, color, steps = out + (schedule.width - 4) * schedule.preemptive, 1, 0
    while left:
        while schedule.closes[window] < color:
            window += 1
        color = free = max(color, schedule.opens[window])
        end = schedule.closes[window] + 1
        for index in range(seen):
            at = cursors[index]
            while table[np.uint64(at + 1)] < free:
                at += 2
            cursors[index], low = at, table[np.uint64(at)]
            free = table[np.uint64(at + 1)] + 1 if low <= free else free
            end = min(end, low)
        steps += seen + 2
        if free == color and (out < last_piece or end - color >= left):
            length = min(left, end - color)
            table[out], table[out + 1] = color, color + length - 1
            out, left = out + 2, left - length
        color = end if free == color else free
    table[out] = table[out + 1] = END
    return table[out - 1], steps


@lean_kernel
def extend(links: Ints, table: Ints, rows: Ints, width: int, link: int, level: int) -> bool:
    """Write a link's level, with its job's colors, to the other slot. Says if that differs."""
    earlier, row = links[links[link, BEFORE], ROW] + level, rows[links[link, ROW] + level]
    added, scratch = rows[links[link, JOB]], len(table) - 6 * width
    if level:
        write_intersection(table, rows[earlier - 1], added, scratch + 4 * width)
        added = scratch + 4 * width
    write_union(table, rows[earlier], added, scratch, row ^ width, width)
    return first_difference(table, row, row ^ width) != END
