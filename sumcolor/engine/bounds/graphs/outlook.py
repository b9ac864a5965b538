"""What the cheap bounds have shown of a graph, and which of the dear ones that makes promising."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ints, offsets_of
from sumcolor.model.problem import Problem

MOST_JOBS = 2_000
SCALE = 2**20
# From this share of conflicting pairs on, independent sets are small enough to search.
DENSE = 0.25
# Where cliques show this share of the best cost, CP-SAT's clique model is the better tool.
NEARLY_TIGHT = 0.9
# From this share on, and up to this many jobs, that model often ends in a moment.
NEARLY_CLOSED, QUICK_MODEL = 0.95, 150
# Up to this mean size of a class, diving in the LP rivals local search.
SMALL_CLASS = 6
# Up to this one, searches for independent sets are quick even in a sparse graph.
SEARCHABLE_CLASS = 8


@dataclass(eq=False)
class Outlook:
    """`clique_sizes` has each job's clique in the partition whose bound is `by_cliques`.

    `largest` is the independence number, and `by_size` its bound.
    """

    dense: bool = False
    by_cliques: int = 0
    clique_sizes: Ints | None = None
    largest: int | None = None
    by_size: int = 0
    packed: bool = False

    @classmethod
    def of(cls, task: Task) -> Outlook:
        return task.findings.get(cls) or task.findings.keep(cls())


def why_not(problem: Problem) -> str | None:
    if not 0 < problem.job_count <= MOST_JOBS:
        return f"it takes 1 to {MOST_JOBS:,} vertices"
    # Every sum of prices, or of weights times a color, must stay below 2^62.
    if not 0 < sum(problem.weights.tolist()) * (problem.job_count + 1) * SCALE < 2**61:
        return "the weights are all 0, or too large"
    return None


def capacity_bound(weights: Ints, largest: int, full_colors: int, heaviest: int) -> int:
    """`full_colors` colors hold `largest` jobs and the rest fewer; none outweighs `heaviest`."""
    lightest: list[int] = offsets_of(np.sort(weights)).tolist()
    count, total = len(weights), 0
    for colors in range(count):
        colored = (largest - 1) * colors + min(colors, full_colors)
        total += max(lightest[max(count - colored, 0)], lightest[-1] - colors * heaviest)
    return total


def size_bound(problem: Problem, largest: int) -> int:
    return capacity_bound(problem.weights, largest, problem.job_count, int(problem.weights.sum()))


def is_dense(task: Task) -> bool:
    return Outlook.of(task).dense


def is_sparse_with_small_classes(task: Task) -> bool:
    """Sparse, and the best coloring has no class so large that α cannot beat the cliques."""
    outlook = Outlook.of(task)
    if outlook.dense or outlook.clique_sizes is None:
        return False
    return size_bound(task.problem, int(_class_sizes(task).max())) >= outlook.by_cliques


def is_sparse_and_nearly_closed(task: Task) -> bool:
    """CP-SAT's clique model then often ends before a dearer bound has loaded."""
    outlook, best = Outlook.of(task), task.incumbent
    if outlook.dense or outlook.clique_sizes is None or task.problem.job_count > QUICK_MODEL:
        return False
    return best.cost is not None and best.bound >= NEARLY_CLOSED * best.cost


def size_beats_cliques(task: Task) -> bool:
    outlook = Outlook.of(task)
    return outlook.largest is not None and outlook.by_size >= outlook.by_cliques


def sets_promise(task: Task) -> bool:
    """Two bounds that agree are likely the LP's too, so only a packing can add to them."""
    outlook = Outlook.of(task)
    if size_beats_cliques(task):
        return outlook.packed or outlook.by_size > outlook.by_cliques
    return outlook.largest is not None and outlook.dense


def sets_are_worth_a_trial(task: Task) -> bool:
    """Where cliques are nearly enough, the sets may close what is left."""
    if Outlook.of(task).clique_sizes is None or sets_promise(task):
        return False
    return bool(_class_sizes(task).mean() <= SEARCHABLE_CLASS)


def branching_promises(task: Task) -> bool:
    return sets_promise(task) and not is_dense(task)


def diving_promises(task: Task) -> bool:
    return sets_promise(task) and _class_sizes(task).mean() <= SMALL_CLASS


def cliques_promise(task: Task) -> bool:
    outlook, best = Outlook.of(task), task.incumbent
    if outlook.clique_sizes is None or size_beats_cliques(task) or sets_promise(task):
        return False
    return best.cost is not None and best.bound < NEARLY_TIGHT * best.cost


def _class_sizes(task: Task) -> Ints:
    if (coloring := task.incumbent.coloring) is None:
        return np.ones(1, dtype=np.int64)
    return np.unique(coloring.lows, return_counts=True)[1]
