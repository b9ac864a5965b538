"""Flow time: how long jobs are in the system, from their release to their finish."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sumcolor.model.arrays import Ragged, exact_dot, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number, simplified
from sumcolor.model.windows import times_of


class FlowTime(NamedTuple):
    """Σ weight × (finish − release), and a value that no coloring gets below."""

    total: Number
    lower_bound: Number

    @property
    def gap(self) -> float:
        """By how much of the bound the total may be above the least possible."""
        return float(self.total / self.lower_bound - 1) if self.lower_bound else 0.0


def flow_time(instance: Instance, coloring: Coloring, cost_bound: Number) -> FlowTime | None:
    """None without releases. A bundle arrives with its first member.

    Under `finish` the flow time is the cost less a constant, so `cost_bound` bounds it too.
    Other objectives do not minimize it: their bound is what each job needs alone.
    """
    problem = instance.problem
    if "release" not in problem.constraints:
        return None
    terms, weights = problem.terms, problem.term_weights
    if problem.objective == "makespan":
        terms = Ragged.of_rows(ints(np.arange(problem.job_count)).reshape(-1, 1))
        weights = problem.weights
    arrivals = -terms.maxima(-times_of(problem.constraints["release"], problem.job_count, 0))
    total, alone, before = (
        Fraction(exact_dot(weights, times), instance.weight_scale)
        for times in (
            terms.maxima(coloring.finish_times) - arrivals,
            terms.maxima(problem.earliest.finish_times) - arrivals,
            arrivals,
        )
    )
    by_finish = problem.objective == "finish" or (
        problem.objective == "color-sum" and problem.unit_demands
    )
    bound = max(alone, cost_bound - before) if by_finish else alone
    return FlowTime(simplified(total), simplified(bound))
