import math
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import cheapest_edge_coloring
from sumcolor.engine.exact.trees import color_costs, flow
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError, NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from tests.engine.exact.trees.forests import forests, path
from tests.oracle import proper_cost

TWO_EDGES = Instance.numbered(path(2, "edges"))


def total(costs, color_sets):
    return sum(costs[job][color - 1] for job, held in color_sets.items() for color in held)


def least_by_enumeration(instance, costs):
    options = [
        combinations([c for c, cost in enumerate(row, 1) if cost is not None], instance.demand(job))
        for job, row in costs.items()
    ]
    conflicts = [(job, other) for job in costs for other in instance.neighbors(job)]
    colorings = (dict(zip(costs, map(set, sets), strict=True)) for sets in product(*options))
    proper = (sets for sets in colorings if all(sets[a].isdisjoint(sets[b]) for a, b in conflicts))
    return min((total(costs, sets) for sets in proper), default=None)


@given(forests("edges", preemptive=True, jobs=(0, 4), max_demand=2), st.integers(0, 999))
def test_equals_enumeration(problem, seed):
    instance, rng = Instance.numbered(problem), np.random.default_rng(seed)
    values = [None, None, None, Fraction(1, 3), *range(-4, 8)]
    costs = {job: rng.choice(values, rng.integers(4, 6)).tolist() for job in instance.jobs}
    expected = least_by_enumeration(instance, costs)
    if expected is None:
        with pytest.raises(InputError, match="admit no coloring"):
            cheapest_edge_coloring(instance, costs)
        return
    cost, coloring = cheapest_edge_coloring(instance, costs)
    proper_cost(problem, coloring.numbered)
    assert cost == total(costs, coloring) == expected


def test_every_kind_of_number_is_exact():
    costs = {1: np.array([0.1, math.inf, 7]), "2": [Decimal("0.05"), Decimal("0.2")]}
    assert cheapest_edge_coloring(TWO_EDGES, costs)[0] == Fraction(3, 10)


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({1: [1]}, r"color_costs\[2\]: expected a list"),
        ([[1], [1]], "expected a mapping"),
        ({1: [1], 2: {2: 5}}, "expected a list"),
        ({1: [1], 2: [1, 1], 3: [1]}, "'3' is not a job"),
        ({1: [1], 2: [math.nan]}, "nan is not a cost"),
        ({1: [1], 2: ["2"]}, "'2' is not a cost"),
        ({1: [1], 2: [1]}, "admit no coloring"),
        ({1: [1], 2: []}, "admit no coloring"),
    ],
)
def test_bad_costs_are_named(costs, message):
    with pytest.raises(InputError, match=message):
        cheapest_edge_coloring(TWO_EDGES, costs)


@pytest.mark.parametrize(
    ("problem", "cost", "message"),
    [
        (path(2), 1, "vertices as jobs"),
        (path(2, "edges", demands=[1, 2], preemptive=False), 1, "non-preemptive"),
        (path(2, "edges"), 10**30, "64 bits"),
    ],
)
def test_other_instances_are_refused(problem, cost, message):
    with pytest.raises(NotApplicableError, match=message):
        cheapest_edge_coloring(Instance.numbered(problem), {1: [cost] * 3, 2: [cost] * 3})


@pytest.mark.parametrize(
    ("colors", "cost", "message"),
    [([1, 1], 2, "share color 1"), ([1, 2], 3, "costs 4"), ([1, 3], 1, "costs inf")],
)
def test_the_answer_passes_the_checker(colors, cost, message, monkeypatch):
    answer = Coloring.from_starts(colors), cost
    monkeypatch.setattr(color_costs, "cheapest_choices", lambda *_: answer)
    with pytest.raises(SolverFaultError, match=message):
        cheapest_edge_coloring(TWO_EDGES, {1: [1, 2], 2: [1, 3]})


def test_a_flow_that_is_not_the_cheapest_is_withheld(monkeypatch):
    is_cheapest = flow.is_cheapest

    def with_a_bargain_missed(network):
        network.cost[np.flatnonzero(network.room)[0]] -= 100
        return is_cheapest(network)

    monkeypatch.setattr(flow, "is_cheapest", with_a_bargain_missed)
    with pytest.raises(SolverFaultError):
        cheapest_edge_coloring(TWO_EDGES, {1: [1, 2], 2: [1, 3]})
