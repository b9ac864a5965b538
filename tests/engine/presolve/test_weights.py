"""Weights that were computed have every digit counted."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor import Instance, solve, verify
from sumcolor.engine import gate
from sumcolor.model.arrays import exact_ints
from tests import enumerator
from tests.oracle import optimum
from tests.strategies import problems

RING = [[a, b] for a, b in zip("abcde", "bcdea", strict=True)]


@st.composite
def nearly_tied(draw):
    """Weights that agree in their first digits, so that the last ones decide."""
    problem, unit = draw(problems(max_jobs=4)), draw(st.sampled_from([10**15 // 3, 10**40 // 7]))

    def blurred(weights):
        return exact_ints([w % 3 * unit + draw(st.integers(0, 3)) for w in weights.tolist()])

    return replace(
        problem, weights=blurred(problem.weights), bundle_weights=blurred(problem.bundle_weights)
    )


@given(nearly_tied())
def test_the_exact_methods_see_the_last_digit(problem):
    expected = enumerator.optimum(problem)
    assert [optimum(problem, method) for method in ("cpsat", "sat", "brute-force")] == [
        expected
    ] * 3


@settings(max_examples=settings().max_examples // 2)
@given(nearly_tied())
def test_rounded_weights_give_a_valid_and_close_bound(problem):
    if (step := gate.call("rounded-weights", problem)) is not None:
        exact, bound = enumerator.optimum(problem), step.cost_up(enumerator.optimum(step.smaller))
        assert exact * (1 - Fraction(1, 10**6)) <= bound <= exact


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_a_third_and_a_sum_of_tenths_are_solved_exactly(method):
    jobs = [{"id": job, "demand": demand} for demand, job in enumerate("abcde", 3)]
    jobs[0]["weight"] = 0.333333333333333
    ring = Instance.from_dict({"preemptive": False, "vertices": jobs, "edges": RING})
    weights = [{"id": "a", "weight": 0.1 + 0.2}, {"id": "b", "weight": 500}]
    pair = Instance.from_dict({"vertices": weights, "edges": RING[:1]})
    for instance, cost in (ring, "37.333333333333331"), (pair, "500.60000000000000008"):
        result = solve(instance, method)
        assert (result.status, verify(instance, result.to_dict()).cost) == (
            "optimal",
            Fraction(cost),
        )


def test_auto_rounds_first_and_then_settles_the_last_digits():
    jobs = [{"id": j, "demand": 1 + j % 3, "weight": 100 / (3 + j % 7) ** 3} for j in range(14)]
    edges = [[j, (j + step) % 14] for j in range(14) for step in (1, 4)]
    instance = Instance.from_dict({"preemptive": False, "vertices": jobs, "edges": edges})
    result = solve(instance, workers=1, options={"tiny": "off"})
    assert "round the weights" in result.details["steps"][0]
    assert result.status == "optimal"
    assert result.cost == solve(instance, "cpsat", workers=1).cost
