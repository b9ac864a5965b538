"""The bound of a partition into cliques: in each, the heaviest job gets color 1, the next 2, …"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.graphs.outlook import DENSE, Outlook
from sumcolor.engine.bounds.graphs.outlook import why_not as why_not
from sumcolor.engine.core.budget import KERNEL_STEP
from sumcolor.engine.core.kernel import INTERPRETED_STEPS, kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import adjacency_matrix, covering_cliques
from sumcolor.engine.structure.independent_sets import Bools
from sumcolor.model.arrays import Ints, Ragged, exact_dot, ints
from sumcolor.model.proof import WeightSplit

# The search ends after this many rounds per job without a better partition.
PATIENCE = 4
MOST_ROUNDS = 2_000


def solve(task: Task, quick: bool = False) -> None:
    """A `quick` search, or one on a tiny graph, is over before the compiler would have loaded."""
    problem, count = task.problem, task.problem.job_count
    rounds = MOST_ROUNDS
    if quick or count**3 <= INTERPRETED_STEPS:
        rounds = max(1, min(20, INTERPRETED_STEPS // count**2))
    adjacent, cliques = adjacency_matrix(problem), covering_cliques(problem, task.budget.share(0.5))
    bound, partition = best_partition(task, adjacent, cliques, rounds)
    outlook = Outlook.of(task)
    if bound >= outlook.by_cliques:
        outlook.dense, outlook.by_cliques = bool(adjacent.mean() >= DENSE), bound
        outlook.clique_sizes = np.empty(count, dtype=np.int64)
        outlook.clique_sizes[partition.members] = partition.sizes[partition.owners]


def best_partition(task: Task, adjacent: Bools, start: Ragged, rounds: int) -> tuple[int, Ragged]:
    """Iterated greedy: list the jobs clique by clique, and put each into the first that fits.

    The first list follows the cliques of `start`, largest first, and is tried whatever the
    budget. Returns the best bound and its partition.
    """
    weights, count = task.problem.weights, len(adjacent)
    rng = np.random.default_rng(task.seed)
    listed = np.append(start.select(np.argsort(-start.sizes)).members, np.arange(count))
    order = ints(listed[np.sort(np.unique(listed, return_index=True)[1])])
    fit = _first_fitting_cliques.for_steps(rounds * count**2)
    labels, best, idle = order, -1, 0
    for _ in range(rounds):
        trial = fit(adjacent, order)
        cliques = _heaviest_first(trial, weights)
        task.budget.spend(1e-4 + KERNEL_STEP * count * (100 + len(cliques)))
        colors = np.arange(count) - cliques.offsets[cliques.owners] + 1
        value, idle = exact_dot(weights[cliques.members], colors), idle + 1
        if value > best:
            idle = 0
        if value > task.incumbent.certified_bound:
            task.incumbent.offer_bound(value, "clique partition", WeightSplit.of_partition(cliques))
        if value >= best:
            labels, best = trial, value
        if idle > PATIENCE * count or task.finished:
            break
        order = _shuffled(labels, rng)
    return best, _heaviest_first(labels, weights)


def _heaviest_first(labels: Ints, weights: Ints) -> Ragged:
    jobs = ints(np.argsort(-weights, kind="stable"))
    return Ragged.grouping(labels[jobs], jobs, int(labels.max()) + 1)


def _shuffled(labels: Ints, rng: np.random.Generator) -> Ints:
    """Large cliques tend to come first, and grow. A few jobs leave theirs for a random place."""
    sizes = np.bincount(labels)
    keys = (sizes * (1 + rng.random() * rng.random(len(sizes))))[labels]
    moved = rng.integers(len(labels), size=2)
    keys[moved] = keys.max() * 1.2 * rng.random(2)
    return ints(np.lexsort((rng.random(len(labels)), labels, -keys)))


@kernel
def _first_fitting_cliques(adjacent: Bools, order: Ints) -> Ints:
    labels = np.empty(len(order), dtype=np.int64)
    newest = np.full(len(order), -1, dtype=np.int64)
    before = np.empty(len(order), dtype=np.int64)
    for job in order:
        clique, member = 0, newest[0]
        while member >= 0:
            if adjacent[job, member]:
                member = before[member]
            else:
                clique += 1
                member = newest[clique]
        labels[job], before[job], newest[clique] = clique, newest[clique], job
    return labels
