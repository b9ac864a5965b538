"""`mostly-singletons`: a forest with few bundles of more than one vertex (Ito et al., Theorem 7).

Once each larger bundle has a limit, what is left is a weighted sum coloring with a cap on each
vertex, which the program on the forest solves. The larger bundles may overlap and have weights.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.bundles.color_caps import forest_color_caps
from sumcolor.engine.exact.bundles.limits import MAX_BUNDLES, LimitedBundles, search_limits
from sumcolor.engine.exact.bundles.setting import forest_of, larger_bundles
from sumcolor.engine.exact.bundles.tree_program import TreeProgram, forest_table, program_seconds
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    if reason := why_not_forest(problem):
        return reason
    if (count := len(larger_bundles(problem))) > MAX_BUNDLES:
        return f"{count:,} bundles have more than one job, and it takes at most {MAX_BUNDLES}"
    return None


def estimate_seconds(problem: Problem) -> float:
    bundles = _limited_bundles(problem)
    trials = bundles.expected_trials
    return 3e-4 * trials + program_seconds(problem, trials * int(bundles.caps.sum()))


def solve(task: Task) -> None:
    problem = task.problem
    program = TreeProgram(problem, forest_of(problem), np.full(problem.job_count, -1))
    search_limits(
        task,
        "mostly-singletons",
        _limited_bundles(problem),
        lambda caps: program.best_coloring(caps, task.budget),
        lambda: forest_table(problem, ints([])),
    )


def _limited_bundles(problem: Problem) -> LimitedBundles:
    caps = forest_color_caps(forest_of(problem))
    return LimitedBundles.of(problem, larger_bundles(problem), caps)
