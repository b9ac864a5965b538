"""A floating-point split rounded to integers, with its exact value and its certificate."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.busy_times import doubled_delays
from sumcolor.engine.bounds.weight_split_loads import Loads
from sumcolor.model.arrays import Floats, Ints, exact_dot, ints
from sumcolor.model.machines import CLIQUE
from sumcolor.model.problem import Problem
from sumcolor.model.proof import SplitRow, WeightSplit
from sumcolor.model.smith import doubled_color_sum as doubled_color_sum
from sumcolor.model.smith import smith_order

SCALE = 2**30


def whole_shares(loads: Loads, fractions: Floats, term_count: int, scale: int = SCALE) -> Ints:
    """Shares that total exactly `scale` for each term: its largest takes the rounding error."""
    shares, largest, totals = ints(fractions * scale), *np.zeros((2, term_count), dtype=np.int64)
    np.maximum.at(largest, loads.terms, shares)
    np.add.at(totals, loads.terms, shares)
    candidates, taker = np.flatnonzero(shares == largest[loads.terms]), np.full(term_count, -1)
    np.maximum.at(taker, loads.terms[candidates], candidates)
    shares[taker[taker >= 0]] += scale - totals[taker >= 0]
    return shares


def exact_bound(problem: Problem, loads: Loads, shares: Ints, scale: int = SCALE) -> int:
    weights, sizes, capacities = problem.term_weights[loads.terms], loads.sizes, loads.capacities
    longest = int(problem.demands.sum()) * int(capacities.max()) * int(sizes.max())
    if loads.timed or 8 * longest * scale * int(weights.max()) >= 2**63:
        weights, sizes, capacities = (a.astype(object) for a in (weights, sizes, capacities))
    weights = weights * shares
    units = np.ones_like(loads.sizes) if problem.objective == "color-sum" else loads.sizes
    sequence = smith_order(weights, units, loads.rows)
    numerators, denominators = entry_costs(problem, loads, sequence, sizes, capacities)
    total = exact_dot(weights * numerators // denominators, np.ones_like(shares))
    if loads.timed:  # a checker may round each entry down once more
        total -= len(loads)
    return -(-total // scale)


def entry_costs(
    problem: Problem, loads: Loads, sequence: Ints, sizes: NDArray[Any], capacities: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any] | int]:
    """Each entry's cost per unit of weight, as a fraction, in the number type of `sizes`.

    Work ends no earlier than its mean time plus half of the least time that it takes.
    """
    by_color = problem.objective == "color-sum"
    if loads.timed:
        doubled = doubled_delays(loads, sequence, sizes.dtype.type)
        doubled += 2 * capacities * sizes * loads.releases
        if by_color:
            return doubled + capacities * sizes, 2 * capacities
        return doubled + sizes * np.where(
            loads.serial, capacities, 1
        ) * sizes, 2 * capacities * sizes
    before = loads.work_before(sequence).astype(sizes.dtype)
    if not (loads.capacities > 1).any():
        return (sizes * (2 * before + sizes + 1), 2) if by_color else (before + sizes, 1)
    if by_color:
        sums = [doubled_color_sum(units, capacities) for units in (before, before + sizes)]
        return sums[1] - sums[0], 2
    shared = 2 * before + sizes + np.where(loads.serial, sizes * capacities, sizes)
    rounded_up = -(-sizes // capacities) * 2 * capacities
    return np.where(loads.alone, rounded_up, shared), 2 * capacities


def certificate_of(loads: Loads, shares: Ints, scale: int = SCALE) -> WeightSplit:
    terms, parts = loads.terms.tolist(), shares.tolist()
    machines = zip(loads.machines.jobs, loads.machines.bundles.tolist(), strict=True)
    rows = [
        SplitRow(jobs if bundle == CLIQUE else bundle, terms[start:end], parts[start:end])
        for (jobs, bundle), (start, end) in zip(
            machines, pairwise(loads.offsets.tolist()), strict=True
        )
        if any(parts[start:end])
    ]
    return WeightSplit(scale, rows)
