"""The three general exact methods are each other's oracles."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.encodings import horizons
from sumcolor.engine import gate
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from tests.oracle import optimum, run_method
from tests.strategies import VARIANTS, problems, variant_name

EXACT = ["cpsat", "sat", "brute-force"]
PATH = [(0, 1), (1, 2), (2, 3), (3, 4)]
NEEDS_GAPS = Problem.of(
    5, PATH, demands=[2, 3, 1, 2, 2], weights=[20, 1, 400, 400, 20], preemptive=False
)


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
@settings(max_examples=settings().max_examples // 8)
@given(st.data())
def test_all_three_agree(variant, data):
    problem = data.draw(problems(**variant))
    assert optimum(problem, "cpsat") == optimum(problem, "sat") == optimum(problem)


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
@pytest.mark.filterwarnings("ignore:.*weight")
def test_all_three_agree_on_an_instance_with_every_oddity(variant):
    """Parallel edges, an isolated vertex, zero and decimal weights, and jobs in no bundle."""
    numbers = [(2, 0.5), (1, 0), (2, 1.25), (1, 3), (2, 1), (1, 0.1)]
    jobs = [{"id": id_, "demand": d, "weight": w} for id_, (d, w) in enumerate(numbers)]
    ends = [[0, 1], [0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]
    document = {"format": 1, **variant, "vertices": jobs, "edges": ends, "bundles": []}
    if variant["color"] == "edges":
        edges = [job | {"ends": pair} for job, pair in zip(jobs, ends, strict=True)]
        document |= {"vertices": list(range(6)), "edges": edges}
    if variant["bundles"] != "none":
        limit = {"concurrency": 1} if variant["bundles"] == "concurrency" else {}
        document["bundles"] = [
            {"id": "a", "members": [0, 3], "weight": 2.5, **limit},
            {"id": "b", "members": [2, 3], "weight": 1},
            {"id": "c", "members": [1, 2], "weight": 0},
        ]
    problem = Instance.from_dict(document).problem
    assert optimum(problem, "cpsat") == optimum(problem, "sat") == optimum(problem)


# Resolution needs exponential time on a clique, so `sat` gets fewer jobs.
@pytest.mark.parametrize(("method", "jobs"), [("cpsat", 9), ("sat", 6)])
@given(st.data())
def test_they_agree_on_more_jobs_with_unit_demands(method, jobs, data):
    problem = data.draw(problems(max_jobs=jobs, max_demand=1))
    assert optimum(problem, method) == optimum(problem)


@pytest.mark.parametrize("method", EXACT)
def test_gaps_shorter_than_a_job_need_a_longer_horizon(method):
    assert optimum(NEEDS_GAPS, method) == 1745


def test_the_preemptive_horizon_would_give_a_wrong_optimum(monkeypatch):
    short = horizons.horizons(replace(NEEDS_GAPS, preemptive=True))
    monkeypatch.setattr("sumcolor.engine.exact.sat.horizons_within", lambda *_: short)
    task = run_method("sat", NEEDS_GAPS, switched_off=frozenset({"greedy"}))
    assert task.incumbent.cost == task.incumbent.bound == 2085


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("preemptive", [True, False])
@pytest.mark.parametrize(("objective", "cost"), [("finish", 11), ("color-sum", 15)])
def test_the_path_on_which_the_two_sums_differ(method, preemptive, objective, cost):
    path = Problem.of(5, PATH, demands=[2, 1, 2, 1, 2], objective=objective, preemptive=preemptive)
    assert optimum(path, method) == cost


@pytest.mark.parametrize("method", EXACT)
def test_preemption_helps_on_an_odd_cycle(method):
    cycle = Problem.of(5, [*PATH, (4, 0)], demands=[2] * 5, objective="makespan")
    assert optimum(cycle, method) == 5
    assert optimum(replace(cycle, preemptive=False), method) == 6


def test_intervals_take_huge_demands():
    path = Problem.of(3, PATH[:2], demands=[10**9, 1, 10**9], preemptive=False)
    assert optimum(path, "cpsat") == 2 * 10**9 + 3


@pytest.mark.parametrize("method", EXACT)
def test_a_huge_model_is_refused_from_an_estimate(method):
    reason = gate.refusal(method, Problem.of(600, cliques=[range(600)], demands=[9] * 600))
    assert "variables" in reason or "states" in reason


@pytest.mark.parametrize("method", EXACT)
def test_weights_past_2_to_the_53_are_told_apart(method):
    path = Problem.of(3, PATH[:2], weights=[10**17 + 1, 2 * 10**17 + 1, 10**17 + 1])
    assert optimum(path, method) == 6 * 10**17 + 4


def test_sums_that_even_small_weights_would_take_past_cpsats_range_are_refused():
    pair = Problem.of(2, [(0, 1)], demands=[2**50] * 2, weights=[99, 98], preemptive=False)
    assert "too large" in gate.refusal("cpsat", pair)
