"""`connected-bundles`: a forest whose bundles are disjoint subtrees (Ito et al., Theorem 8).

Only one bundle crosses from a subtree to its parent, so one pass of the program on the forest
is enough. It takes O(n log n) table entries, since no color passes degree + 1 or log2(n) + 1.
Singletons may lie inside larger bundles.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.bundles.color_caps import forest_color_caps
from sumcolor.engine.exact.bundles.setting import forest_of, larger_bundles
from sumcolor.engine.exact.bundles.tree_program import (
    TreeProgram,
    forest_table,
    in_parents_bundle,
    program_seconds,
    row_counts,
)
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

MAX_ENTRIES = 150_000_000

_OVERLAP = "two bundles of more than one job overlap"


def why_not(problem: Problem) -> str | None:
    if reason := why_not_forest(problem):
        return reason
    larger = larger_bundles(problem)
    memberships = int(problem.terms.sizes[larger].sum())
    if memberships > problem.job_count:
        return _OVERLAP
    bundle_of = _bundle_of(problem)
    if np.count_nonzero(bundle_of >= 0) < memberships:
        return _OVERLAP
    inner_edges = np.count_nonzero(in_parents_bundle(forest_of(problem), bundle_of))
    if inner_edges < memberships - len(larger):
        return "a bundle is not connected"
    if _table_entries(problem) > MAX_ENTRIES:
        return f"its tables would have more than {MAX_ENTRIES:,} entries"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 3e-4 + 3e-7 * problem.job_count + program_seconds(problem, _table_entries(problem))


def solve(task: Task) -> None:
    problem = task.problem
    forest = forest_of(problem)
    program = TreeProgram(problem, forest, _bundle_of(problem))
    found = program.best_coloring(forest_color_caps(forest), task.budget)
    assert found is not None, "the caps allow an optimal coloring"
    task.report.details["table_entries"] = _table_entries(problem)
    task.report.guarantee = 1
    table = forest_table(problem, larger_bundles(problem)) if task.goal.proof else None
    coloring = Coloring.from_starts(found.colors)
    task.incumbent.settle(coloring, found.cost, "connected-bundles", table)


def _bundle_of(problem: Problem) -> Ints:
    """Each vertex's larger bundle, or −1."""
    larger = larger_bundles(problem)
    bundles = problem.terms.select(larger)
    bundle_of = np.full(problem.job_count, -1, dtype=np.int64)
    bundle_of[bundles.members] = larger[bundles.owners]
    return bundle_of


def _table_entries(problem: Problem) -> int:
    caps = forest_color_caps(forest_of(problem))
    return int(row_counts(_bundle_of(problem), caps) @ caps)
