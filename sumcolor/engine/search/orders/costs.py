"""What a change of order costs: its jobs are placed again, and then kept or taken back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.search.orders.heap import pop, push
from sumcolor.engine.search.orders.rows import END, first_difference
from sumcolor.engine.search.orders.schedule import (
    AFTER,
    JOB,
    JOB_MASK,
    LEVELS,
    ROW,
    Schedule,
    extend,
    place,
)
from sumcolor.model.arrays import Floats, Ints

# The entries of `Costs.totals`: the cost and the total lateness, now and of the best keys; and
# the steps since the best keys were looked for.
COST, LATENESS, BEST_COST, BEST_LATENESS, UNSAVED = range(5)
# The rows of `Costs.scratch`.
HEAP, QUEUED, MOVED, OTHER_KEYS, TOUCHED, MARKED, OLD_FINISH = range(7)


class Costs(NamedTuple):
    """A term costs its weight times the highest of `floor` and its jobs' values.

    A job's value is its last color, or the sum of its colors. `units` scales each job's heat.
    """

    term_offsets: Ints
    term_jobs: Ints
    job_offsets: Ints
    job_terms: Ints
    weights: Floats
    floor: int
    sums_colors: bool
    deadlines: Ints
    price: float
    units: Floats
    finishes: Ints
    values: Floats
    proposed: Floats
    totals: Floats
    best: Ints
    scratch: Ints
    flipped: Ints


@lean_kernel
def settle(
    schedule: Schedule, costs: Costs, size: int, spare: float, slack: float
) -> tuple[bool, int]:
    """Place the disturbed jobs. Keep that if the cost rises by at most `spare`; count the steps.

    Later jobs seldom win back more than `slack`, so a larger rise on the way ends the move.
    """
    keys, links, table, rows = schedule.keys, schedule.links, schedule.table, schedule.rows
    scratch, width, finishes, flipped = costs.scratch, schedule.width, costs.finishes, costs.flipped
    heap, queued, price = scratch[HEAP], scratch[QUEUED], costs.price
    for index in range(size):
        push(heap, index, keys[heap[index]])
    rise, lateness, flips, touched, steps = 0.0, 0.0, 0, 0, 0
    while size and rise + price * lateness <= spare + slack:
        job = pop(heap, size) & JOB_MASK
        size, queued[job] = size - 1, 0
        finish, probes = place(schedule, job)
        steps += 90 + 7 * probes
        changed_from = first_difference(table, rows[job], rows[job] ^ width)
        if changed_from != END:
            rows[job] ^= width
            flipped[flips], flips = job, flips + 1
            lateness += max(finish - costs.deadlines[job], 0)
            lateness -= max(finishes[job] - costs.deadlines[job], 0)
            scratch[OLD_FINISH, job], finishes[job] = finishes[job], finish
            value = _color_sum(table, rows[job]) if costs.sums_colors else max(finish, costs.floor)
            for entry in range(costs.job_offsets[job], costs.job_offsets[job + 1]):
                term = costs.job_terms[entry]
                if not scratch[MARKED, term]:
                    scratch[MARKED, term], scratch[TOUCHED, touched] = 1, term
                    costs.proposed[term], touched = costs.values[term], touched + 1
                alone = costs.term_offsets[term + 1] - costs.term_offsets[term] == 1
                if alone or value > costs.proposed[term]:
                    rise += costs.weights[term] * (value - costs.proposed[term])
                    costs.proposed[term] = value
            for position in range(schedule.rival_offsets[job], schedule.rival_offsets[job + 1]):
                rival, steps = np.uint64(schedule.rivals[position]), steps + 6
                if (
                    (keys[rival] > keys[job])
                    & (finishes[rival] >= changed_from)
                    & (queued[rival] == 0)
                ):
                    push(heap, size, keys[rival])
                    size, queued[rival] = size + 1, 1
        for link in range(schedule.own_links[job], schedule.own_links[job + 1]):
            follower = links[links[link, AFTER], JOB]
            for level in range(links[link, LEVELS]):
                steps += 110
                if extend(links, table, rows, width, link, level):
                    rows[links[link, ROW] + level] ^= width
                    flipped[flips], flips = links[link, ROW] + level, flips + 1
                    if not queued[follower]:
                        push(heap, size, keys[follower])
                        size, queued[follower] = size + 1, 1
    for index in range(touched):
        term = scratch[TOUCHED, index]
        first, last, highest = costs.term_offsets[term], costs.term_offsets[term + 1], costs.floor
        if size == 0 and last - first > 1:
            for position in range(first, last):
                highest = max(highest, finishes[costs.term_jobs[position]])
            rise += costs.weights[term] * (highest - costs.proposed[term])
            costs.proposed[term], steps = highest, steps + last - first
    accepted = size == 0 and rise + price * lateness <= spare
    for index in range(size):
        queued[heap[index] & JOB_MASK] = 0
    for index in range(touched):
        term = scratch[TOUCHED, index]
        scratch[MARKED, term] = 0
        if accepted:
            costs.values[term] = costs.proposed[term]
    if accepted:
        costs.totals[COST] += rise
        costs.totals[LATENESS] += lateness
    for index in range(0 if accepted else flips):
        rows[flipped[index]] ^= width
        if flipped[index] < len(finishes):
            finishes[flipped[index]] = scratch[OLD_FINISH, flipped[index]]
    return accepted, steps


@lean_kernel
def _color_sum(table: Ints, row: int) -> float:
    total = 0.0
    while table[row] != END:
        total += (table[row + 1] - table[row] + 1.0) * (0.5 * table[row] + 0.5 * table[row + 1])
        row += 2
    return total
