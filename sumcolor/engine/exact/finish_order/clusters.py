"""`order-clusters`: a bound for instances that are too large to order as a whole.

The weight split shares each job's weight among its machines, and solves each machine alone.
Here neighbouring machines are joined into clusters, and each cluster is solved exactly with the
shares of its machines. Only the jobs between two clusters still lose anything. The clusters grow
for as long as they can be solved.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.certificate import written
from sumcolor.engine.exact.finish_order.method import grow
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.exact.finish_order.tree import CELLS_KEPT, OrderTree
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model import proof_orders as proof
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import WeightSplit
from sumcolor.model.smith import smith_order

SOURCE = "order-clusters"
MOST_JOBS = 20_000
# Shares are counted in units of 1 / _SCALE.
_SCALE = 2**10
# The jobs that two machines of one cluster share, at each stage. They make a cluster hard.
_INNER_JOBS = (5, 10, 15, 21, 28, 36)
# The pairs of jobs on one machine, in a cluster. They make its LP large.
_MOST_PAIRS = 500
_WORK_PER_TURN, _SHARE_TO_SOLVE = 0.1, 0.93
# A cluster is done once its gap is this share of the gap that the goal allows.
_SLACK = 0.1

# Each job's share of its weight.
Shares = Counter[int]


def why_not(problem: Problem) -> str | None:
    if problem.job_count > MOST_JOBS:
        return f"it takes at most {MOST_JOBS:,} jobs"
    if int(problem.weights.max()) * _SCALE >= 2**62:
        return "the weights are too large"
    return None


def solve(task: Task) -> None:
    machines, solved = _split(task), dict[tuple[int, ...], _Cluster]()
    solving = task.within(task.budget.share(_SHARE_TO_SOLVE))
    for groups in _stages(task.problem, machines):
        clusters = [
            solved.get(group) or _Cluster(task, [machines[m] for m in group], len(groups))
            for group in groups
        ]
        if len(solved) and all(group in solved for group in groups):
            continue
        solved = dict(zip(groups, clusters, strict=True))
        _offer_bound(solving, clusters)
        _offer_coloring(task, clusters)
        if solving.finished:
            return


class _Cluster:
    """One machine is solved by Smith's rule, and several by an `OrderTree`."""

    def __init__(self, whole: Task, machines: list[Shares], cluster_count: int) -> None:
        shares = sum(machines, Shares())
        self.jobs, self.shares = sorted(shares), ints([shares[job] for job in sorted(shares)])
        self.weights = whole.problem.weights[self.jobs] * self.shares
        self.tree: OrderTree | None = None
        if len(machines) == 1:
            demands = whole.problem.demands[self.jobs]
            order = smith_order(self.weights, demands)
            self._finish = np.cumsum(demands[order])[np.argsort(order)]
            self._optimum = int(self.weights.astype(object) @ self._finish)
            return
        whole.budget.check(10_000 * PYTHON_STEP)
        problem = replace(whole.problem.restricted_to(self.jobs), weights=self.weights)
        self.task = whole.subtask(problem, goal=Goal((whole.goal.epsilon or 0) * Fraction(_SLACK)))
        self.task.incumbent.offer(whole.incumbent.known_coloring.select(self.jobs), "start")
        cells = CELLS_KEPT // cluster_count
        self.tree = OrderTree(Shop(problem, whole.budget), whole.goal.proof, cells)

    @property
    def bound(self) -> int:
        return self._optimum if self.tree is None else self.tree.certified_bound

    @property
    def gap(self) -> int:
        """0 once there is nothing left to do."""
        if self.tree is None or self.tree.is_exhausted:
            return 0
        return max(0, self.task.goal.cutoff(self.task.incumbent.known_cost) - self.tree.bound)

    @property
    def finish_times(self) -> Ints:
        return (
            self._finish if self.tree is None else self.task.incumbent.known_coloring.finish_times
        )

    def certificate(self) -> proof.Tree:
        if self.tree is not None:
            return written(self.tree, self.jobs)
        events, weights = list(range(len(self.jobs))), self.weights.tolist()
        leaf = proof.Leaf(1, [(0, event, weights[event]) for event in events], [], [])
        return proof.Tree(
            [[j] for j in self.jobs], weights, [proof.Queue(self.jobs, events)], [], [leaf]
        )


def _offer_bound(task: Task, clusters: list[_Cluster]) -> None:
    """The next turn goes to the cluster with the widest gap for the work that it has had."""
    best, total = task.incumbent, sum(cluster.bound for cluster in clusters)
    waiting = [(-float(c.gap), place, 1) for place, c in enumerate(clusters) if c.gap]
    heapq.heapify(waiting)
    while waiting and not task.budget.expired and not task.goal.met(best.cost, total // _SCALE):
        _, place, turns = heapq.heappop(waiting)
        cluster = clusters[place]
        assert cluster.tree is not None
        total -= cluster.bound
        grow(cluster.tree, cluster.task.within(task.budget.part(_WORK_PER_TURN * turns)))
        total += cluster.bound
        if cluster.gap:
            heapq.heappush(waiting, (-cluster.gap / turns**2, place, turns + 1))
    bound, certificate = -(-total // _SCALE), None
    if task.goal.proof and bound > best.certified_bound:
        certificate = proof.OrderTrees(_SCALE, [cluster.certificate() for cluster in clusters])
    best.offer_bound(bound, SOURCE, certificate)


def _offer_coloring(task: Task, clusters: list[_Cluster]) -> None:
    """First-fit in the order in which the jobs finish in their clusters."""
    finish = np.where(task.problem.weights > 0, 0.0, np.inf)
    for cluster in clusters:
        finish[cluster.jobs] += cluster.shares * cluster.finish_times.astype(float)
    task.budget.spend(200 * len(finish) * PYTHON_STEP)
    task.incumbent.offer(first_fit(task.problem, np.argsort(finish, kind="stable")), SOURCE)


def _split(task: Task) -> list[Shares]:
    """For each machine of the weight split, the shares of its jobs. Some may be 0."""
    split = task.subtask(task.problem, task.budget.work_left / 5)
    gate.run("weight-split", split, rounds=600, color=False)
    task.incumbent.take_bounds(split.incumbent)
    if not isinstance(found := split.incumbent.certificate, WeightSplit):
        raise TooLargeError("the weight split gave no shares")
    given, rounded, machines = Shares(), Shares(), list[Shares]()
    for row in found.rows:
        machines.append(Shares())
        for job, share in zip(row.terms, row.shares, strict=True):
            given[job] += share
            machines[-1][job] = round(given[job] * _SCALE / found.scale) - rounded[job]
            rounded[job] += machines[-1][job]
    return [shares for shares in machines if shares.total()]


def _stages(problem: Problem, machines: list[Shares]) -> Iterator[list[tuple[int, ...]]]:
    """Ever coarser partitions of the machines. Clusters that share most weight are joined first."""
    stakes = (problem.weights.astype(float) * problem.demands).tolist()
    groups: dict[int, tuple[int, ...]] = {number: (number,) for number in range(len(machines))}
    shares = dict(enumerate(machines))
    inner, pairs = Counter[int](), {m: len(own) ** 2 // 2 for m, own in shares.items()}
    for most_inner in _INNER_JOBS:
        joined = {-1}
        while joined:
            joined = set()
            for _, count, one, other in _links(shares, stakes, inner):
                fits = inner[one] + inner[other] + count <= most_inner
                if fits and pairs[one] + pairs[other] <= _MOST_PAIRS and not {one, other} & joined:
                    joined |= {one, other}
                    groups[one] += groups.pop(other)
                    shares[one] = shares[one].copy()
                    shares[one].update(shares.pop(other))
                    inner[one] += inner[other] + count
                    pairs[one] += pairs[other]
        yield list(groups.values())


def _links(
    shares: dict[int, Shares], stakes: list[float], inner: Counter[int]
) -> list[tuple[float, int, int, int]]:
    """For two clusters that share jobs: what is at stake, the number of jobs, and the two."""
    holders, counts = defaultdict(list), Counter[tuple[int, int]]()
    at_stake = defaultdict[tuple[int, int], float](float)
    for cluster, own in shares.items():
        for job in own:
            holders[job].append(cluster)
    for job, clusters in holders.items():
        for one, other in combinations(clusters, 2):
            counts[one, other] += 1
            at_stake[one, other] += stakes[job] * (
                min(shares[one][job], shares[other][job]) + _SCALE / 20
            )
    return sorted(((at_stake[pair], count, *pair) for pair, count in counts.items()), reverse=True)
