"""Edge colorings of a forest in which every color has its own cost on every edge."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from sumcolor.engine.exact.trees.flow import cheapest_choices, why_too_large
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.engine.run import Budget
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.arrays import Family, ints
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Id, Instance, Number, simplified
from sumcolor.model.result import NamedColoring

Cost = float | Fraction | Decimal | None


def cheapest_edge_coloring(
    instance: Instance, color_costs: Mapping[Id, Iterable[Cost]]
) -> tuple[Number, NamedColoring]:
    """The least total cost of a preemptive coloring of a forest's edges, and such a coloring.

    `color_costs[job]` lists what colors 1, 2, 3, … cost on that edge. Costs are exact and may be
    negative. None or infinity forbids a color, as does the end of the list. They take the place
    of the instance's objective and weights. This is the generalized minimum cost edge
    multicoloring of Marx, *Minimum sum multicoloring on the edges of trees*, Lemma 4.2.

    Raises `InputError` if the allowed colors admit no coloring.

    >>> from sumcolor.model.problem import Problem
    >>> path = Instance.numbered(Problem.of(3, [(0, 1), (1, 2)], color="edges", demands=[2, 1]))
    >>> cost, coloring = cheapest_edge_coloring(path, {1: [1, 5, 2, 3], 2: [0, None, 9]})
    >>> cost, list(coloring[1]), list(coloring[2])
    (5, [3, 4], [1])
    """
    problem = instance.problem
    _refuse(why_not_forest(problem, "edges"))
    if not (problem.preemptive or problem.unit_demands):
        _refuse("the instance is non-preemptive")
    forest = rooted_forest(problem)
    assert forest is not None

    rows = _exact_costs(instance, color_costs)
    scale = math.lcm(*{cost.denominator for row in rows for cost in row.values()})
    costs = [int(cost * scale) for row in rows for cost in row.values()]
    ceiling = max(map(abs, costs), default=0) * int(problem.demands.sum())
    _refuse(why_too_large(len(costs), ceiling))
    cheapest = cheapest_choices(forest, problem.demands, Family.of(rows), ints(costs), Budget())
    if cheapest is None:
        raise InputError("the allowed colors admit no coloring", "color_costs")
    coloring, cost = cheapest
    return simplified(Fraction(cost, scale)), NamedColoring(instance, coloring)


def _refuse(reason: str | None) -> None:
    if reason:
        raise NotApplicableError(f"cheapest_edge_coloring does not apply: {reason}")


def _exact_costs(
    instance: Instance, color_costs: Mapping[Id, Iterable[Cost]]
) -> list[dict[int, Fraction]]:
    """For each job, its allowed colors with their costs."""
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
