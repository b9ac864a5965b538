"""The time-indexed LP for unit demands on blocks of colors, with violated cliques added."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sumcolor.engine.bounds.rounded_dual import rounded_dual
from sumcolor.engine.bounds.time_indexed_lp import TimeIndexedLp
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError, OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.independent_sets import Bools, IndependentSets
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem

SCALE = 2**30
# Past this many variables, colors are merged into blocks, though never into fewer than these.
MOST_VARIABLES = 25_000
FEWEST_BLOCKS = 16
_TOLERANCE = SCALE // 10**5
_CUTS_PER_BLOCK = 30


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A solved LP. `value` is proved to be at most its optimum, and is within rounding of it.

    `done[job, block]` is the part of the job done in the block that starts at `first_colors`.
    """

    lp: TimeIndexedLp
    first_colors: Ints
    done: Floats
    value: Fraction
    every_clique_holds: bool


def clique_lp(problem: Problem, cliques: Ragged, colors: int) -> TimeIndexedLp:
    """The LP with rows for these cliques and for the concurrency limits, on 1 … `colors`."""
    first_colors = color_blocks(colors, max(FEWEST_BLOCKS, MOST_VARIABLES // problem.job_count))
    machines, floors = Machines.of(problem, cliques), np.minimum(problem.terms.sizes, 1)
    if problem.terms is problem.bundles:
        limited = problem.limited_bundles
        floors[limited] = -(-problem.bundles.sizes[limited] // problem.concurrency[limited])
    lp = TimeIndexedLp(problem, first_colors, floors)
    lp.extend(np.full(problem.job_count, len(first_colors) - 1))
    room = np.diff(first_colors)[:, None] * machines.capacities
    blocks, rows = np.nonzero(machines.jobs.sizes > room)
    lp.limit(machines.select(rows), ints(blocks + 1))
    return lp


def color_blocks(colors: int, most: int) -> Ints:
    """The first colors of at most `most` blocks that cover 1 … `colors`, then `colors` + 1.

    >>> color_blocks(4, 9).tolist(), color_blocks(100, 6).tolist()
    ([1, 2, 3, 4, 5], [1, 2, 4, 9, 20, 45, 101])
    """
    firsts = [1]
    while firsts[-1] <= colors:
        growth = ((colors + 1) / firsts[-1]) ** (1 / (most + 1 - len(firsts)))
        firsts.append(max(firsts[-1] + 1, round(firsts[-1] * growth)))
    return ints(firsts)


def relaxations(
    task: Task, lp: TimeIndexedLp, adjacent: Bools | None, budget: Budget
) -> Iterator[Relaxation]:
    """Solve, offer the bound, add violated cliques of `adjacent`, and solve again.

    Without `adjacent`, the LP has every clique already. Ends when none is violated, or
    with `budget`.
    """
    cliques, first_colors = None, lp.first_colors
    assert first_colors is not None
    if adjacent is not None:
        cliques = IndependentSets(~(adjacent | np.eye(len(adjacent), dtype=bool)))
    while True:
        try:
            # A central solution violates far fewer of the missing cliques than a vertex does.
            solution = lp.solve(budget, central=True)
        except GaveUpError:
            return
        dual, done = rounded_dual(lp, solution, budget, SCALE), lp.table(solution.amounts)[:, 1:]
        task.incumbent.offer_bound(dual.bound, "clique LP", dual.certificate)
        try:
            cuts = [] if cliques is None else _violated(first_colors, done, cliques, budget)
        except OutOfTimeError:
            cuts = None
        yield Relaxation(lp, first_colors, done, dual.value, every_clique_holds=cuts == [])
        if not cuts:
            return
        blocks, found = zip(*cuts, strict=True)
        lp.limit(Machines.of_cliques(Ragged.of(found)), ints(blocks) + 1)


def _violated(
    first_colors: Ints, done: Floats, cliques: IndependentSets, budget: Budget
) -> list[tuple[int, list[int]]]:
    """Overfull cliques with their blocks. The search is exact: none means that there is none."""
    cuts = []
    for block, length in enumerate(np.diff(first_colors).tolist()):
        loads = ints(done[:, block] * SCALE / length)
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
