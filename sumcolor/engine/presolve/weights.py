"""Rounding weights of many digits down, as those that were computed, such as 1/3, have.

With a unit q, each weight is q × h + l. A coloring then costs q times its cost under the weights
h, plus its cost under the weights l, which is at least what the jobs would cost alone. So bounds
carry over, and colorings do as they are. The optimum may differ in its last digits, which an
exact method must settle afterwards.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sumcolor.engine.presolve.steps import Shrink
from sumcolor.model.arrays import Ints, exact_ints
from sumcolor.model.problem import Problem

# Sums of heavier weights soon pass what compiled code and solvers hold exactly.
_HEAVIEST = 2**40
# About nine digits of the heaviest weight stay.
_KEPT_BITS = 30


def shrink(problem: Problem) -> Shrink | None:
    heaviest = max(int(own.max(initial=0)) for own in (problem.weights, problem.bundle_weights))
    if heaviest <= _HEAVIEST or len(problem.misfits):
        return None
    weights = problem.term_weights
    unit = 1 << max(int(weights.max(initial=0)).bit_length() - _KEPT_BITS, 0)
    rest = 0
    if unit > 1:
        rest = _weighted(problem, weights.astype(object) % unit).cost(problem.earliest)
    return Shrink(
        "round the weights down to nine digits",
        _weighted(problem, weights.astype(object) // unit),
        lambda coloring: coloring,
        lambda coloring: coloring,
        lambda cost: unit * cost + rest,
        keeps_optimum=unit == 1,
    )


def _weighted(problem: Problem, weights: Ints) -> Problem:
    """The problem with these weights on its terms, and 1 wherever a weight is not used."""
    of_jobs, of_bundles = np.ones_like(problem.demands), np.ones_like(problem.concurrency)
    if problem.objective == "finish" and problem.has_bundles:
        of_bundles = exact_ints(weights)
    elif problem.objective != "makespan":
        of_jobs = exact_ints(weights)
    return replace(problem, weights=of_jobs, bundle_weights=of_bundles)
