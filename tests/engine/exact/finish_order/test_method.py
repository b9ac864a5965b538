import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import sumcolor
from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order import inspector, method
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from tests import enumerator
from tests.engine.ptas.support import fewer
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems, with_windows

NAME = "finish-order"
LINES = Path(__file__).with_name("large-demands.jsonl").read_text().splitlines()
CASES = [pytest.param(case, id=case["name"]) for case in map(json.loads, LINES)]


def proved(problem):
    """The optimum, which the certificate must show too."""
    best = run_method(NAME, problem, proof=True).incumbent
    assert best.bound == best.cost
    assert best.cost == 0 or shown_bound(problem, best.certificate) == best.cost
    return best.cost


@pytest.mark.parametrize("case", CASES)
def test_large_demands_are_solved_and_proved(case):
    instance = sumcolor.Instance.from_dict(case["instance"])
    assert proved(instance.problem) == case["optimum"]
    for name in ("auto", "cpsat"):
        result = sumcolor.solve(instance, name, workers=1, work_limit=5)
        assert (result.status, result.cost) == ("optimal", case["optimum"])


@pytest.mark.parametrize("case", [case for case in CASES if case.id in ("five-cycle", "wheel")])
def test_the_second_oracle_finds_the_known_optima(case):
    problem = sumcolor.Instance.from_dict(case["instance"]).problem
    assert optimum(problem, "every-order") == case["optimum"]


@fewer(3)
@given(problems(max_jobs=5, max_demand=4))
def test_it_agrees_with_brute_force(problem):
    best = run_method(NAME, problem, proof=True).incumbent
    assert best.bound == best.cost == optimum(problem)
    assert (
        best.certificate is None or shown_bound(problem, best.certificate) >= best.certified_bound
    )


@given(problems(preemptive=True, max_jobs=4, max_demand=10**5))
def test_it_agrees_with_trying_every_order(problem):
    problem = replace(problem, objective=problem.objective.replace("color-sum", "finish"))
    assert optimum(problem, NAME) == optimum(problem, "every-order")


def test_the_color_sum_of_long_jobs_is_proved_by_its_prices():
    instance = generate("graphs", 12, 1, objective="color-sum", max_demand=1000, max_weight=5)
    result = sumcolor.solve(instance, proof=True, workers=1, work_limit=10)
    assert sumcolor.verify(instance, result, require_optimal=True)
    assert result.details["proof_kind"] == "job-prices"


@given(with_windows(problems(preemptive=False, max_jobs=4)))
@example(
    sumcolor.Instance.from_dict(
        {
            "preemptive": False,
            "vertices": [
                {"id": 0, "demand": 3, "weight": 5},
                {"id": 1, "demand": 3, "allowed": [[1, 5], [7, 9], [11, 12]]},
                {"id": 2, "demand": 2, "allowed": [[1, 2], [4, 5], [7, 7]]},
            ],
            "cliques": [[0, 1, 2]],
        }
    ).problem
)
def test_without_preemption_it_takes_time_windows(problem):
    task = Task.of(problem, proof=True)
    gate.run("greedy", task)
    if task.incumbent.cost:
        gate.run("order-tree", task)
        assert task.incumbent.bound == enumerator.optimum(problem) == task.incumbent.cost
        assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.cost
        assert shown_bound(problem, task.incumbent.certificate) == task.incumbent.cost


@fewer(0.25)
@given(st.integers(0, 999), st.sampled_from(["tree-edges", "graphs"]))
def test_color_sums_agree_with_a_variable_for_each_color(seed, family):
    problem = generate(family, 6, seed, objective="color-sum", max_demand=9, max_weight=4).problem
    assert optimum(problem, NAME) == optimum(problem, "cpsat")


def test_a_color_sum_with_demands_in_the_millions():
    # A path of three edges: the outer two run together, and then the middle one.
    size = 10**6
    edges, demands = [(0, 1), (1, 2), (2, 3)], [size + 1, size, size + 1]
    problem = Problem.of(4, edges, color="edges", objective="color-sum", demands=demands)
    assert optimum(problem, NAME) == (size + 1) * (size + 2) + sum(range(size + 2, 2 * size + 2))


@pytest.mark.parametrize("scale", [1, 10**3, 10**9])
def test_a_ring_needs_whole_colors(scale):
    ring = [(job, (job + 1) % 5) for job in range(5)]
    demand = 2 * scale + 1
    problem = Problem.of(5, ring, objective="makespan", demands=[demand] * 5)
    assert proved(problem) == -(-5 * demand // 2)


def test_a_gap_between_fractional_and_whole_colors_is_closed():
    # The edges of the Petersen graph fit in 3x colors in fractions, but not for an odd x.
    edges = [e for i in range(5) for e in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))]
    for demand, expected in ((1001, 3004), (1000, 3000)):
        problem = Problem.of(10, edges, color="edges", objective="makespan", demands=[demand] * 15)
        best = run_method(NAME, problem, proof=True).incumbent
        assert (best.cost, best.bound, best.certified_bound) == (expected, expected, 3 * demand)


def test_the_work_does_not_depend_on_the_demands():
    problem = generate("grid-edges", 12, 1, max_demand=1000).problem
    small, large = (
        run_method(NAME, replace(problem, demands=problem.demands * factor + 1))
        for factor in (10, 10**8)
    )
    assert small.goal_met
    assert large.goal_met
    assert large.budget.work_done < 3 * small.budget.work_done


def test_weights_of_sixteen_digits_are_exact():
    problem = generate("tree-edges", 9, 3, max_demand=1000).problem
    weights = problem.weights * 10**16 + range(9)
    assert proved(replace(problem, weights=weights)) // 10**16 == proved(problem)


def test_small_demands_go_to_maxsat(monkeypatch):
    problem = generate("tree-edges", 20, 2, max_demand=10, max_weight=2).problem
    by_branching = proved(problem)
    monkeypatch.setattr(method, "_WORK_BEFORE_THRESHOLDS", 0)
    task = run_method(NAME, problem)
    assert (task.incumbent.cost, task.incumbent.bound) == (by_branching, by_branching)
    assert task.report.details["order_nodes"] == 1


def test_a_search_that_is_cut_short_keeps_a_proof_and_can_go_on():
    problem = generate("grid-edges", 12, 2, max_demand=1000).problem
    task, bounds = Task.of(problem, proof=True), []
    while not task.goal_met:
        gate.run(NAME, task.within(Budget(work=0.04)))
        bounds.append(task.incumbent.bound)
        assert shown_bound(problem, task.incumbent.certificate) >= bounds[-1]
    assert bounds[0] < bounds[-1] == optimum(problem, NAME)


def test_an_epsilon_ends_the_search_sooner():
    problem = generate("grid-edges", 12, 2, max_demand=1000).problem
    exact, loose = (run_method(NAME, problem, epsilon=e) for e in (None, Fraction(1, 20)))
    assert loose.incumbent.bound <= exact.incumbent.cost <= loose.incumbent.cost
    assert loose.goal_met
    assert loose.budget.work_done < exact.budget.work_done


def test_a_false_cut_is_caught_by_the_checker(monkeypatch):
    true_cut = inspector.cut_from

    def too_deep(*arguments):
        cut = true_cut(*arguments)
        return replace(cut, levels=tuple((drop, terms[:1]) for drop, terms in cut.levels))

    monkeypatch.setattr(inspector, "cut_from", too_deep)
    problem = generate("grid-edges", 12, 2, max_demand=1000).problem
    with pytest.raises(sumcolor.SumcolorError):
        proved(problem)
