"""From a timetable to a coloring: whole amounts first, and then the classes of each stretch."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.exact.finish_order.compatibility import mask_of
from sumcolor.engine.exact.finish_order.packing import Packing, Timetable
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.cliques import members_of
from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# On a perfect graph a class for the full machines exists, and is nearly always found at once.
_MOST_TRIES = 20_000

# A job, and the first and last color of a run.
Piece = tuple[int, int, int]


def is_whole(timetable: Timetable) -> bool:
    values = np.concatenate([timetable.lengths, timetable.amounts])
    return bool(np.abs(values - np.round(values)).max() < 0.01)


def coloring_of(
    shop: Shop, packing: Packing, lengths: Sequence[int], amounts: Sequence[int], budget: Budget
) -> Coloring | None:
    """None if the amounts fall short of a demand, or if a stretch could not be colored."""
    starts = [1, *(end + 1 for end in accumulate(lengths))]
    pieces: list[Piece] = []
    if packing.by_classes:
        for lane in packing.lanes:
            color = starts[lane.stretch]
            for column in filter(amounts.__getitem__, lane.columns):
                high = color + amounts[column] - 1
                pieces += [(job, color, high) for job in packing.columns[column][1]]
                color = high + 1
            if color > starts[lane.stretch + 1]:
                return None
    else:
        work: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for (stretch, (job,)), amount in zip(packing.columns, amounts, strict=True):
            if amount:
                work[stretch][job] = amount
        for stretch, left in work.items():
            if (peeled := _peeled(shop, left, starts[stretch], lengths[stretch], budget)) is None:
                return None
            pieces += peeled
    coloring, demands = with_unpaid_jobs(shop.problem, shop.unpaid, pieces), shop.problem.demands
    return coloring.lowest(demands) if (coloring.sizes >= demands).all() else None


def with_unpaid_jobs(problem: Problem, unpaid: list[int], pieces: list[Piece]) -> Coloring:
    """The jobs that cost nothing come after all of these pieces."""
    late = []
    if unpaid:
        last_gap = int(problem.allowed.select(unpaid).lows.max()) - 1
        end = max(last_gap, *(high for _, _, high in pieces))
        fitted = first_fit(problem.restricted_to(unpaid), range(len(unpaid)))
        for job, runs in zip(unpaid, fitted, strict=True):
            late += [(job, low + end, high + end) for low, high in runs]
    return Coloring.from_pieces(problem.job_count, *ints(pieces + late).reshape(-1, 3).T)


def _peeled(
    shop: Shop, left: dict[int, int], color: int, length: int, budget: Budget
) -> list[Piece] | None:
    """Run a class that serves every full machine, until a job ends or another machine fills."""
    machines = {(1 << job, 1) for job in left}
    machines |= {(mask_of(m.jobs) & mask_of(left), m.capacity) for m in shop.machines}
    pieces: list[Piece] = []
    while left:
        budget.check(30 * len(machines) * PYTHON_STEP)
        running = mask_of(left)
        loads = [
            (jobs, capacity, sum(left[job] for job in members_of(jobs & running)))
            for jobs, capacity in sorted(machines)
        ]
        needs = [(jobs, load - capacity * (length - 1)) for jobs, capacity, load in loads]
        chosen = _class_meeting(shop, running, [need for need in needs if need[1] > 0], budget)
        if chosen is None:
            return None
        steps: float = min(left[job] for job in members_of(chosen))
        for jobs, capacity, load in loads:
            idle = capacity - (jobs & chosen).bit_count()
            steps = min(steps, (capacity * length - load) // idle if idle else math.inf)
        for job in members_of(chosen):
            pieces.append((job, color, color + int(steps) - 1))
            left[job] -= int(steps)
        left = {job: amount for job, amount in left.items() if amount}
        color, length = color + int(steps), length - int(steps)
    return pieces


def _class_meeting(
    shop: Shop, running: int, needs: list[tuple[int, int]], budget: Budget
) -> int | None:
    """A maximal class with at least so many jobs of each of these sets."""
    stack = [(0, running)]
    for _ in range(_MOST_TRIES):
        if not stack:
            break
        budget.check((10 + 4 * len(needs)) * PYTHON_STEP)
        chosen, free = stack.pop()
        unmet = [
            ((jobs & free).bit_count() - lacking, jobs & free)
            for jobs, count in needs
            if (lacking := count - (jobs & chosen).bit_count()) > 0
        ]
        spare, choices = min(unmet, default=(0, free))
        if spare >= 0:
            if not choices:
                return chosen
            job = choices.bit_length() - 1
            grown = chosen | 1 << job
            stack += [
                (chosen, free ^ 1 << job),
                (grown, free & ~shop.classes.blocked_by(job, grown)),
            ]
    return None
