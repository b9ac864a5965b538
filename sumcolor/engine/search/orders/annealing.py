"""Annealing over priority orders. A move shifts the key of one job, or those of a bundle."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.memory import random_of
from sumcolor.engine.search.orders.bitsets import WORD
from sumcolor.engine.search.orders.heap import push
from sumcolor.engine.search.orders.schedule import Rows, Schedule, queue_between, settle, undo
from sumcolor.engine.search.randomness import (
    NOISE,
    NOISE_MASK,
    below,
    new_counter,
    random_bits,
)
from sumcolor.model.arrays import Floats, Ints, Ragged, ints

# Longer schedules are searched with demands scaled down to about this many colors.
_MOST_COLORS = 2000
_MOST_WORDS = 30_000_000
_MAKESPAN_AIM = 0.97
# The entries of `_Costs.totals`.
_NOW, _BEST, _UNSAVED = range(3)


class _Costs(NamedTuple):
    """A term costs its weight times the highest of `floor` and its jobs' values.

    `best` holds the best keys so far. `marks`, `touched` and `proposed` are working space.
    """

    terms: Rows
    job_terms: Rows
    weights: Floats
    floor: int
    totals: Floats
    best: Floats
    values: Ints
    marks: Ints
    touched: Ints
    proposed: Ints


class OrderAnnealer:
    def __init__(self, task: Task) -> None:
        problem, colors = task.problem, int(task.incumbent.known_coloring.finish_times.max())
        self._scale = -(-colors // _MOST_COLORS)
        self._problem = replace(problem, demands=-(-problem.demands // self._scale))
        self._words = int(horizons(self._problem).max()) // WORD + 2
        if problem.job_count * self._words > _MOST_WORDS:
            raise TooLargeError("its bit sets would not fit")

    def anneal(self, task: Task, order: Ints, heat: tuple[float, float], work: float) -> Ints:
        """The best order met. A heat of 1 is the cost of delaying a usual job by its length."""
        schedule = Schedule.empty(self._problem, order, self._words)
        costs, count = self._costs(task, schedule), len(order)
        unit = float(self._problem.demands.mean()) ** (2 if schedule.sums_colors else 1)
        for steps, progress in cooling(task, work):
            temperature = unit * between(*heat, progress)
            moves, counter = fitting(_try_moves, task), new_counter(task)
            count_steps(task, moves(schedule, costs, NOISE, temperature, steps, counter))
            if random_of(task).random() * count < 10_000:  # keeps the keys evenly spread
                schedule.keys[np.argsort(schedule.keys)] = np.arange(count)
        return ints(np.argsort(costs.best))

    def _costs(self, task: Task, schedule: Schedule) -> _Costs:
        """The makespan alone is too flat to climb, so every job pays for passing an aim."""
        problem, floor = self._problem, 0
        terms, weights = problem.terms, problem.term_weights.astype(float)
        if problem.objective == "makespan":
            floor = max(
                1,
                max(task.incumbent.bound, int(_MAKESPAN_AIM * task.incumbent.known_cost))
                // self._scale,
            )
            terms = Ragged.of_rows(ints(np.arange(problem.job_count)).reshape(-1, 1))
            weights = np.ones(problem.job_count)
        return _Costs(
            Rows.of(terms), Rows.of(terms.transposed(problem.job_count)),
            weights / max(weights.mean(), 1e-9), floor, np.array([0, np.inf, problem.job_count]),
            schedule.keys.copy(), *np.zeros((4, len(terms)), dtype=np.int64),
        )  # fmt: skip


@lean_kernel
def _try_moves(
    schedule: Schedule, costs: _Costs, noise: Floats, temperature: float, steps: int, counter: int
) -> int:
    keys, terms, neighbors = schedule.keys, costs.terms, schedule.neighbors
    count, has_bundles = len(keys), len(terms.members) > len(costs.weights)
    schedule.steps[0] = 0
    if schedule.values[0] == 0:
        for job in range(count):
            push(job, job, schedule.heap, schedule.queued, keys)
        _accepts(schedule, costs, settle(schedule, count), np.inf)
    while schedule.steps[0] < steps:
        schedule.steps[0] += 110
        counter += 3
        choice, chance = random_bits(counter), random_bits(counter + 1)
        job = below(choice, count)
        degree, first, last = neighbors.offsets[job + 1] - neighbors.offsets[job], -1, 0
        if has_bundles and choice & 7 == 0:
            term = below(choice, len(costs.weights))
            first, last = terms.offsets[term], terms.offsets[term + 1]
            shift = (last - first) / 2 * (count / (last - first)) ** (chance / 2.0**62)
            shift = shift if choice & 8 else -shift
        elif degree:  # to just past a neighbour
            shift = keys[neighbors.members[neighbors.offsets[job] + below(chance, degree)]]
            shift -= keys[job]
            shift += np.sign(shift) * ((chance & 2**30 - 1) + 1) / 2.0**30
        else:
            continue
        size = 0
        for position in range(first, last):
            keys[job if position < 0 else terms.members[position]] += shift
        for position in range(first, last):
            moved = job if position < 0 else terms.members[position]
            size = push(moved, size, schedule.heap, schedule.queued, keys)
            low, high = keys[moved] - max(shift, 0.0), keys[moved] - min(shift, 0.0)
            size = queue_between(schedule, moved, low, high, size)
        changes = settle(schedule, size)
        spare = temperature * noise[random_bits(counter + 2) & NOISE_MASK]
        if changes and not _accepts(schedule, costs, changes, spare):
            undo(schedule, changes)
            for position in range(first, last):
                keys[job if position < 0 else terms.members[position]] -= shift
    return int(schedule.steps[0])


@lean_kernel
def _accepts(schedule: Schedule, costs: _Costs, changes: int, spare: float) -> bool:
    """Whether the changes raise the cost by at most `spare`. If so, they are booked."""
    terms, job_terms, touched, rise = costs.terms, costs.job_terms, 0, 0.0
    for index in range(changes):
        job = schedule.changed[index]
        for entry in range(job_terms.offsets[job], job_terms.offsets[job + 1]):
            term, value = job_terms.members[entry], costs.floor
            if not costs.marks[term]:
                for position in range(terms.offsets[term], terms.offsets[term + 1]):
                    value = max(value, schedule.values[terms.members[position]])
                rise += costs.weights[term] * (value - costs.values[term])
                costs.marks[term], costs.touched[touched], costs.proposed[touched] = 1, term, value
                touched += 1
    for index in range(touched):
        costs.marks[costs.touched[index]] = 0
        if rise <= spare:
            costs.values[costs.touched[index]] = costs.proposed[index]
    if rise <= spare:
        costs.totals[_NOW] += rise
        _keep_if_best(schedule, costs)
    return rise <= spare


@lean_kernel
def _keep_if_best(schedule: Schedule, costs: _Costs) -> None:
    """Copying the keys takes time, so a large problem is looked at only now and then."""
    count, score = len(costs.best), costs.totals[_NOW]
    costs.totals[_UNSAVED] += 1
    if costs.totals[_UNSAVED] * 256 < count:
        return
    costs.totals[_UNSAVED] = 0
    if costs.floor:
        score = 0.0
        for job in range(count):
            score = max(score, schedule.values[job])
    if score < costs.totals[_BEST]:
        costs.totals[_BEST] = score
        for job in range(count):
            costs.best[job] = schedule.keys[job]
