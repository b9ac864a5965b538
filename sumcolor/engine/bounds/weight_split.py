"""The weight-split bound, for every variant.

Split each term's weight among the machines (cliques and limited bundles) that it has work on,
and solve each machine alone by Smith's rule. The sum is a lower bound for any split, so the
split is its own certificate. The sum is concave in the split, and mirror ascent climbs it by
moving each term's weight toward the machines on which it finishes late.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from sumcolor.engine.bounds.weight_split_exact import (
    certificate_of,
    entry_costs,
    exact_bound,
    whole_shares,
)
from sumcolor.engine.bounds.weight_split_loads import (
    Loads,
    first_terms,
    machines_for_all,
    own_loads,
    paying_terms,
    ranks_in,
    shared_loads,
)
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.dispatching import is_crowded
from sumcolor.engine.search.first_fit import is_on_time, quick_fit
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

SOURCE = "weight-split"
FIRST_STEP, LAST_STEP = 0.5, 0.002
MOMENTUM = 0.5
# How far below its largest share a term's share may sink, as a logarithm, and still recover.
DEPTH = 25.0
# Overlapping bundles get this many more copies of the machines, each for a newer order of terms.
RECOUNTS = 2
# The work for each entry: of a round, and of setting up and certifying.
_ROUND, _SETUP = 8 * ARRAY_STEP, 100 * ARRAY_STEP
# With more entries, certifying takes a second, and would hold up the writing of a stopped run.
_LARGE = 1_500_000


@dataclass(frozen=True, eq=False)
class Shares:
    """For later bounds to start from: the weight that the best split puts on each entry."""

    loads: Loads
    weights: Floats


@dataclass(frozen=True)
class _Split:
    """The best fractions found, their value, and each term's mean finish time in the climb."""

    fractions: Floats
    value: float
    finish_times: Floats


def why_not(problem: Problem) -> str | None:
    return "a job does not fit its window" if problem.constraints and len(problem.misfits) else None


def solve(
    task: Task, rounds: int = 300, cliques: Ragged | None = None, color: bool = True
) -> Ints | None:
    """Returns the order that the split suggests. With `color`, first-fit is tried in it."""
    problem = task.problem
    if (
        is_crowded(problem)
        and (_SETUP + 10 * _ROUND) * len(problem.resources.members) > task.budget.work_left
    ):
        raise TooLargeError("too few rounds would fit to improve on the basic bound")
    order = offer_split_bound(task, math.inf, rounds, cliques)
    if color and order is not None and task.budget.seconds_left > 0 and not is_crowded(problem):
        coloring = quick_fit(problem, order, task.budget)
        if is_on_time(problem, coloring):
            task.incumbent.offer(coloring, "first-fit in the order of the weight split")
    return order


def shares_of(task: Task) -> Shares:
    """The split that the task has had, or one from a part of its budget."""
    if task.findings.get(Shares) is None:
        offer_split_bound(task, 0.2 * task.budget.work_left)
    if (shares := task.findings.get(Shares)) is None:
        raise OutOfTimeError
    return shares


def offer_split_bound(
    task: Task, seconds: float = 10.0, rounds: int = 300, cliques: Ragged | None = None
) -> Ints | None:
    """Offer the bound, and return the jobs in the order that the split suggests.

    The climb is paced to end after `rounds` or after `seconds` of counted work; a round is
    one sort. Returns None if the budget ends too soon or there are no jobs.
    """
    problem = task.problem
    if task.budget.expired or problem.job_count == 0:
        return None
    budget = task.budget.part(min(seconds, 0.8 * task.budget.work_left))
    job_terms = paying_terms(problem)
    if len(job_terms.members) == 0:
        return ints(np.arange(problem.job_count))
    if cliques is None:
        cliques = covering_cliques(problem, budget.part(budget.work_left / 3))
    machines = machines_for_all(problem, cliques)
    loads, split = _best_split(problem, machines, job_terms, budget, rounds)
    task.findings.keep(Shares(loads, split.fractions * problem.term_weights[loads.terms]))
    is_large = len(loads) > _LARGE
    if is_large and task.budget.seconds_left == 0:
        return None
    shares = whole_shares(loads, split.fractions, len(problem.terms))
    bound = exact_bound(problem, loads, shares)
    certificate = certificate_of(loads, shares) if task.goal.proof or not is_large else None
    task.budget.spend(1e-3 + _SETUP * len(loads) + 20 * ARRAY_STEP * len(machines.jobs.members))
    task.incumbent.offer_bound(bound, SOURCE, certificate)
    return _job_order(problem, machines, job_terms, split.finish_times)


def _best_split(
    problem: Problem, machines: Machines, job_terms: Ragged, budget: Budget, rounds: int
) -> tuple[Loads, _Split]:
    order = ints(np.argsort(problem.terms.sums(problem.demands) / (problem.term_weights + 1e-9)))
    loads = shared_loads(problem, machines, job_terms, order)
    overlapping = job_terms.sizes.max() > 1
    if overlapping or (len(problem.limited_bundles) and problem.objective == "finish"):
        loads += own_loads(problem, machines, job_terms)
    for left in range(RECOUNTS if overlapping else 0, 0, -1):
        trial = _climb(problem, loads, budget.part(budget.work_left / (left + 2)), rounds // 3)
        if budget.expired:
            return loads, trial
        loads += shared_loads(problem, machines, job_terms, ints(np.argsort(trial.finish_times)))
    return loads, _climb(problem, loads, budget, 1 if problem.objective == "makespan" else rounds)


def _climb(problem: Problem, loads: Loads, budget: Budget, rounds: int) -> _Split:
    """Mirror ascent on the logarithms of the shares, with a step that falls geometrically."""
    ascent = _Ascent(problem, loads)
    started, work = budget.work_done, budget.work_left + 1e-9
    logs, velocity = ascent.first_logs(), np.zeros(len(loads))
    best, best_value = logs, -math.inf
    mean_costs, spread = np.zeros(len(loads)), np.zeros(len(problem.terms))
    for done in range(1, max(1, rounds) + 1):
        logs, fractions = ascent.normalised(logs)
        costs = ascent.costs(logs)
        term_costs = ascent.per_term(fractions * costs)
        if (value := float((term_costs * ascent.weights).sum())) > best_value:
            best, best_value = fractions, value
        mean_costs += (costs - mean_costs) * 4 / (done + 3)
        budget.spend(1e-4 + _ROUND * len(loads) * (1 + loads.timed))
        if budget.expired:
            break
        progress = max(done / max(1, rounds), (budget.work_done - started) / work)
        lateness = costs / term_costs[loads.terms] - 1
        # Steps are relative to a term's usual lateness, which is slight if it has many machines.
        spread += (ascent.per_term(fractions * lateness**2) - spread) / min(done, 10)
        push = lateness / (np.sqrt(spread) + 1e-3)[loads.terms]
        velocity = MOMENTUM * velocity + np.minimum(push, DEPTH)
        logs = logs + FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress * velocity
    finish_times = ascent.per_term(best * mean_costs) + ascent.unavoidable
    # An optimum at a corner is only ever approached, so try the nearest corner too.
    logs, corner = ascent.normalised(1e9 * np.log(best))
    value = float((ascent.per_term(corner * ascent.costs(logs)) * ascent.weights).sum())
    if value >= best_value:
        best, best_value = corner, value
    if problem.objective == "color-sum":
        finish_times /= problem.demands
    return _Split(best, best_value, np.where(problem.term_weights > 0, finish_times, math.inf))


class _Ascent:
    """The floating-point side of the bound, for all machines at once."""

    def __init__(self, problem: Problem, loads: Loads) -> None:
        self.problem, self.loads = problem, loads
        self.weights = problem.term_weights.astype(float)
        self.sizes, self.capacities = loads.sizes.astype(float), loads.capacities.astype(float)
        units = 1.0 if problem.objective == "color-sum" else self.sizes
        released = NEVER - problem.terms.maxima(NEVER - problem.releases)
        self.unavoidable = released * (problem.demands if problem.objective == "color-sum" else 1.0)
        # One sort orders all machines: no logarithm of a ratio comes near 256.
        self.keys = 256.0 * loads.rows - np.log(self.weights[loads.terms] / units)

    def per_term(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.loads.terms, values, len(self.weights)), dtype=float)

    def largest(self, values: Floats) -> Floats:
        result = np.full(len(self.weights), -math.inf)
        np.maximum.at(result, self.loads.terms, values)
        return result

    def first_logs(self) -> Floats:
        lengths = np.bincount(self.loads.rows, self.sizes / self.capacities)
        logs: Floats = np.log(self.sizes / self.capacities * lengths[self.loads.rows])
        return logs

    def normalised(self, logs: Floats) -> tuple[Floats, Floats]:
        """The logarithms and the fractions, once each term's fractions total 1."""
        terms = self.loads.terms
        logs = np.maximum(logs - self.largest(logs)[terms], -DEPTH)
        fractions = np.exp(logs)
        totals = self.per_term(fractions)[terms]
        return logs - np.log(totals), fractions / totals

    def costs(self, logs: Floats) -> Floats:
        """Each entry's cost under Smith's rule, after its term's release. It is the gradient."""
        sequence = ints(np.argsort(self.keys - logs))
        top, bottom = entry_costs(self.problem, self.loads, sequence, self.sizes, self.capacities)
        costs: Floats = np.maximum(top / bottom - self.unavoidable[self.loads.terms], 1.0)
        return costs


def _job_order(
    problem: Problem, machines: Machines, job_terms: Ragged, finish_times: Floats
) -> Ints:
    """Terms by finish time. Within one, first the jobs on whose machines it has most work."""
    order = ints(np.argsort(finish_times, kind="stable"))
    ranks = np.append(ranks_in(order), len(order))[first_terms(job_terms, order)]
    if problem.terms.sizes.max() == 1:
        return ints(np.argsort(ranks, kind="stable"))
    jobs, rows = machines.jobs.members, machines.jobs.owners
    entry = np.unique(rows * (len(order) + 1) + ranks[jobs], return_inverse=True)[1]
    work = np.bincount(entry, problem.demands[jobs] / machines.capacities[rows])[entry]
    urgency = np.bincount(jobs, work, problem.job_count)
    return ints(np.lexsort((-urgency, ranks)))
