"""What runs between two finishes: linear programs whose size does not depend on the demands.

The finishes cut time into stretches. A job may run in each stretch up to its `last`. A packing
*by machines* gives each job an amount in each stretch, which is exact on perfect graphs and a
relaxation elsewhere. One *by classes* says how long each color class runs, and is always exact.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sumcolor.engine.backends.lp import LinearProgram
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.exact.finish_order.compatibility import mask_of
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.structure.cliques import members_of
from sumcolor.model.arrays import Floats, Ints, Ragged, ints

# The jobs in all classes of a packing. GLOP takes about a second for so many.
MOST_ENTRIES = 300_000


@dataclass(frozen=True)
class Lane:
    """The amounts of these columns total at most `capacity` times the stretch's length."""

    stretch: int
    capacity: int
    columns: Sequence[int]


@dataclass
class Packing:
    """A column is a stretch, and jobs that run together in it."""

    by_classes: bool
    last: Mapping[int, int]
    columns: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)

    def add(self, stretch: int, sets: Sequence[tuple[int, ...]]) -> range:
        self.columns += [(stretch, jobs) for jobs in sets]
        return range(len(self.columns) - len(sets), len(self.columns))


def packing_of(shop: Shop, last: Mapping[int, int], by_classes: bool, budget: Budget) -> Packing:
    """Raises `TooLargeError` if there are too many classes."""
    packing, room = Packing(by_classes, last), MOST_ENTRIES
    for stretch in range(max(last.values()) + 1):
        alive = [job for job, own in last.items() if own >= stretch]
        if by_classes:
            for part in shop.classes.components(mask_of(alive)):
                sets = [tuple(members_of(s)) for s in shop.classes.covering(part, room, budget)]
                room -= sum(map(len, sets))
                packing.lanes.append(Lane(stretch, 1, packing.add(stretch, sets)))
        else:
            column = dict(zip(alive, packing.add(stretch, [(job,) for job in alive]), strict=True))
            for machine in shop.machines:
                held = [column[job] for job in machine.jobs if job in column]
                if len(held) >= machine.capacity:
                    packing.lanes.append(Lane(stretch, machine.capacity, held))
    budget.check(10 * (len(packing.columns) + len(packing.lanes)) * PYTHON_STEP)
    return packing


def shortfall(
    shop: Shop, packing: Packing, lengths: Floats, budget: Budget
) -> tuple[float, dict[int, float]]:
    """The least that some job must lack in stretches of these lengths, and prices that show it."""
    unit = _time_unit(shop)
    room = [lane.capacity * lengths[lane.stretch] / unit for lane in packing.lanes]
    program, job_rows, _ = _program(shop, packing, room)
    program.add_entries(job_rows, program.add_columns([1.0]))
    optimum = program.solve(budget)
    return optimum.value * unit, dict(zip(packing.last, optimum.duals.tolist(), strict=False))


@dataclass(frozen=True)
class Timetable:
    """The length of each stretch and the amount of each column, perhaps in fractions."""

    lengths: Floats
    amounts: Floats


def earliest(shop: Shop, packing: Packing, waiting: Sequence[int], budget: Budget) -> Timetable:
    """The cheapest timetable, if a color of each stretch costs the weight still `waiting`."""
    program, _, lane_rows = _program(shop, packing, [0.0] * len(packing.lanes))
    lengths = program.add_columns([weight / waiting[0] for weight in waiting])
    stretches, capacities = ints([(lane.stretch, lane.capacity) for lane in packing.lanes]).T
    program.add_entries(lane_rows, lengths[stretches], -capacities)
    values = program.solve(budget).columns * _time_unit(shop)
    return Timetable(values[lengths], values[: len(packing.columns)])


def _program(
    shop: Shop, packing: Packing, room: Sequence[float]
) -> tuple[LinearProgram, Ints, Ints]:
    """The amounts, with a row for each job and then one for each lane."""
    program, jobs = LinearProgram(), list(packing.last)
    program.add_columns(np.zeros(len(packing.columns)))
    row_of = np.zeros(len(shop.demands), dtype=np.int64)
    row_of[jobs] = program.add_rows(lows=ints(shop.demands)[jobs] / _time_unit(shop))
    served = Ragged.of(members for _, members in packing.columns)
    program.add_entries(row_of[served.members], served.owners)
    lane_rows, held = program.add_rows(highs=room), Ragged.of(x.columns for x in packing.lanes)
    program.add_entries(lane_rows[held.owners], held.members)
    return program, row_of[jobs], lane_rows


def _time_unit(shop: Shop) -> float:
    """GLOP's tolerances are absolute. A power of two loses no digits."""
    return 2.0 ** max(0, max(shop.demands).bit_length() - 22)
