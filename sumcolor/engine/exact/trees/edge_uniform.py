"""`tree-edge-uniform`: equal demands on the edges of a forest (Marx, Corollary 4.3).

By Theorem 4.1 it is enough to color with unit demands and stretch the colors. From the leaves
up, each vertex matches its child edges to colors, and works out the *penalty* of each color:
how much dearer its subtree gets if the edge above takes that color.

The penalties are also prices that prove the optimum: in an assignment, what it costs to do
without a color is an optimal dual price of that color.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.effort import Effort
from sumcolor.engine.exact.trees.job_sum import JobSum, job_sum, why_not_job_sum
from sumcolor.engine.exact.trees.matching import Matching, cost_of, match_cheapest, price_vacancies
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ColorPrices

NAME = "tree-edge-uniform"
# Checking the prices takes a step for each two edges that meet.
_MOST_PRICED_PAIRS = 2 * 10**7


class _Stars(NamedTuple):
    """Each vertex's children, heaviest edge first, and its palette: from `palettes[v]` on, the
    last three arrays have an entry for each color that a child edge may need."""

    parent_edge: Ints
    offsets: Ints
    children: Ints
    palettes: Ints
    penalties: Ints
    holders: Ints
    escapes: Ints


def why_not(problem: Problem) -> str | None:
    if reason := why_not_job_sum(problem, preemptive=None):
        return reason
    if (problem.demands != problem.demands[:1]).any():
        return "the demands are not all equal"
    if not job_sum(problem).unit_demands:
        return "under preemptive color-sum, equal demands do not reduce to unit demands"
    return (
        job_sum(problem).why_too_costly(_palette_sizes(problem).max(initial=0))
        or _effort(problem).why_too_large()
    )


def estimate_seconds(problem: Problem) -> float:
    return _effort(problem).seconds


def solve(task: Task) -> None:
    summed, effort = job_sum(task.problem), _effort(task.problem)
    stars = _stars(summed, _palette_sizes(task.problem))
    inner = summed.forest.order[summed.forest.children.sizes[summed.forest.order] > 0]
    task.report.details["matchings"] = len(inner)
    priced = task.goal.proof and (summed.forest.degrees**2).sum() <= _MOST_PRICED_PAIRS
    optimum, match = 0, _match_children.for_steps(effort.total_steps)
    for batch in effort.batches(inner[::-1], task.budget):
        optimum += match(batch, summed.weights, stars, bool(priced))
    colors = np.zeros_like(summed.demands)
    _choose_colors.for_steps(5 * len(stars.holders))(inner, stars, colors)
    coloring = Coloring.from_starts(colors + 1)
    summed.settle(
        task, coloring, optimum, NAME, lambda: _certificate(summed, stars) if priced else None
    )


def _certificate(summed: JobSum, stars: _Stars) -> ColorPrices:
    vertices = Ragged(stars.palettes, stars.penalties).owners
    colors = np.arange(len(vertices)) - stars.palettes[vertices] + 1
    return summed.prices(vertices, colors, stars.penalties)


@once_per_problem
def _palette_sizes(problem: Problem) -> Ints:
    summed = job_sum(problem)
    sizes = summed.forest.child_edges.maxima(summed.horizons)
    # A root has a color to spare, as if it had an edge above it.
    return ints(sizes + ((summed.forest.parent < 0) & (sizes > 0)))


@once_per_problem
def _effort(problem: Problem) -> Effort:
    forest, sizes = job_sum(problem).forest, _palette_sizes(problem)
    # Only an edge with a penalty is moved, and only from a color that has one.
    moved = np.minimum(forest.children.sums(ints(sizes > 0)), forest.children.maxima(sizes))
    searches = moved + (forest.parent >= 0)
    return Effort(sizes * (10.0 + searches * sizes.astype(float)), 24.0 * sizes.sum())


def _stars(summed: JobSum, palette_sizes: Ints) -> _Stars:
    forest, lower = summed.forest, summed.forest.non_roots
    lower = lower[np.argsort(-summed.weights[forest.parent_edge[lower]], kind="stable")]
    children = Ragged.grouping(forest.parent[lower], lower, len(forest.order))
    palettes = offsets_of(palette_sizes)
    penalties, holders, escapes = np.zeros((3, palettes[-1]), dtype=np.int64)
    return _Stars(
        forest.parent_edge,
        children.offsets,
        children.members,
        palettes,
        penalties,
        holders,
        escapes,
    )


@kernel
def _match_children(upwards: Ints, weights: Ints, stars: _Stars, price_roots: bool) -> int:
    """Returns the matchings' total cost. Penalties are extra costs, so nothing counts twice."""
    total = 0
    for vertex in upwards:
        children = stars.children[stars.offsets[vertex] : stars.offsets[vertex + 1]]
        begin, end = stars.palettes[vertex], stars.palettes[vertex + 1]
        rows, holder = np.zeros((5, end - begin), np.int64), stars.holders[begin:end]
        matching = Matching(rows[0], rows[1], rows[2], stars.penalties, holder, rows[3], rows[4])
        for edge, child in enumerate(children):
            matching.weight[edge] = weights[stars.parent_edge[child]]
            matching.first[edge] = stars.palettes[child]
            matching.end[edge] = stars.palettes[child + 1]
        match_cheapest(matching)
        for color in range(end - begin):
            total += cost_of(matching, holder[color], color)
        if price_roots or stars.parent_edge[vertex] >= 0:
            price_vacancies(
                matching, len(children), stars.penalties[begin:end], stars.escapes[begin:end]
            )
    return total


@kernel
def _choose_colors(downwards: Ints, stars: _Stars, colors: Ints) -> None:
    """Follow each vertex's matching, after vacating the color of the edge above."""
    for vertex in downwards:
        children = stars.children[stars.offsets[vertex] : stars.offsets[vertex + 1]]
        begin, end = stars.palettes[vertex], stars.palettes[vertex + 1]
        holder, escape = stars.holders[begin:end], stars.escapes[begin:end]
        for color in range(end - begin):
            if holder[color] < len(children):
                colors[stars.parent_edge[children[holder[color]]]] = color
        if stars.parent_edge[vertex] >= 0:
            color = colors[stars.parent_edge[vertex]]
            while color < end - begin and holder[color] < len(children):
                colors[stars.parent_edge[children[holder[color]]]] = escape[color]
                color = escape[color]
