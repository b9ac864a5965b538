"""A floating-point split rounded to integers, with its exact value and its certificate."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.weight_split_loads import Loads
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.machines import CLIQUE
from sumcolor.model.problem import Problem
from sumcolor.model.proof import SplitRow, WeightSplit
from sumcolor.model.smith import doubled_color_sum as doubled_color_sum
from sumcolor.model.smith import smith_order

SCALE = 2**30


def certified(
    problem: Problem, loads: Loads, fractions: NDArray[np.float64]
) -> tuple[int, WeightSplit]:
    """The bound that these fractions of each term's weight give, and its certificate."""
    shares = _rounded(loads, fractions, len(problem.terms))
    weights = shares.astype(object) * problem.term_weights[loads.terms].astype(object)
    units = np.ones_like(loads.sizes) if problem.objective == "color-sum" else loads.sizes
    before = loads.work_before(smith_order(weights, units, loads.rows)).astype(object)
    sizes, capacities = loads.sizes.astype(object), loads.capacities.astype(object)
    numerators, denominators = entry_costs(problem, loads, before, sizes, capacities)
    total = int((weights * numerators // denominators).sum())
    return -(-total // SCALE), _certificate(loads, shares)


def entry_costs(
    problem: Problem,
    loads: Loads,
    before: NDArray[Any],
    sizes: NDArray[Any],
    capacities: NDArray[Any],
) -> tuple[NDArray[Any], NDArray[Any] | int]:
    """Each entry's cost per unit of weight, as a fraction, in the arguments' number type."""
    one_at_a_time = not (loads.capacities > 1).any()
    if problem.objective == "color-sum":
        if one_at_a_time:
            return sizes * (2 * before + sizes + 1), 2
        return doubled_color_sum(before + sizes, capacities) - doubled_color_sum(
            before, capacities
        ), 2
    if one_at_a_time:
        return before + sizes, 1
    shared = 2 * before + sizes + np.where(loads.serial, sizes * capacities, sizes)
    rounded_up = -(-sizes // capacities) * 2 * capacities
    return np.where(loads.alone, rounded_up, shared), 2 * capacities


def _rounded(loads: Loads, fractions: NDArray[np.float64], term_count: int) -> Ints:
    """Shares that total exactly `SCALE` for each term: its largest takes the rounding error."""
    shares = ints(fractions * SCALE)
    entries = Ragged.grouping(loads.terms, ints(np.arange(len(loads))), term_count)
    candidates = np.flatnonzero(shares == entries.maxima(shares)[loads.terms])
    terms, first = np.unique(loads.terms[candidates], return_index=True)
    shares[candidates[first]] += SCALE - entries.sums(shares)[terms]
    return shares


def _certificate(loads: Loads, shares: Ints) -> WeightSplit:
    terms, parts = loads.terms.tolist(), shares.tolist()
    machines = zip(loads.machines.jobs, loads.machines.bundles.tolist(), strict=True)
    rows = [
        SplitRow(jobs if bundle == CLIQUE else bundle, terms[start:end], parts[start:end])
        for (jobs, bundle), (start, end) in zip(
            machines, pairwise(loads.offsets.tolist()), strict=True
        )
        if any(parts[start:end])
    ]
    return WeightSplit(SCALE, rows)
