"""What the bounds over independent sets share: one search of the graph, and a way back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.cliques import adjacency_matrix
from sumcolor.engine.structure.independent_sets import IndependentSets
from sumcolor.model.arrays import Ragged, ints

# The proof checker repeats our searches in plain Python, and gives up on long ones.
CHECKABLE_STEPS = 10_000_000


class SetSearch:
    """The possible color classes of the problem.

    A job without weight can take a late color of its own for free, so here it conflicts
    with all others. That keeps the optimum, and the sets few.
    """

    @classmethod
    def of(cls, task: Task) -> SetSearch:
        return task.findings.get(cls) or task.findings.keep(cls(task.incumbent))

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        adjacent = adjacency_matrix(self.problem)
        free = self.problem.weights == 0
        apart = adjacent | free | free[:, None]
        np.fill_diagonal(apart, False)
        self.sets = IndependentSets(apart)

    def easy_to_check(self, steps: int) -> bool:
        return steps <= CHECKABLE_STEPS

    def best_classes(self) -> list[tuple[int, ...]]:
        """The color classes of the best coloring, with each weightless job by itself."""
        jobs, colors = (
            ints(np.arange(self.problem.job_count)),
            self.incumbent.known_coloring.lows,
        )
        labels = np.where(self.problem.weights == 0, -1 - jobs, colors)
        distinct, ranks = np.unique(labels, return_inverse=True)
        return [tuple(members) for members in Ragged.grouping(ints(ranks), jobs, len(distinct))]

    def offer(self, classes: Iterable[Sequence[int]], source: str) -> None:
        """Color these sets, heaviest first, and then the other jobs, by first-fit."""
        problem, family = self.problem, Ragged.of(classes)
        ranks = np.argsort(np.argsort(-family.sums(problem.weights), kind="stable"))
        turn = np.full(problem.job_count, len(family))
        np.minimum.at(turn, family.members, ranks[family.owners])
        self.incumbent.offer(first_fit(problem, np.argsort(turn, kind="stable")), source)
