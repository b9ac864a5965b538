"""The annealer's kernel: a move changes some keys, and is undone if it costs too much."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.search.orders.costs import (
    BEST_COST,
    BEST_LATENESS,
    COST,
    HEAP,
    LATENESS,
    MOVED,
    OTHER_KEYS,
    QUEUED,
    UNSAVED,
    Costs,
    settle,
)
from sumcolor.engine.search.orders.schedule import (
    AFTER,
    BEFORE,
    JOB,
    JOB_MASK,
    Schedule,
    relink,
)
from sumcolor.engine.search.randomness import NOISE_MASK, below, random_bits
from sumcolor.model.arrays import Floats, Ints

# Of 256 moves, so many take a whole bundle, and so many swap two jobs.
_BUNDLE_MOVES, _SWAPS = 80, 24
# In units of heat, how much of a rise the jobs that are still to be placed may win back.
_SLACK = 4.0


@lean_kernel
def try_moves(
    schedule: Schedule, costs: Costs, noise: Floats, heat: float, steps: int, counter: int
) -> int:
    """Returns the steps done. With a heat of infinity, it only places every job."""
    keys, totals, done = schedule.keys, costs.totals, 0
    while done < steps:
        counter += 4
        if heat == np.inf:
            count, dirty, spare, slack = 0, len(schedule.demands), np.inf, np.inf
            for job in range(dirty):
                costs.scratch[HEAP, job], costs.scratch[QUEUED, job] = job, 1
        else:
            count = _choose(schedule, costs, random_bits(counter), random_bits(counter + 1))
            unit = costs.units[costs.scratch[MOVED, 0]]
            spare = heat * unit * noise[random_bits(counter + 2) & NOISE_MASK]
            dirty, slack = _swap_keys(schedule, costs, count, 1), _SLACK * unit
        accepted, used = settle(schedule, costs, dirty, spare, slack)
        done += used + 110 + 70 * count
        if not accepted:
            _swap_keys(schedule, costs, count, 0)
            continue
        # Copying the keys takes time, so a large problem is looked at only now and then.
        totals[UNSAVED] += used
        if totals[UNSAVED] >= len(keys):
            totals[UNSAVED], cost = 0, totals[COST]
            if costs.floor:
                cost = 0.0
                for finish in costs.finishes:
                    cost = max(cost, finish)
            if (totals[LATENESS], cost) < (totals[BEST_LATENESS], totals[BEST_COST]):
                totals[BEST_LATENESS], totals[BEST_COST] = totals[LATENESS], cost
                for job in range(len(costs.best)):
                    costs.best[job] = keys[job]
    return done


@lean_kernel
def _choose(schedule: Schedule, costs: Costs, choice: int, chance: int) -> int:
    """List some jobs with new keys, and return how many."""
    keys, links, count = schedule.keys, schedule.links, len(schedule.demands)
    moved, other_keys = costs.scratch[MOVED], costs.scratch[OTHER_KEYS]
    moved[0] = other = job = below(choice, count)
    if costs.totals[LATENESS] and choice & 256:  # a late job, if one is near
        for _ in range(30):
            if costs.finishes[job] <= costs.deadlines[job]:
                moved[0] = other = job = job + 1 if job + 1 < count else 0
    rivals = schedule.rival_offsets[job + 1] - schedule.rival_offsets[job]
    pick = below(chance, rivals + 4 * (schedule.own_links[job + 1] - schedule.own_links[job]))
    if pick < rivals:
        other = schedule.rivals[schedule.rival_offsets[job] + pick]
    elif schedule.own_links[job] < schedule.own_links[job + 1]:
        link = schedule.own_links[job] + (pick - rivals) // 4
        side = AFTER if pick & 1 else BEFORE
        for _ in range(1 + (chance >> 12 & 31) // (1 + (chance >> 17 & 31))):
            if links[links[link, side], JOB] < count:
                link = links[link, side]
        other = links[link, JOB]
    if other == job:
        return 0
    past = ((chance & 4095) + 1) * (JOB_MASK + 1)
    key = keys[other] - other + (past if keys[other] > keys[job] else -past)
    terms = costs.job_offsets[job + 1] - costs.job_offsets[job]
    if terms and len(costs.term_jobs) > len(costs.weights) and choice & 255 < _BUNDLE_MOVES:
        term = costs.job_terms[costs.job_offsets[job] + (choice >> 10 & 1023) % terms]
        listed = 0
        for position in range(costs.term_offsets[term], costs.term_offsets[term + 1]):
            member = costs.term_jobs[position]
            if (keys[member] < key) == (keys[job] < key):  # all on the job's side cross with it
                moved[listed], other_keys[listed], listed = member, key + member, listed + 1
        return listed
    if choice & 255 >= 256 - _SWAPS:
        moved[1], other_keys[1] = other, keys[job] - job + other
        other_keys[0] = keys[other] - other + job
        return 2
    other_keys[0] = key + job
    return 1


@lean_kernel
def _swap_keys(schedule: Schedule, costs: Costs, count: int, noting: int) -> int:
    """Give the moved jobs their other keys. With `noting`, list the jobs that this disturbs."""
    keys, links, scratch, dirty = schedule.keys, schedule.links, costs.scratch, 0
    for index in range(count):
        job, new = scratch[MOVED, index], scratch[OTHER_KEYS, index]
        low, high = min(keys[job], new), max(keys[job], new)
        scratch[OTHER_KEYS, index], keys[job] = keys[job], new
        for link in range(schedule.own_links[job], schedule.own_links[job + 1]):
            follower = links[links[link, AFTER], JOB]
            relink(links, keys, link)
            if noting:
                dirty = _note(scratch, dirty, follower)
                dirty = _note(scratch, dirty, links[links[link, AFTER], JOB])
        if noting:
            dirty = _note(scratch, dirty, job)
            for position in range(schedule.rival_offsets[job], schedule.rival_offsets[job + 1]):
                if low < keys[schedule.rivals[position]] < high:
                    dirty = _note(scratch, dirty, schedule.rivals[position])
    return dirty


@lean_kernel
def _note(scratch: Ints, dirty: int, job: int) -> int:
    if scratch[QUEUED, job]:
        return dirty
    scratch[QUEUED, job], scratch[HEAP, dirty] = 1, job
    return dirty + 1
