"""The bound of the time-indexed LP with clique rows, made safe by rounding its dual."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.encodings.time_indexed_lp import LpSolution, TimeIndexedLp, color_blocks
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.independent_sets import Bools, IndependentSets
from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ColorPrices, PriceRow

if TYPE_CHECKING:
    from collections.abc import Iterator

SCALE = 2**30
# Past this many variables, colors are merged into blocks, though never into fewer than these.
MOST_VARIABLES = 25_000
FEWEST_BLOCKS = 16
_TOLERANCE = SCALE // 10**5
_CUTS_PER_BLOCK = 30


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A solved LP. `value` is proved to be at most its optimum, and is within rounding of it."""

    lp: TimeIndexedLp
    solution: LpSolution
    value: Fraction
    every_clique_holds: bool


def clique_lp(problem: Problem, cliques: Ragged, colors: int) -> TimeIndexedLp:
    """The LP with rows for these cliques and for the concurrency limits, on 1 … `colors`."""
    first_colors = color_blocks(colors, max(FEWEST_BLOCKS, MOST_VARIABLES // problem.job_count))
    limited = problem.limited_bundles
    cliques = cliques.select(np.flatnonzero(cliques.sizes > 1))
    machines = cliques + problem.bundles.select(limited)
    capacities = np.concatenate([np.ones(len(cliques), np.int64), problem.concurrency[limited]])
    floors = np.minimum(problem.terms.sizes, 1)
    if problem.terms is problem.bundles:
        floors[limited] = -(-problem.bundles.sizes[limited] // problem.concurrency[limited])
    room = np.diff(first_colors)[:, None] * capacities
    blocks, rows = np.nonzero(machines.sizes > room)
    return TimeIndexedLp(
        problem, first_colors, floors, machines.select(rows), capacities[rows], ints(blocks)
    )


def relaxations(
    task: Task, lp: TimeIndexedLp, adjacent: Bools | None, budget: Budget
) -> Iterator[Relaxation]:
    """Solve, raise the run's bound, add violated cliques of `adjacent`, and solve again.

    Without `adjacent`, the LP has every clique already. Ends when none is violated, or
    with `budget`.
    """
    cliques = None
    if adjacent is not None:
        cliques = IndependentSets(~(adjacent | np.eye(len(adjacent), dtype=bool)))
    while not budget.expired and (solution := lp.solve(budget.seconds_left)) is not None:
        value, certificate = safe_bound(lp, solution)
        task.incumbent.offer_bound(-(-value // 1), "clique LP", certificate)
        try:
            cuts = [] if cliques is None else _violated(lp, solution, cliques, budget)
        except OutOfTimeError:
            cuts = None
        yield Relaxation(lp, solution, value, every_clique_holds=cuts == [])
        if not cuts:
            return
        lp = replace(
            lp,
            machines=lp.machines + Ragged.of(clique for _, clique in cuts),
            capacities=np.append(lp.capacities, ints([1] * len(cuts))),
            blocks=np.append(lp.blocks, ints([block for block, _ in cuts])),
        )


def safe_bound(lp: TimeIndexedLp, solution: LpSolution) -> tuple[Fraction, ColorPrices | None]:
    """The Lagrangian bound at the rounded duals, which holds whatever they are.

    Each job takes its cheapest block, paying for the color with its shares of the terms'
    weights, and for the rows that it is in. The rows' full prices are then given back.
    """
    terms, weights = lp.problem.terms, lp.problem.term_weights.astype(object)
    shares, spare = _whole_shares(lp, solution)
    job_weights = np.zeros(lp.problem.job_count, dtype=object)
    np.add.at(job_weights, terms.members, weights[terms.owners] * shares)
    paid = np.outer(job_weights, lp.first_colors.astype(object))
    total = (weights * spare * lp.floors).sum()
    rows, limits = [], lp.limits.tolist()
    for row in np.flatnonzero(solution.prices * SCALE >= 1).tolist():
        price, block = round(solution.prices[row] * SCALE) * lp.unit, lp.blocks[row]
        paid[lp.machines[row], block] += price
        total -= price * limits[row]
        colors = list(range(lp.first_colors[block], lp.first_colors[block + 1]))
        rows.append(PriceRow(lp.machines[row].tolist(), colors, [price] * len(colors)))
    value = Fraction(total + paid.min(axis=1).sum(), SCALE)
    if len(lp.problem.limited_bundles):  # a certificate cannot state the floors
        return value, None
    entries = zip(terms.owners.tolist(), terms.members.tolist(), shares.tolist(), strict=True)
    shared = [entry for entry in entries if entry[2] and terms.sizes[entry[0]] > 1]
    return value, ColorPrices(SCALE, rows, shared)


def _whole_shares(lp: TimeIndexedLp, solution: LpSolution) -> tuple[Ints, Ints]:
    """Each member's share of its term, and the rest, which pays for the term's floor."""
    terms = lp.problem.terms
    totals = np.bincount(terms.owners, solution.shares, len(terms))
    shares = ints(solution.shares / np.maximum(totals, 1)[terms.owners] * (SCALE - 1))
    spare = SCALE - np.diff(offsets_of(shares)[terms.offsets])
    # Every job costs at least a floor of 1, so a member may as well take that rest.
    plain = lp.floors == 1
    shares[terms.offsets[:-1][plain]] += spare[plain]
    return shares, np.where(plain, 0, spare)


def _violated(
    lp: TimeIndexedLp, solution: LpSolution, cliques: IndependentSets, budget: Budget
) -> list[tuple[int, list[int]]]:
    """Overfull cliques with their blocks. The search is exact: none means that there is none."""
    cuts = []
    for block, length in enumerate(np.diff(lp.first_colors).tolist()):
        loads = ints(solution.done[:, block] * SCALE / length)
        for _ in range(_CUTS_PER_BLOCK):
            found = list(cliques.improving(loads, SCALE + _TOLERANCE, budget))
            if not found:
                break
            cuts.append((block, _maximal(found[-1], cliques.adjacent)))
            # Steers the next search to another part of the graph.
            loads[found[-1][loads[found[-1]].argmax()]] = 0
    return cuts


def _maximal(clique: Ints, apart: Bools) -> list[int]:
    members: list[int] = clique.tolist()
    joinable = np.asarray(~apart[clique].any(axis=0))
    joinable[clique] = False
    while joinable.any():
        members.append(job := int(joinable.argmax()))
        joinable &= ~apart[job]
        joinable[job] = False
    return members
