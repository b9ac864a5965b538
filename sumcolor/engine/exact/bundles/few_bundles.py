"""`few-bundles`: few bundles on a graph of small treewidth (Ito et al., Lemma 4 and Theorem 5).

The optimum is the cheapest vector of limits, one per bundle, that some coloring keeps to. With
ℓ bundles and width w, Lemma 4 bounds every limit by (w + 1)ℓ. Jobs in no paid bundle are left
out, as in the paper, and colored last.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.bundles.color_caps import forest_color_caps
from sumcolor.engine.exact.bundles.limits import MAX_BUNDLES, Colored, LimitedBundles, search_limits
from sumcolor.engine.exact.bundles.list_coloring import (
    MAX_COLORS,
    ListColoring,
    steps_per_bag,
    table_sizes,
)
from sumcolor.engine.exact.bundles.setting import (
    conflicts,
    paid_bundles,
)
from sumcolor.engine.exact.trees.effort import seconds_for
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.engine.structure.join_order import forest_order, narrow_order
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.engine.structure.treewidth import forest_decomposition, tree_decomposition
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.decomposition import TreeDecomposition
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Table

MAX_WIDTH = 10
MAX_ENTRIES = 100_000_000
MAX_VERTICES_WITH_CYCLES = 50_000

_TOO_WIDE = f"no tree decomposition of width at most {MAX_WIDTH} was found"


@dataclass(frozen=True)
class _Plan:
    """The jobs in paid bundles. All other fields number those jobs from 0."""

    jobs: Ints
    edges: Ints
    decomposition: TreeDecomposition
    bundles: LimitedBundles

    @property
    def largest_tables(self) -> np.ndarray:
        return table_sizes(self.decomposition, self.bundles.caps)


def why_not(problem: Problem) -> str | None:
    if (count := len(paid_bundles(problem))) > MAX_BUNDLES:
        return f"the objective has {count:,} bundles, and it takes at most {MAX_BUNDLES}"
    plan = _plan_or_reason(problem)
    if isinstance(plan, str):
        return plan
    if plan.bundles.caps.max(initial=0) > MAX_COLORS or plan.largest_tables.sum() > MAX_ENTRIES:
        return f"its tables would be too large at width {plan.decomposition.width}"
    return None


def estimate_seconds(problem: Problem) -> float:
    plan = _plan(problem)
    steps = float(steps_per_bag(plan.decomposition, plan.largest_tables).sum())
    trials = plan.bundles.expected_trials
    return 3e-4 * trials + seconds_for(trials * steps)


def solve(task: Task) -> None:
    plan = _plan(task.problem)
    program = ListColoring(plan.decomposition, plan.edges)
    task.report.details["width"] = plan.decomposition.width

    def color_within(caps: Ints) -> Colored | None:
        colors = program.within(caps, task.budget)
        return None if colors is None else Colored(colors, 0)

    search_limits(
        task,
        "few-bundles",
        plan.bundles,
        color_within,
        lambda: _table(task, plan),
        lambda colors: _with_unpaid_jobs(task.problem, plan.jobs, colors),
    )


def _table(task: Task, plan: _Plan) -> Table | None:
    if not len(plan.jobs):
        return None
    paid = Problem.of(len(plan.jobs), plan.edges)
    if (forest := rooted_forest(paid)) is not None:
        order = forest_order(forest, by_edges=False)
    elif found := narrow_order(paid, Ragged.of(), 3 * MAX_WIDTH, 1, task.budget):
        order = found[0]
    else:
        return None
    jobs, horizons = plan.jobs.tolist(), np.ones_like(task.problem.demands)
    horizons[jobs] = plan.bundles.caps
    return Table(horizons.tolist(), [step if step is None else jobs[step] for step in order])


def _plan(problem: Problem) -> _Plan:
    plan = _plan_or_reason(problem)
    assert not isinstance(plan, str), plan
    return plan


@once_per_problem
def _plan_or_reason(problem: Problem) -> _Plan | str:
    memberships = problem.terms.select(paid_bundles(problem)).members
    jobs = ints(np.flatnonzero(np.bincount(memberships)))
    paid = problem if len(jobs) == problem.job_count else problem.restricted_to(jobs)
    if paid.cliques.sizes.max(initial=0) > MAX_WIDTH + 1 or len(paid.edges) > MAX_WIDTH * len(jobs):
        return _TOO_WIDE
    forest = rooted_forest(paid)
    if forest is None and len(jobs) > MAX_VERTICES_WITH_CYCLES:
        return f"it decomposes graphs with cycles only up to {MAX_VERTICES_WITH_CYCLES:,} vertices"
    edges = conflicts(paid)
    decomposition: TreeDecomposition | None
    if forest is not None:
        decomposition, caps = forest_decomposition(forest), forest_color_caps(forest)
    else:
        decomposition = tree_decomposition(len(jobs), edges, MAX_WIDTH)
        caps = ints(np.bincount(edges.ravel(), minlength=len(jobs)) + 1)  # Observation 1
    if decomposition is None:
        return _TOO_WIDE
    terms = paid_bundles(paid)
    caps = np.minimum(caps, (decomposition.width + 1) * len(terms))  # Lemma 4
    bundles = LimitedBundles.of(paid, terms, caps)
    own_terms = paid_bundles(problem)[np.searchsorted(terms, bundles.terms)].tolist()
    return _Plan(jobs, edges, decomposition, replace(bundles, terms=own_terms))


def _with_unpaid_jobs(problem: Problem, jobs: Ints, colors: Ints) -> Coloring:
    if len(jobs) == problem.job_count:
        return Coloring.from_starts(colors)
    # First-fit in the order of the colors raises none of them.
    rank = np.full(problem.job_count, MAX_COLORS + 1)
    rank[jobs] = colors
    return first_fit(problem, np.argsort(rank, kind="stable"))
