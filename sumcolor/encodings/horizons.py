"""How many colors an exact model needs. Too few would give a wrong optimum and no error."""

from __future__ import annotations

import numpy as np

from sumcolor.model.arrays import Ints, exact_dot, ints
from sumcolor.model.problem import Problem


def horizons(problem: Problem) -> Ints:
    """A last color for each job, which every coloring obeys in which no job can move down.

    Moving a job down never raises the cost, so some optimal coloring is of that kind. The
    other jobs of a resource block at most their demand divided by its capacity. Without
    preemption, each of them can also leave a useless gap of demand − 1 colors.
    """
    resources, memberships, demands = problem.resources, problem.job_resources, problem.demands
    total = int(demands.sum())
    resource, demand = memberships.members, demands[memberships.owners]
    exact = np.int64 if total * (len(resource) + 1) * (problem.job_count + 1) < 2**63 else object
    others = (resources.sums(demands)[resource] - demand).astype(exact)
    blocked = others // problem.capacities[resource]
    if not problem.preemptive:
        blocked += (demand - 1).astype(exact) * (resources.sizes[resource] - 1)
    last = demands.astype(exact)
    np.add.at(last, memberships.owners, blocked)
    return ints(np.minimum(last, total))


def horizons_within(problem: Problem, cost: int) -> Ints:
    """`horizons`, tightened by what any coloring of at most this cost must obey."""
    last, demands, weights = horizons(problem), problem.demands, problem.term_weights
    if problem.objective == "color-sum":
        least = sum(
            w * d * (d + 1) // 2 for w, d in zip(weights.tolist(), demands.tolist(), strict=True)
        )
    else:
        least = exact_dot(weights, problem.terms.maxima(demands))
    # A term that ends k colors after its earliest finish costs at least k × weight more.
    paid = np.flatnonzero(weights)
    terms, spare = problem.terms.select(paid), max(cost - least, 0)
    delay = np.minimum(spare // weights[paid].astype(object), int(demands.sum()))
    np.minimum.at(last, terms.members, (terms.maxima(demands) + ints(delay))[terms.owners])
    return last
