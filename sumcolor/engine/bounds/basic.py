"""The bounds that need no search, so that every result has one."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import ints
from sumcolor.model.features import CLASSIC, WINDOWS, unhandled
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import SplitRow, WeightSplit

# With fewer jobs, or shorter queues, the search for a good split is soon done anyway.
LEAST_JOBS_FOR_SPLIT, _LEAST_QUEUE = 5_000, 8
_SCALE, _NEARLY = 840, 0.7


class _Done:
    """Marks a task that has had these bounds."""


def solve(task: Task) -> None:
    problem, best = task.problem, task.incumbent
    if task.findings.get(_Done) is not None or (problem.constraints and len(problem.misfits)):
        return
    task.findings.keep(_Done())
    best.offer_bound(problem.cost(problem.earliest), "basic bound", WeightSplit(1, []))
    if problem.objective == "makespan":
        _offer_busiest(task)
    elif problem.job_count >= LEAST_JOBS_FOR_SPLIT and _has_long_queues(problem):
        _offer_split_by_load(task)


def basic_bound(problem: Problem) -> int:
    solve(task := Task.of(problem))
    return task.incumbent.bound


def _offer_busiest(task: Task) -> None:
    problem = task.problem
    loads = -(-problem.resources.sums(problem.demands) // problem.capacities)
    if loads.max(initial=0) > task.incumbent.certified_bound:
        machine = Machines.of(problem, problem.groups).name(int(loads.argmax()))
        certificate = WeightSplit(1, [SplitRow(machine, [0], [1])])
        task.incumbent.offer_bound(int(loads.max()), "basic bound", certificate)


def _has_long_queues(problem: Problem) -> bool:
    if problem.terms is problem.bundles or unhandled(problem, CLASSIC | WINDOWS):
        return False
    sizes = problem.groups.sizes
    return int(sizes @ sizes) > _LEAST_QUEUE * int(sizes.sum())


def _offer_split_by_load(task: Task) -> None:
    """One weight split, in a few sorts: each job shares its weight among its busiest machines."""
    from sumcolor.engine.bounds import weight_split_exact as exact
    from sumcolor.engine.bounds.weight_split_loads import Loads, machines_for_all

    problem = task.problem
    loads = Loads.of_jobs(problem, machines := machines_for_all(problem, problem.groups))
    busy, busiest = (
        (machines.jobs.sums(problem.demands) / machines.capacities)[loads.rows],
        np.zeros(problem.job_count),
    )
    np.maximum.at(busiest, loads.terms, busy)
    pulls = busy >= _NEARLY * busiest[loads.terms]
    fractions = pulls / np.bincount(loads.terms, pulls)[loads.terms]
    shares = ints(exact.whole_shares(loads, fractions, problem.job_count, _SCALE))
    certificate = exact.certificate_of(loads, shares, _SCALE) if task.goal.proof else None
    bound = exact.exact_bound(problem, loads, shares, _SCALE)
    task.budget.spend((150 if loads.timed else 30) * ARRAY_STEP * len(loads))
    task.incumbent.offer_bound(bound, "weight-split", certificate)
