"""Annealing over single colors, for jobs that may be interrupted and have small demands.

A job trades one of its colors for another, and the jobs that this displaces trade the same two
colors the other way: a Kempe chain. This reaches colorings that no first-fit order gives.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import Heat, between, cooling, count_steps, fitting, random_heat
from sumcolor.engine.search.memory import BRIEF, first_coloring
from sumcolor.engine.search.priorities import rough_weights
from sumcolor.engine.search.randomness import NOISE, NOISE_MASK, below, new_counter, random_bits
from sumcolor.engine.structure.neighbors import neighbors_fit, rivals_of
from sumcolor.model.arrays import Floats, Ints, block_positions, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_DEMAND, _MOST_CELLS, _SPARE_COLORS = 50, 10_000_000, 4
_LONGEST_CHAIN = 24
_REHEAT = (0.12, 1.0)
_BARRED = -2


class _Slots(NamedTuple):
    """Job j's colors are `colors[first[j]:first[j + 1]]`, in any order, and count from 0.

    `places[j, c]` is where c stands there; −1 if j lacks it, and −2 if j may not have it.
    `blockers[j, c]` is the sum of n + u over j's rivals u that have c. `users[s, c]` counts the
    jobs of set s that have c, where the sets are the terms, and then the limited bundles.
    """

    first: Ints
    colors: Ints
    places: Ints
    rival_offsets: Ints
    rivals: Ints
    blockers: Ints
    set_offsets: Ints
    set_jobs: Ints
    job_offsets: Ints
    job_sets: Ints
    users: Ints
    capacities: Ints
    weights: Floats
    sums_colors: bool
    ends: Ints
    chain: Ints
    in_chain: Ints
    best: Ints
    gains: Floats


def why_not(problem: Problem) -> str | None:
    if problem.demands.max() > _MOST_DEMAND:
        return f"it needs demands of at most {_MOST_DEMAND}"
    return None if neighbors_fit(problem) else "its conflicts are too many to list"


def solve(task: Task, work: float = BRIEF, heat: Heat | None = None) -> float:
    """A heat of 1 is the cost of delaying a usual term by one color.

    With a `heat`, this is a run from the first coloring. Without, the best one is reheated.
    """
    start = task.incumbent.known_coloring if heat is None else first_coloring(task)
    slots, heat = _slots(task, start), heat or random_heat(task, _REHEAT)
    for steps, progress in cooling(task, work):
        moves = fitting(_try_moves, task)
        count_steps(task, moves(slots, NOISE, between(*heat, progress), steps, new_counter(task)))
    problem, colors = task.problem, slots.best + 1
    jobs = np.repeat(np.arange(problem.job_count), problem.demands)
    coloring = Coloring.from_pieces(problem.job_count, jobs, colors, colors)
    task.incumbent.offer(coloring, "search (Kempe chains)")
    return problem.cost(coloring)


def _slots(task: Task, coloring: Coloring) -> _Slots:
    problem, count = task.problem, task.problem.job_count
    rivals, width = rivals_of(problem), int(coloring.highs.max()) + _SPARE_COLORS
    sets = problem.terms + problem.bundles.select(problem.limited_bundles)
    if (count + len(sets)) * width + int(rivals.sizes @ problem.demands) > _MOST_CELLS:
        raise TooLargeError("its tables would not fit")
    job_sets, allowed = sets.transposed(count), problem.allowed.between(1, width)
    jobs, colors = _spelled_out(coloring)
    places = np.full((count, width), _BARRED)
    places[_spelled_out(allowed)] = -1
    places[jobs, colors] = np.arange(len(colors))
    blockers = np.zeros((count, width), dtype=np.int64)
    users = np.zeros((len(sets), width), dtype=np.int64)
    met, within = rivals.select(jobs), job_sets.select(jobs)
    np.add.at(blockers, (met.members, colors[met.owners]), count + jobs[met.owners])
    np.add.at(users, (within.members, colors[within.owners]), 1)
    task.budget.spend(3e-4 + ARRAY_STEP * (3 * len(met.members) + places.size / 2))
    weights = rough_weights(problem)
    return _Slots(
        offsets_of(problem.demands), colors, places, rivals.offsets, rivals.members, blockers,
        sets.offsets, sets.members, job_sets.offsets, job_sets.members, users,
        problem.concurrency[problem.limited_bundles], weights / max(weights.mean(), 1e-300),
        problem.objective == "color-sum", problem.terms.maxima(coloring.finish_times) - 1,
        np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64), colors.copy(),
        np.zeros(2),
    )  # fmt: skip


def _spelled_out(coloring: Coloring) -> tuple[Ints, Ints]:
    lengths = coloring.highs - coloring.lows + 1
    return ints(np.repeat(coloring.owners, lengths)), block_positions(coloring.lows - 1, lengths)


@lean_kernel
def _try_moves(slots: _Slots, noise: Floats, heat: float, steps: int, counter: int) -> int:
    """`gains` is what has been won so far, and the most."""
    places, chain, (count, width), done = slots.places, slots.chain, slots.places.shape, 0
    while done < steps:
        counter, done = counter + 2, done + 45
        choice, chance = random_bits(counter), random_bits(counter + 1)
        job = below(choice, count)
        first, reach = slots.first[job], width
        one = slots.colors[first + (choice >> 8 & 0xFFFF) % (slots.first[job + 1] - first)]
        if slots.job_offsets[job] < slots.job_offsets[job + 1] and choice & 14:
            term = slots.job_sets[slots.job_offsets[job]]
            if term < len(slots.ends):
                reach = min(width, slots.ends[term] + 3)
                one = slots.ends[term] if choice & 1 and places[job, slots.ends[term]] >= 0 else one
        other = below(chance, reach)
        if places[job, other] != -1:
            continue
        spare = heat * noise[chance & NOISE_MASK]
        size, rise = _grow_chain(slots, job, one, other, chance >> 12, spare)
        done += 90 * size
        for index in range(size):
            job = chain[index]
            source, target = (one, other) if places[job, one] >= 0 else (other, one)
            slots.in_chain[job] = 0
            if rise > spare:
                _book(slots, job, target, source)
                continue
            slots.colors[places[job, source]] = target
            places[job, target], places[job, source] = places[job, source], -1
            for position in range(slots.rival_offsets[job], slots.rival_offsets[job + 1]):
                slots.blockers[slots.rivals[position], source] -= count + job
                slots.blockers[slots.rivals[position], target] += count + job
            done += 2 * (slots.rival_offsets[job + 1] - slots.rival_offsets[job])
        if rise <= spare:
            slots.gains[0] -= rise
            if slots.gains[0] > slots.gains[1] + 1e-9:
                slots.gains[1], done = slots.gains[0], done + len(slots.best) // 4
                for place in range(len(slots.best)):
                    slots.best[place] = slots.colors[place]
    return done


@lean_kernel
def _grow_chain(
    slots: _Slots, job: int, one: int, other: int, bits: int, spare: float
) -> tuple[int, float]:
    """List and book the jobs that must trade. Returns their number, and the rise in cost."""
    places, chain, in_chain, count = slots.places, slots.chain, slots.in_chain, len(slots.chain)
    chain[0], in_chain[job], size, head = job, 1, 1, 0
    rise = _book(slots, job, one, other)
    while head < size:
        job, head = chain[head], head + 1
        source, target = (one, other) if places[job, one] >= 0 else (other, one)
        if size > _LONGEST_CHAIN or places[job, target] == _BARRED:
            return size, np.inf
        blockers = slots.blockers[job, target]
        first, last = slots.rival_offsets[job], slots.rival_offsets[job + 1]
        for position in range(first, last if blockers >= 2 * count else first + (blockers > 0)):
            rival = slots.rivals[position] if blockers >= 2 * count else blockers - count
            if places[rival, target] >= 0 and not in_chain[rival]:
                chain[size], in_chain[rival], size = rival, 1, size + 1
                rise += _book(slots, rival, target, source)
        for entry in range(slots.job_offsets[job], slots.job_offsets[job + 1]):
            limit = slots.job_sets[entry]
            capacity = (
                slots.capacities[limit - len(slots.ends)] if limit >= len(slots.ends) else count
            )
            first, members = (
                slots.set_offsets[limit],
                slots.set_offsets[limit + 1] - slots.set_offsets[limit],
            )
            for turn in range(members if slots.users[limit, target] > capacity else 0):
                member = slots.set_jobs[first + (bits + turn) % members]
                if places[member, target] >= 0 > places[member, source] and not in_chain[member]:
                    chain[size], in_chain[member], size = member, 1, size + 1
                    rise += _book(slots, member, target, source)
                    break
    return size, rise


@lean_kernel
def _book(slots: _Slots, job: int, source: int, target: int) -> float:
    """Count the trade in the job's sets, and return what it adds to the cost."""
    users, ends, rise = slots.users, slots.ends, 0.0
    for entry in range(slots.job_offsets[job], slots.job_offsets[job + 1]):
        term = slots.job_sets[entry]
        users[term, source] -= 1
        users[term, target] += 1
        if term < len(ends):
            end = max(ends[term], target)
            while users[term, end] == 0:
                end -= 1
            rise += slots.weights[term] * (
                target - source if slots.sums_colors else end - ends[term]
            )
            ends[term] = end
    return rise
