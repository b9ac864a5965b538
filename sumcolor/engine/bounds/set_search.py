"""What the bounds over independent sets share: one search of the graph, and a way back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.independent_sets import Bools, IndependentSets
from sumcolor.model.arrays import Ragged, ints

# The proof checker repeats our searches in plain Python, and gives up on long ones.
CHECKABLE_STEPS = 300_000


class SetSearch:
    """The possible color classes of the run's problem.

    A job without weight can take a late color of its own for free, so here it conflicts
    with all others. That keeps the optimum, and the sets few.
    """

    def __init__(self, task: Task, adjacent: Bools) -> None:
        self.task = task
        free = task.problem.weights == 0
        apart = adjacent | free | free[:, None]
        np.fill_diagonal(apart, False)
        self.sets = IndependentSets(apart)

    def easy_to_check(self, steps: int) -> bool:
        return steps <= CHECKABLE_STEPS

    def best_classes(self) -> list[tuple[int, ...]]:
        """The color classes of the run's best coloring, with each weightless job by itself."""
        jobs, colors = (
            ints(np.arange(self.task.problem.job_count)),
            self.task.incumbent.known_coloring.lows,
        )
        labels = np.where(self.task.problem.weights == 0, -1 - jobs, colors)
        distinct, ranks = np.unique(labels, return_inverse=True)
        return [tuple(members) for members in Ragged.grouping(ints(ranks), jobs, len(distinct))]

    def offer(self, classes: Iterable[Sequence[int]], source: str) -> None:
        """Color these sets, heaviest first, and then the other jobs, by first-fit."""
        problem, family = self.task.problem, Ragged.of(classes)
        ranks = np.argsort(np.argsort(-family.sums(problem.weights), kind="stable"))
        turn = np.full(problem.job_count, len(family))
        np.minimum.at(turn, family.members, ranks[family.owners])
        self.task.incumbent.offer(first_fit(problem, np.argsort(turn, kind="stable")), source)
