"""`ptas-planar`: Baker's layers around the scheme for partial k-trees (Planar, Theorem 4).

The layers are those of a breadth-first search, which needs no embedding. As with outerplanar
layers, an edge joins equal or consecutive ones, and K of them have treewidth at most 3K.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas import phases
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.rounds import (
    Round,
    RoundResult,
    outside_the_schemes,
    promised_epsilon,
    refine,
)
from sumcolor.engine.ptas.thresholds import SchemeOptions, Thresholds
from sumcolor.engine.ptas.treewidth import color_partial_k_tree
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring
from sumcolor.engine.ptas.zones import Layers
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_TESTED = 250_000


def why_not(problem: Problem) -> str | None:
    if (reason := outside_the_schemes(problem)) is not None:
        return reason
    if problem.job_count > _MOST_TESTED:
        return f"the planarity test takes at most {_MOST_TESTED:,} edges; ptas-treewidth needs none"
    import networkx

    is_planar = networkx.is_planar(networkx.Graph(problem.edges.tolist()))
    return None if is_planar else "the graph is not planar"


def solve(task: Task) -> None:
    options = SchemeOptions.from_options(task.parameters.options)
    scheme = partial(color_planar, depths=baker_layers(task.problem))
    # The width only enters through phases that have no work at these thresholds.
    refine(task, options, scheme, Thresholds.of_planar_paper(promised_epsilon(task), width=5))


def color_planar(problem: Problem, attempt: Round, depths: Ints) -> RoundResult:
    """Split, color both parts by Theorem 3, and merge, once."""
    cut, cut_coloring = split_at_layers(problem, depths, attempt)
    if len(cut) == 0:
        whole = _by_theorem_3(problem, replace(attempt, part="slabs"))
        attempt.log("merge", 0, attempt.phases[-1].cost)
        return whole
    kept = ints(np.setdiff1d(np.arange(problem.job_count), cut))
    slabs_attempt = replace(attempt, part="slabs", epsilon=attempt.epsilon / 2, is_whole=False)
    slabs = _by_theorem_3(problem.restricted_to(kept), slabs_attempt)
    precision = attempt.thresholds.precision
    draft = merge(kept, slabs.coloring, cut, cut_coloring, Layers(precision))
    phases.log_phase("merge", draft, attempt)
    slab_cost, cut_cost = (sum(c.finish_times.tolist()) for c in (slabs.coloring, cut_coloring))
    most = slab_cost + 2 * cut_cost / precision
    attempt.claim(
        "merge", "it costs at most the slabs and 2/ε times the cut", draft.nominal_cost(), most
    )
    coloring = phases.close_unused_colors(draft, problem, attempt)
    return RoundResult(coloring, slabs.bound, was_split=True)


def baker_layers(problem: Problem) -> Ints:
    """Each vertex's distance from the first vertex of its component."""
    edges = problem.edges
    neighbors = list(Ragged.grouping(edges.ravel(), edges[:, ::-1].ravel(), problem.vertex_count))
    depths = [-1] * problem.vertex_count
    for root in range(problem.vertex_count):
        queue = [root] if depths[root] < 0 else []
        depths[root] = max(depths[root], 0)
        for vertex in queue:
            for neighbor in neighbors[vertex]:
                if depths[neighbor] < 0:
                    depths[neighbor] = depths[vertex] + 1
                    queue.append(neighbor)
    return ints(depths)


def split_at_layers(problem: Problem, depths: Ints, attempt: Round) -> tuple[Ints, Coloring]:
    """The cheapest of the K ways to cut below every K-th layer: its edges and their coloring.

    The K candidates share no edge, so one run colors them side by side as a disjoint union.
    With at most K layers, one candidate is empty.
    """
    period = attempt.thresholds.layers
    if depths.max() < period:
        attempt.log("split at layers", 0, None)
        return ints([]), Coloring.from_starts([])
    levels = depths[problem.edges]
    between = ints(np.flatnonzero(levels[:, 0] != levels[:, 1]))
    upper = levels[between].min(axis=1)
    # A vertex has one copy for its edges upwards and one for those downwards; K = 1 cuts both.
    downwards = (levels[between] == upper[:, None]) & (period > 1)
    used, ends = np.unique((2 * problem.edges[between] + downwards).ravel(), return_inverse=True)
    candidates = Problem.of(len(used), ends, color="edges", demands=problem.demands[between])
    cuts_attempt = replace(attempt, part="cuts", epsilon=attempt.epsilon / 2, is_whole=False)
    coloring = _by_theorem_3(candidates, cuts_attempt).coloring
    finish = coloring.finish_times.astype(object)
    chosen = cheapest_cut(upper % period, finish, period)
    name, cost = "split at layers", finish[chosen].sum()
    attempt.log(name, len(chosen), None)
    attempt.claim(name, "the cut costs at most a K-th of all cuts", cost * period, finish.sum())
    return between[chosen], coloring.select(chosen)


def cheapest_cut(cuts: Ints, finish: Ints, period: int) -> Ints:
    """`cuts` has each edge's candidate. Returns the places of the chosen one's edges."""
    costs = np.zeros(period, dtype=object)
    np.add.at(costs, cuts, finish)
    return ints(np.flatnonzero(cuts == np.argmin(costs)))


def merge(
    kept: Ints, slabs: Coloring, cut: Ints, cut_coloring: Coloring, layers: Layers
) -> ZonedColoring:
    """The slabs in the main zone and the cut in the one extra zone."""
    draft = ZonedColoring(layers, [[] for _ in range(len(kept) + len(cut))])
    for job, colors in zip(kept.tolist(), slabs, strict=True):
        draft.main[job] = colors
    for job, colors in zip(cut.tolist(), cut_coloring, strict=True):
        for run in colors:
            draft.add(job, ("cut", 1), run)
    return draft


def _by_theorem_3(problem: Problem, attempt: Round) -> RoundResult:
    if problem.job_count == 0:
        return RoundResult(Coloring.from_starts([]), 0, was_split=False)
    return color_partial_k_tree(
        problem, attempt, Orientation.computed(problem, attempt.task.budget)
    )
