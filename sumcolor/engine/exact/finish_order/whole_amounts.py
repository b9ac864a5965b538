"""The timetable of one order in whole colors, by CP-SAT."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from sumcolor.engine.backends import cpsat
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.exact.finish_order.packing import Packing, Timetable
from sumcolor.engine.exact.finish_order.shop import Shop

_STRATEGY = {**cpsat.LIGHT_PRESOLVE, "linearization_level": 2}


@dataclass(frozen=True)
class WholeTimetable:
    """No timetable within the radius costs less than `bound`."""

    lengths: list[int]
    amounts: list[int]
    bound: int


def whole_timetable(
    shop: Shop,
    packing: Packing,
    waiting: Sequence[int],
    near: Timetable,
    radius: int | None,
    budget: Budget,
) -> WholeTimetable | None:
    """The cheapest one within `radius` of a fractional one, or anywhere; None if none is found.

    The variables are the distances from `near`, which keeps the numbers small.
    """
    total = sum(shop.demands)
    centers = [round(value) for value in np.concatenate([near.lengths, near.amounts]).tolist()]
    reach = total if radius is None else radius
    if reach * max(sum(waiting), len(centers)) >= 2**60:
        raise TooLargeError("the weights and demands are too large for CP-SAT")
    budget.check(100 * len(centers) * PYTHON_STEP)
    model = cp_model.CpModel()
    moves = [model.new_int_var(-min(center, reach), reach, "") for center in centers]

    def require(variables: Sequence[int], factors: Sequence[int], least: int) -> None:
        reached = sum(centers[v] * factor for v, factor in zip(variables, factors, strict=True))
        moved = cp_model.LinearExpr.weighted_sum([moves[v] for v in variables], factors)
        model.add(moved >= least - reached)

    first, serving = len(waiting), defaultdict(list)
    for column, (_, jobs) in enumerate(packing.columns, start=first):
        for job in jobs:
            serving[job].append(column)
    for job, columns in serving.items():
        require(columns, [1] * len(columns), shop.demands[job])
    for lane in packing.lanes:
        held = [first + column for column in lane.columns]
        require([lane.stretch, *held], [lane.capacity, *[-1] * len(held)], 0)
    model.minimize(cp_model.LinearExpr.weighted_sum(moves[:first], waiting))
    answer = cpsat.solve(model, budget, strategy=_STRATEGY)
    if answer.bound is None:
        return None
    values = [center + move for center, move in zip(centers, answer.solution, strict=True)]
    base = sum(weight * center for weight, center in zip(waiting, centers, strict=False))
    return WholeTimetable(values[:first], values[first:], base + answer.bound)
