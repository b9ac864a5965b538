"""Coloring one group of the rounding, and how many colors that may take.

A group with deadline t has no clique of more than 2t jobs (Claim 9), and no bundle that needs
more than t colors (Lemma 11). Each rule turns this into an allowance of ρt colors.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.conflicts import induced, smallest_last_order
from sumcolor.engine.structure.graph_classes import GraphClass
from sumcolor.model.arrays import Ints, ints


@dataclass(frozen=True)
class Rule:
    """`color(run, graph_class, jobs, deadline)` gives each job of a group a color from 1 up.

    `rate` is ρ. Unless `proved`, the class does not promise that a group keeps to it.
    """

    name: str
    rate: Fraction
    color: Callable[[Task, GraphClass, Ints, int], Ints]
    proved: bool = True

    def allowance(self, deadline: int) -> int:
        return math.floor(self.rate * deadline)


def rule_without_concurrency(graph_class: GraphClass) -> Rule:
    if graph_class.perfect or graph_class.name in ("line graph", "other"):
        return Rule("exact", Fraction(2), color_exactly, graph_class.perfect)
    assert graph_class.cover is not None
    return Rule("first-fit (Corollary 3)", Fraction(2 * graph_class.cover), color_first_fit)


def rule_with_concurrency(graph_class: GraphClass, job_count: int) -> Rule:
    if graph_class.cover is not None:
        source = "Lemma 10" if graph_class.cover == 1 else "Corollary 6"
        return Rule(f"first-fit ({source})", Fraction(2 * graph_class.cover + 1), color_first_fit)
    root = Fraction(math.isqrt(job_count * 10**18 - 1) + 1, 10**9)
    return Rule("exact, then split (Lemma 12)", 2 * root, color_and_split, graph_class.perfect)


def color_first_fit(task: Task, graph_class: GraphClass, jobs: Ints, deadline: int) -> Ints:
    """Lemma 10 and Corollary 6: at most R(ω − 1) + max ⌈size / concurrency⌉ colors."""
    return first_fit(task.problem.restricted_to(jobs), _order(graph_class, jobs)).lows


def color_exactly(task: Task, graph_class: GraphClass, jobs: Ints, deadline: int) -> Ints:
    """At most 2 × `deadline` colors if that many suffice. Does not heed concurrency."""
    if graph_class.graph is None:
        return color_bipartite_edges(task.problem.edges[jobs])
    if graph_class.sides is not None:
        return graph_class.sides[jobs] + 1
    group = task.problem.restricted_to(jobs)
    group = replace(group, objective="makespan", concurrency=0 * group.concurrency)
    search = task.subtask(group, task.budget.work_left / 8, Goal(threshold=2 * deadline))
    search.incumbent.offer(first_fit(group, _order(graph_class, jobs)), "first-fit")
    # On a chordal graph, first-fit in this order is already exact.
    if not graph_class.perfect:
        gate.attempt("cpsat", search)
    return search.incumbent.known_coloring.lows


def color_and_split(task: Task, graph_class: GraphClass, jobs: Ints, deadline: int) -> Ints:
    """Lemma 12: split each color of an exact coloring until every bundle is within its limit."""
    colors = color_exactly(task, graph_class, jobs, deadline).tolist()
    group = task.problem.restricted_to(jobs)
    parts = [0] * len(jobs)
    for bundle in group.limited_bundles.tolist():
        seen = Counter[int]()
        for job in group.bundles[bundle].tolist():
            parts[job] = seen[colors[job]] // int(group.concurrency[bundle])
            seen[colors[job]] += 1
    pairs = ints(parts) * (max(colors) + 1) + colors
    return ints(np.unique(pairs, return_inverse=True)[1] + 1)


def color_bipartite_edges(edges: Ints) -> Ints:
    """Kőnig's theorem: as many colors as the largest degree, by swapping alternating paths."""
    ends: list[list[int]] = edges.tolist()
    edge_at: defaultdict[int, dict[int, int]] = defaultdict(dict)
    colors = [0] * len(ends)

    def paint(edge: int, color: int) -> None:
        colors[edge] = color
        for end in ends[edge]:
            edge_at[end][color] = edge

    for edge, pair in enumerate(ends):
        wanted, spare = (next(c for c in count(1) if c not in edge_at[end]) for end in pair)
        path, vertex, color = [], pair[1], wanted
        while color in edge_at[vertex]:
            path.append(edge_at[vertex][color])
            vertex, color = sum(ends[path[-1]]) - vertex, wanted + spare - color
        for step in path:
            for end in ends[step]:
                del edge_at[end][colors[step]]
        for step in path:
            paint(step, wanted + spare - colors[step])
        paint(edge, wanted)
    return ints(colors)


def _order(graph_class: GraphClass, jobs: Ints) -> Ints:
    """An order with at most R(ω − 1) earlier neighbours per job. For edges, any order is one."""
    if graph_class.graph is None:
        return ints(np.arange(len(jobs)))
    return smallest_last_order(induced(graph_class.graph, jobs))
