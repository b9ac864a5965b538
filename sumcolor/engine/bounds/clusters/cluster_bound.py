"""The cluster bound: dual decomposition into small sets of jobs that are each solved exactly.

Put any price on a term being in a state after a color. A cluster pays the prices of its members,
and each term gets them back, so they cancel in every coloring. Hence the least that each cluster
can pay, plus the least that each term can pay alone, is a lower bound. Tolls on machines and on
color classes are added as in `prices/`. The prices are tuned on soft minima, at a falling
temperature; the bound is then worked out in integers.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from sumcolor.engine.bounds.clusters.agreement import Agreement
from sumcolor.engine.bounds.clusters.chains import Chains, lengths_of
from sumcolor.engine.bounds.clusters.plan import clusters_of_jobs, clusters_of_terms
from sumcolor.engine.bounds.clusters.pools import Pools
from sumcolor.engine.bounds.prices.class_prices import MOST_JOBS
from sumcolor.engine.bounds.weight_split import shares_of
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import exact_dot
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem

SOURCE = "clusters"
MOST_DEMAND, MOST_CELLS, MOST_STEPS_OF_BUNDLES, _MOST_WEIGHT = 60, 10_000_000, 400, 2**26
# The clusters are chosen so that the work allows the first number of passes.
PLANNED_PASSES, FEWEST_PASSES, MOST_PASSES = 150, 40, 1_500
# Temperatures, in weight for each cluster of a term: for the tolls alone, and then for all.
_HOT, _WARM, _COLD_TIMES_PASSES = 1.0, 0.4, 2.5
# With color classes the tolls do most of the work, and warm clusters would only disturb them.
_WARM_BESIDE_CLASSES = 0.12
_MOMENTUM = 0.6


def why_not(problem: Problem) -> str | None:
    if problem.job_count == 0 or not 0 < problem.term_weights.max() < _MOST_WEIGHT:
        return "the weights are all 0, or too large"
    if problem.terms is not problem.bundles and not 1 < problem.demands.max() <= MOST_DEMAND:
        return f"it needs bundles, or a largest demand from 2 to {MOST_DEMAND}"
    return None


def solve(task: Task, passes: int = MOST_PASSES) -> None:
    problem = task.problem
    if problem.terms is not problem.bundles and problem.job_count <= MOST_JOBS[problem.color]:
        # Where the searches for independent sets are too slow, go on without them.
        with suppress(OutOfTimeError):
            _tune(task, _set_up(task, with_classes=True), passes)
            return
    _tune(task, _set_up(task, with_classes=False), passes)


def _set_up(task: Task, with_classes: bool) -> Agreement:
    problem, budget, lengths = task.problem, task.budget, lengths_of(task.problem)
    budget.check(1e-3 + 1e-4 * len(lengths))
    finishes = problem.terms.maxima(task.incumbent.known_coloring.finish_times)
    ends = np.maximum(finishes - int(problem.releases.min()), 0)
    tick = -(-int(ends.max()) // MOST_STEPS_OF_BUNDLES) if problem.terms is problem.bundles else 1
    if tick * int(problem.term_weights.max()) >= _MOST_WEIGHT:
        raise TooLargeError("the times and weights are too large")
    ends = -(-ends // tick) + 2
    cells = len(lengths) * int(ends.max()) * int(lengths.max())
    if cells > MOST_CELLS or 1e-8 * cells * FEWEST_PASSES > budget.work_left:
        raise TooLargeError("the tables of the terms are too large")
    work = budget.work_left / PLANNED_PASSES / (2 if with_classes else 1.3)
    if problem.terms is problem.bundles:
        shares = shares_of(task)
        machines, tolled = shares.loads.machines, shares.loads.machines.select([])
        clusters = clusters_of_terms(shares, problem.term_weights, ends, tick, work)
    else:
        machines = Machines.of(problem, covering_cliques(problem, budget.share(0.2))).binding()
        budget.check(1e-4 * len(machines))
        # Under the preemptive color sum, tolls alone already solve each machine exactly.
        linear = problem.objective == "color-sum" and problem.preemptive
        clusters = [] if linear else clusters_of_jobs(machines, lengths, ends, work)
        needed = np.ones(len(machines), dtype=bool)
        needed[[cluster.machine for cluster in clusters if cluster.loads is None]] = False
        if with_classes and len(machines.jobs.members) > 4 * problem.job_count:
            needed &= machines.bundles >= 0
        tolled = machines.select(np.flatnonzero(needed))
    if not (clusters or with_classes) or sum(
        len(c.members) for c in clusters
    ) * cells > 4 * MOST_CELLS * len(lengths):
        raise TooLargeError("no clusters fit")
    horizons = 0 * ends + ends.max() if with_classes else ends.copy()
    np.maximum.at(horizons, tolled.jobs.members, tolled.jobs.maxima(ends)[tolled.jobs.owners])
    for cluster in clusters:
        horizons[cluster.members] = np.maximum(horizons[cluster.members], cluster.horizon)
    pools = Pools(problem, int(horizons.max()) + 1, task.seed, budget) if with_classes else None
    temperature = _HOT * _weight(problem) * tick * max(1, float(lengths.mean()) / 5)
    return Agreement(
        Chains.of(problem, horizons, tick), machines, clusters, tolled, pools, temperature
    )


def _weight(problem: Problem) -> float:
    """What a color's delay costs a typical term."""
    rigid_sum = problem.objective == "color-sum" and not problem.preemptive
    weights = problem.term_weights * (problem.demands if rigid_sum else 1)
    return float(weights[weights > 0].mean())


def _tune(task: Task, agreement: Agreement, most_passes: int) -> None:
    """First the tolls alone, which is quick, and then everything."""
    budget, hot, classes = task.budget, agreement.temperature, agreement.pools is not None
    crowding = max(1, agreement.offsets[-1] / len(agreement.chains.lengths) / 2)
    warm = hot * (_WARM_BESIDE_CLASSES if classes else _WARM) / crowding
    passes = int(min(0.12 * budget.work_left / agreement.toll_work, most_passes / 4))
    for temperature in np.geomspace(hot, warm, passes if classes or len(agreement.tolled) else 0):
        agreement.cool_to(temperature)
        agreement.fit_tolls(budget)
    exact_work = _offer(task.within(budget.share(0.4)), agreement) if classes else 0.0
    exact_work = 2 * exact_work + 4 * agreement.cluster_work + 0.01
    checks = 3 if 30 * exact_work < budget.work_left else 1
    each = agreement.toll_work + agreement.cluster_work
    passes = int(min((0.95 * budget.work_left - checks * exact_work) / each, most_passes))
    cold = min(
        warm,
        _weight(task.problem)
        * agreement.chains.tick
        * _COLD_TIMES_PASSES
        / max(passes, 1)
        / crowding,
    )
    momentum = 0 if classes and crowding > 2 else _MOMENTUM
    for stretch in np.array_split(np.geomspace(warm, cold, max(passes, 0)), checks):
        for temperature in stretch:
            agreement.cool_to(temperature)
            agreement.visit_clusters(momentum, budget)
            agreement.fit_tolls(budget)
        _offer(task, agreement)


def _offer(task: Task, agreement: Agreement) -> float:
    """Returns the work that this took."""
    began, chains = task.budget.work_done, agreement.chains
    dearest = exact_dot(chains.costs[:, 0, 0], chains.horizons + chains.lengths) // len(
        chains.lengths
    )
    scale = max(1, min(2**14, 2**36 // max(dearest, 1)))
    bound, certificate = agreement.bound(scale, task.budget, task.goal.proof)
    task.incumbent.offer_bound(bound, SOURCE, certificate)
    return task.budget.work_done - began
