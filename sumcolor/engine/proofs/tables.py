"""Proofs by a table over a narrow join order, with ever more colors for each job.

Colors above a job's horizon conflict with nothing, so each round gives a bound. With the true
horizons, and no concurrency, it is the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sumcolor.encodings.horizons import block_lengths, block_starts, horizons
from sumcolor.engine.backends.checker import offer_shown
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.engine.structure.join_order import Order, forest_order, narrow_order
from sumcolor.model.arrays import Ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Table

SOURCE = "table"
MAX_ENTRIES = 30_000
MAX_WIDTH = 24
TRIES = 12
# A round takes at least this many times the work of the one before, once that is noticeable.
GROWTH = 2.0


def why_not(problem: Problem) -> str | None:
    if rooted_forest(problem) is None and len(problem.resources.members) > MAX_ENTRIES:
        return "it has too many conflicts to be narrow"
    return None if problem.job_count and not len(problem.misfits) else "it needs no table"


@dataclass
class _Progress:
    """A later turn goes on from here. Without an order, nothing is left to try."""

    order: Order | None = None
    spare: int = 0
    work: float = 0.0


def search(task: Task) -> None:
    problem, budget = task.problem, task.budget
    terms = np.flatnonzero((problem.terms.sizes > 1) & (problem.term_weights > 0))
    if task.incumbent.coloring is None:  # only a refutation is in question
        terms = terms[:0]
    state = task.findings.get(_Progress) or task.findings.keep(_Progress(_order(task, terms)))
    last, lengths = horizons(problem), block_lengths(problem)
    while state.order and not task.finished and GROWTH * state.work < budget.work_left:
        wanted, before = problem.demands // lengths + state.spare, budget.work_done
        places = block_starts(problem, last).lowest(wanted)
        ends = places.finish_times + lengths - 1
        try:
            offer_shown(task, SOURCE, Table(ends.tolist(), state.order, terms.tolist()))
        finally:
            state.work = budget.work_done - before
        if (places.sizes < wanted).all():
            state.order = None
        state.spare += 1 + state.spare // 4


def _order(task: Task, terms: Ints) -> Order | None:
    problem = task.problem
    if len(terms) <= 1 and (forest := rooted_forest(problem)) is not None:
        return forest_order(forest, problem.color == "edges")
    tries = max(1, min(TRIES, MAX_ENTRIES // 5 // (len(problem.resources.members) + 1)))
    found = narrow_order(problem, problem.terms.select(terms), MAX_WIDTH, tries, task.budget)
    return None if found is None else found[0]
