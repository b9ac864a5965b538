"""Dividing all demands by their common factor q, where that keeps the optimum.

Without preemption, a job that cannot move down starts at color 1 or just after another job
ends, so all starts are one above a multiple of q. With preemption this fails in general, but
holds for the finish times of a forest's edges (Marx, "Minimum sum multicoloring on the edges
of trees", Theorem 4.1).
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sumcolor.engine.presolve.steps import Shrink
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.arrays import exact_dot
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Factor


def shrink(problem: Problem) -> Shrink | None:
    if (factor := common_factor(problem)) == 1:
        return None
    smaller = divided(problem, factor)
    return Shrink(
        f"divide the demands by their common factor {factor:,}",
        smaller,
        lambda coloring: first_fit(smaller, np.argsort(coloring.start_times, kind="stable")),
        lambda coloring: coloring.stretched(factor),
        lambda cost: stretched_cost(smaller, factor, cost),
        lambda certificate: Factor(factor, certificate),
    )


def common_factor(problem: Problem) -> int:
    """The factor by which the demands may be divided; 1 if there is none."""
    factor = int(np.gcd.reduce(problem.demands))
    if factor <= 1:
        return 1
    if not problem.preemptive:
        return factor
    by_edge = problem.color == "edges" and problem.objective == "finish" and not problem.has_bundles
    return factor if by_edge and rooted_forest(problem) is not None else 1


def divided(problem: Problem, factor: int) -> Problem:
    """The smaller problem. The way back is `coloring.stretched(factor)`."""
    return replace(problem, demands=problem.demands // factor)


def stretched_cost(smaller: Problem, factor: int, cost: int) -> int:
    """What a coloring of `smaller` with this cost costs once it is stretched."""
    if smaller.objective != "color-sum":
        return factor * cost
    # Color c becomes the q colors up to q·c, whose sum is q²·c − q(q − 1)/2.
    colors = exact_dot(smaller.weights, smaller.demands)
    return factor**2 * cost - colors * factor * (factor - 1) // 2
