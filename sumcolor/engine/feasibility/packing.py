"""`packing`: a coloring that meets the bound of a clique partition, if there is one.

With unit demands and weights, a clique of k jobs costs at least 1 + 2 + … + k, and just that if
its jobs have the first k colors. So meeting the bound is a question of deadlines, with no
objective. Completing a Latin square is of this kind, and a search by cost is lost on it.
"""

from __future__ import annotations

import numpy as np

from sumcolor.encodings.queues import Queues
from sumcolor.engine.core.task import Task
from sumcolor.engine.feasibility.verdict import Colored, verdict
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import ints
from sumcolor.model.windows import NEVER, time_rows


def solve(task: Task) -> None:
    problem, best, budget = task.problem, task.incumbent, task.budget
    queues = Queues(problem, covering_cliques(problem, budget), budget.check)
    best.offer_bound(queues.bound, "clique partition")
    if best.bound > queues.bound or task.goal_met:
        return
    deadlines = problem.deadlines.copy()
    for part in queues.partition:
        deadlines[list(part)] = np.minimum(deadlines[list(part)], len(part))
    packed = problem.constrained("deadline", time_rows(deadlines, NEVER))
    answer = verdict(packed, ints(np.arange(problem.job_count)), budget, task.seed)
    if isinstance(answer, Colored):
        best.offer(answer.coloring, "packing")
