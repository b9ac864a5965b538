"""Edge colorings of a forest in which every color has its own cost on every edge.

This is the generalized minimum cost edge multicoloring of Marx, Lemma 4.2.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.exact.trees.flow import cheapest_choices, why_too_large
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.features import LONG_WEIGHTS, OBJECTIVES, unhandled
from sumcolor.model.instance import Id, Instance
from sumcolor.model.problem import Problem

Cost = float | Fraction | Decimal | None
# The colors that one job may take, with their costs.
Prices = dict[int, Fraction]

# The given costs replace the objective, so its features do not matter.
_HANDLES = OBJECTIVES | LONG_WEIGHTS | {"edges", "preemptive", "weights", "bundles"}


def cheapest_coloring(problem: Problem, rows: list[Prices]) -> tuple[Fraction, Coloring]:
    """The least total cost and a coloring of it, with one row of prices for each job."""
    if missing := unhandled(problem, _HANDLES):
        _refuse(f"it does not handle {missing[0].phrase}")
    _refuse(why_not_forest(problem))
    forest = rooted_forest(problem)
    assert forest is not None

    scale = math.lcm(*{cost.denominator for row in rows for cost in row.values()})
    costs = [int(cost * scale) for row in rows for cost in row.values()]
    ceiling = max(map(abs, costs), default=0) * int(problem.demands.sum())
    _refuse(why_too_large(len(costs), ceiling))
    cheapest = cheapest_choices(forest, problem.demands, Ragged.of(rows), ints(costs), Budget())
    if cheapest is None:
        raise InputError("the allowed colors admit no coloring", "color_costs")
    coloring, cost, *_ = cheapest
    return Fraction(cost, scale), coloring


def _refuse(reason: str | None) -> None:
    if reason:
        raise NotApplicableError(f"cheapest_edge_coloring does not apply: {reason}")


def exact_prices(instance: Instance, color_costs: Mapping[Id, Iterable[Cost]]) -> list[Prices]:
    """The user's lists of costs, checked and in the order of the jobs."""
    if not isinstance(color_costs, Mapping):
        raise InputError("expected a mapping from each job to its list of costs", "color_costs")
    given = {str(job): costs for job, costs in color_costs.items()}
    if unknown := given.keys() - instance.job_numbers.keys():
        raise InputError(f"{min(unknown)!r} is not a job", "color_costs")
    rows = []
    for job in instance.jobs:
        costs, place = given.get(str(job)), f"color_costs[{job!r}]"
        if not isinstance(costs, Iterable) or isinstance(costs, Mapping):
            raise InputError("expected a list of the costs of colors 1, 2, 3, …", place)
        allowed = ((c, cost) for c, cost in enumerate(costs, 1) if cost not in (None, math.inf))
        rows.append({color: _exact(cost, place) for color, cost in allowed})
    return rows


def _exact(cost: object, place: str) -> Fraction:
    """A float counts as the decimal that it prints as, so 0.1 is one tenth."""
    try:
        if isinstance(cost, Real | Decimal):
            return Fraction(str(cost))
    except ValueError:
        pass
    raise InputError(f"{cost!r} is not a cost", place)
