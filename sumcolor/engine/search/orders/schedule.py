"""First-fit that follows a change of order, in time for its effect and not for the problem.

A job's colors depend only on its neighbours with a lower key. So after keys change, the queued
jobs are placed again in order of key, and each that moves queues its later neighbours.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.search.orders.bitsets import WORD, lowest_colors, lowest_gap
from sumcolor.engine.search.orders.heap import pop, push
from sumcolor.engine.structure.neighbors import neighbors_of, rivals_of
from sumcolor.model.arrays import Floats, Ints, Ragged
from sumcolor.model.problem import Problem


class Rows(NamedTuple):
    """A `Ragged`, as kernels can take it."""

    offsets: Ints
    members: Ints

    @classmethod
    def of(cls, family: Ragged) -> Rows:
        return cls(family.offsets, family.members)


class Schedule(NamedTuple):
    """Row j of `bits` holds job j's colors, in the words from `spans[j, 0]` to `spans[j, 1]`.

    `values[j]` is its highest color, or the sum of its colors. Row n + j of these three holds
    what `undo` restores. The remaining arrays are working space.
    """

    demands: Ints
    preemptive: bool
    sums_colors: bool
    rivals: Rows
    neighbors: Rows
    limits: Rows
    job_limits: Rows
    capacities: Ints
    keys: Floats
    bits: Ints
    spans: Ints
    values: Ints
    heap: Ints
    queued: Ints
    changed: Ints
    blocked: Ints
    taken: Ints
    levels: Ints
    steps: Ints

    @classmethod
    def empty(cls, problem: Problem, order: Ints, words: int) -> Schedule:
        """No job is placed yet. `words` must hold every color that first-fit can reach."""
        count, limits = problem.job_count, problem.bundles.select(problem.limited_bundles)
        capacities = problem.concurrency[problem.limited_bundles]

        def zeros(*shape: int) -> Ints:
            return np.zeros(shape, dtype=np.int64)

        return cls(
            problem.demands, problem.preemptive, problem.objective == "color-sum",
            Rows.of(rivals_of(problem)), Rows.of(neighbors_of(problem)),
            Rows.of(limits), Rows.of(limits.transposed(count)), capacities,
            keys=np.argsort(order).astype(float),
            bits=zeros(2 * count, words), spans=zeros(2 * count, 2), values=zeros(2 * count),
            heap=zeros(count), queued=zeros(count), changed=zeros(count),
            blocked=zeros(words), taken=zeros(words),
            levels=zeros(words, int(capacities.max(initial=1))), steps=zeros(1),
        )  # fmt: skip


@lean_kernel
def queue_between(schedule: Schedule, job: int, low: float, high: float, size: int) -> int:
    """Queue the job's neighbours with keys in this range, and return the queue's size."""
    keys, neighbors = schedule.keys, schedule.neighbors
    for position in range(neighbors.offsets[job], neighbors.offsets[job + 1]):
        other = neighbors.members[position]
        if low <= keys[other] <= high:
            size = push(other, size, schedule.heap, schedule.queued, keys)
    return size


@lean_kernel
def settle(schedule: Schedule, size: int) -> int:
    """Empty the queue. The jobs that moved are the first of `changed`; returns their number."""
    keys, bits, spans, taken = schedule.keys, schedule.bits, schedule.spans, schedule.taken
    changes = 0
    while size:
        job = pop(size, schedule.heap, schedule.queued, keys)
        size -= 1
        top = _block(schedule, job)
        degree = schedule.neighbors.offsets[job + 1] - schedule.neighbors.offsets[job]
        schedule.steps[0] += 110 + (10 + top) * degree
        if schedule.preemptive:
            first, last, total = lowest_colors(schedule.demands[job], schedule.blocked, taken)
        else:
            first, last, total = lowest_gap(schedule.demands[job], schedule.blocked, taken)
        for word in range(top + 1):
            schedule.blocked[word] = 0
        low, high = (first - 1) // WORD, (last - 1) // WORD
        same = spans[job, 0] == low and spans[job, 1] == high
        for word in range(low, high + 1):
            same = same and bits[job, word] == taken[word]
        if not same:
            _copy_row(job, len(keys) + job, bits, spans, schedule.values)
            for word in range(low, high + 1):
                bits[job, word] = taken[word]
            spans[job, 0], spans[job, 1] = low, high
            schedule.values[job] = total if schedule.sums_colors else last
            schedule.changed[changes] = job
            changes += 1
            size = queue_between(schedule, job, keys[job], np.inf, size)
    return changes


@lean_kernel
def undo(schedule: Schedule, changes: int) -> None:
    for index in range(changes):
        job = schedule.changed[index]
        _copy_row(len(schedule.keys) + job, job, schedule.bits, schedule.spans, schedule.values)


@lean_kernel
def _block(schedule: Schedule, job: int) -> int:
    """Mark the colors that earlier jobs deny this one, and return the highest word touched."""
    keys, bits, spans, blocked = schedule.keys, schedule.bits, schedule.spans, schedule.blocked
    rivals, limits, job_limits = schedule.rivals, schedule.limits, schedule.job_limits
    levels, top = schedule.levels, 0
    for position in range(rivals.offsets[job], rivals.offsets[job + 1]):
        rival = np.uint64(rivals.members[position])
        if keys[rival] < keys[job]:
            top = max(top, spans[rival, 1])
            for word in range(spans[rival, 0], spans[rival, 1] + 1):
                blocked[word] |= bits[rival, word]
    for entry in range(job_limits.offsets[job], job_limits.offsets[job + 1]):
        limit = job_limits.members[entry]
        capacity = schedule.capacities[limit]
        # Level k holds the colors that more than k members use.
        for position in range(limits.offsets[limit], limits.offsets[limit + 1]):
            member = limits.members[position]
            if keys[member] < keys[job]:
                top = max(top, spans[member, 1])
                for word in range(spans[member, 0], spans[member, 1] + 1):
                    carry, level = bits[member, word], 0
                    while carry and level < capacity:
                        before = levels[word, level]
                        levels[word, level], carry = before | carry, before & carry
                        level += 1
        for word in range(top + 1):
            blocked[word] |= levels[word, capacity - 1]
            for level in range(capacity):
                levels[word, level] = 0
    return top


@lean_kernel
def _copy_row(source: int, target: int, bits: Ints, spans: Ints, values: Ints) -> None:
    spans[target, 0], spans[target, 1] = spans[source, 0], spans[source, 1]
    values[target] = values[source]
    for word in range(spans[source, 0], spans[source, 1] + 1):
        bits[target, word] = bits[source, word]
