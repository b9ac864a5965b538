"""Merging equal sibling subtrees of a vertex instance into one with added weight.

Two equal trees that hang from one vertex meet the rest of the graph only there. Whatever
that vertex's colors, the cheaper tree's coloring can be copied to the other, so some optimal
coloring treats them alike. The same holds for equal components that are trees.

Equal means in demands, weights, time windows and bundle. A job in a clique, in a bundle whose
concurrency binds, or in several bundles is never merged.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.presolve.steps import Shrink
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.shapes import children_by_shape, labels_of, subtree_shapes
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Twins


def shrink(problem: Problem) -> Shrink | None:
    if (merged := merge_equal_subtrees(problem)) is None:
        return None
    smaller, merged_job, kept = merged
    return Shrink(
        f"merge equal subtrees, which leaves {smaller.job_count:,} of {problem.job_count:,} jobs",
        smaller,
        lambda coloring: first_fit(smaller, coloring.start_times[kept].argsort(kind="stable")),
        lambda coloring: coloring.select(merged_job),
        lambda cost: cost,
        lambda certificate: Twins(kept[merged_job].tolist(), certificate),
    )


def merge_equal_subtrees(problem: Problem) -> tuple[Problem, Ints, Ints] | None:
    """A smaller problem with the same optimum, or None if nothing merges.

    The first array gives each original job its job in the smaller problem, so the way back is
    `coloring.select(array)`. That never raises the cost. The second lists the jobs kept.
    """
    if problem.color != "vertices" or problem.weights.sum(dtype=float) >= 2.0**62:
        return None
    parent, in_core = _pendant_trees(problem)
    if in_core.all():
        return None
    twin = _first_twins(parent, _labels(problem, in_core))
    is_kept = twin == np.arange(problem.job_count)
    if is_kept.all():
        return None
    merged_job = ints(np.cumsum(is_kept) - 1)[twin]
    smaller = problem.restricted_to(kept := ints(np.flatnonzero(is_kept)))
    weights = np.zeros(smaller.job_count, dtype=np.int64)
    np.add.at(weights, merged_job, problem.weights)
    return replace(smaller, weights=weights), merged_job, kept


def _pendant_trees(problem: Problem) -> tuple[Ints, NDArray[np.bool_]]:
    """Peel off leaves until none is left: each job's parent or -1, and the jobs that remain."""
    count, ends = problem.job_count, problem.edges.ravel()
    pinned = np.bincount(problem.bundles.members, minlength=count) > 1
    pinned[problem.cliques.members] = True
    pinned[problem.bundles.select(problem.limited_bundles).members] = True
    # Two neighbors that never go away keep a pinned job from becoming a leaf.
    degrees = ints(np.bincount(ends, minlength=count) + 2 * pinned)
    parent, queue = np.full((2, count), -1, dtype=np.int64)
    if (degrees <= 1).any():
        neighbor_sums = np.zeros(count, dtype=np.int64)
        np.add.at(neighbor_sums, ends, problem.edges[:, ::-1].ravel())
        _peel.for_steps(5 * count)(degrees, neighbor_sums, parent, queue)
    return parent, degrees > 1


@kernel
def _peel(degrees: Ints, neighbor_sums: Ints, parent: Ints, queue: Ints) -> None:
    head = tail = 0
    for vertex in range(len(degrees)):
        if degrees[vertex] <= 1:
            queue[tail] = vertex
            tail += 1
    while head < tail:
        leaf = queue[head]
        head += 1
        if degrees[leaf] == 1:
            parent[leaf] = above = neighbor_sums[leaf]
            neighbor_sums[above] -= leaf
            degrees[above] -= 1
            if degrees[above] == 1:
                queue[tail] = above
                tail += 1


def _labels(problem: Problem, in_core: NDArray[np.bool_]) -> Ints:
    bundle = np.full(problem.job_count, -1, dtype=np.int64)
    bundle[problem.bundles.members] = problem.bundles.owners
    identity = ints(np.where(in_core, np.arange(problem.job_count), -1))
    return labels_of(problem.demands, problem.weights, bundle, problem.constraint_labels, identity)


def _first_twins(parent: Ints, labels: Ints) -> Ints:
    """For each job, the job that stands for it: itself, or its place in an equal subtree."""
    count = len(parent)
    shapes = subtree_shapes(parent, labels)
    above = ints(np.where(parent < 0, count, parent))  # one more vertex makes the roots siblings
    children = children_by_shape(np.append(above, -1), shapes)
    is_first = np.ones(count, dtype=bool)
    is_first[1:] = (np.diff(children.owners) != 0) | (np.diff(shapes[children.members]) != 0)
    first_position = np.maximum.accumulate(np.where(is_first, np.arange(count), 0))
    rank = np.empty(count, dtype=np.int64)
    rank[children.members] = first_position - children.offsets[children.owners]
    twin, top_down = ints(np.arange(count + 1)), ints(np.argsort(-shapes))
    _follow.for_steps(3 * count)(top_down, above, rank, children.offsets, children.members, twin)
    return twin[:count]


@kernel
def _follow(
    top_down: Ints, above: Ints, rank: Ints, offsets: Ints, children: Ints, twin: Ints
) -> None:
    for vertex in top_down:
        twin[vertex] = children[offsets[twin[above[vertex]]] + rank[vertex]]
