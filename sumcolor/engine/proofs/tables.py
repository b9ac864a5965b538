"""Proofs by a table over a narrow join order, with ever more colors for each job.

Colors above a job's horizon conflict with nothing, so each round gives a bound. With the true
horizons, and no concurrency, it is the optimum.
"""

from __future__ import annotations

import numpy as np

from sumcolor.encodings.horizons import block_lengths, block_starts, horizons
from sumcolor.engine.backends.checker import offer_shown
from sumcolor.engine.core.errors import TooLargeError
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


def search(task: Task) -> None:
    problem, budget = task.problem, task.budget
    terms = np.flatnonzero((problem.terms.sizes > 1) & (problem.term_weights > 0))
    if task.incumbent.coloring is None:  # only a refutation is in question
        terms = terms[:0]
    order, last, lengths = _order(task, terms), horizons(problem), block_lengths(problem)
    spare, work = 0, 0.0
    while not task.finished and GROWTH * work < budget.work_left:
        places = block_starts(problem, last).lowest(problem.demands // lengths + spare)
        ends = places.finish_times + lengths - 1
        before = budget.work_done
        offer_shown(task, SOURCE, Table(ends.tolist(), order, terms.tolist()))
        if (places.sizes < problem.demands // lengths + spare).all():
            return
        spare, work = spare + 1 + spare // 4, budget.work_done - before


def _order(task: Task, terms: Ints) -> Order:
    problem = task.problem
    if len(terms) <= 1 and (forest := rooted_forest(problem)) is not None:
        return forest_order(forest, problem.color == "edges")
    tries = max(1, min(TRIES, MAX_ENTRIES // 5 // (len(problem.resources.members) + 1)))
    found = narrow_order(problem, problem.terms.select(terms), MAX_WIDTH, tries, task.budget)
    if found is None:
        raise TooLargeError(f"every order has more than {MAX_WIDTH} ports")
    return found[0]
