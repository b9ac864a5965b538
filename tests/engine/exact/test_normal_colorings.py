"""The rules that cut colorings off CP-SAT's models must keep an optimal one, and the hint."""

import threading
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.encodings.dominance import Rules, neighbor_lists, normal_horizons
from sumcolor.encodings.horizons import horizons, horizons_within
from sumcolor.encodings.queues import Queues
from sumcolor.encodings.twins import MergedTwins
from sumcolor.engine import gate
from sumcolor.engine.backends import cpsat as backend
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact import cpsat_model, cpsat_search
from sumcolor.engine.exact.normal_form import normalized
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems

thorough = settings(max_examples=2 * settings().max_examples)
STAR = [(0, leaf) for leaf in range(1, 5)]


def never_stop():
    pass


def rules_of(problem):
    pinned = []
    if gate.refusal("pinned-clique", problem) is None:
        pinned = gate.call("pinned-clique", problem, covering_cliques(problem, Budget()))
    return Rules(neighbor_lists(problem), gate.call("twin-order", problem, pinned), pinned)


@st.composite
def with_a_poor_coloring(draw):
    """First-fit in any order, then reversed in time and with unused colors in front."""
    problem = draw(problems(max_jobs=6))
    fitted = first_fit(problem, draw(st.permutations(range(problem.job_count))))
    end = int(fitted.highs.max()) + draw(st.integers(1, 3))
    flipped = [[(end - high, end - low) for low, high in job] for job in fitted]
    return problem, Coloring.from_intervals(flipped)


def assert_normal_form_obeys_the_rules(problem, coloring):
    cliques, rules = covering_cliques(problem, Budget()), rules_of(problem)
    normal = normalized(problem, rules, coloring, never_stop)
    cost = proper_cost(problem, normal)
    assert cost <= problem.cost(coloring)
    for chain in [*rules.twins, rules.pinned]:
        for earlier, later in pairwise(chain):
            assert normal.finish_times[earlier] < normal.start_times[later]
    queues = Queues(problem, cliques, never_stop)
    last = queues.horizons(horizons_within(problem, cost), cost)
    assert queues.bound <= cost
    assert (normal.finish_times <= normal_horizons(problem, rules, last, never_stop)).all()
    merged = MergedTwins(problem, rules)
    assert proper_cost(merged.problem, merged.merge(normal)) == cost
    assert list(merged.split(merged.merge(normal))) == list(normal)


@thorough
@given(with_a_poor_coloring())
def test_any_coloring_has_a_normal_form_that_costs_no_more(case):
    assert_normal_form_obeys_the_rules(*case)


@thorough
@given(problems())
def test_an_optimum_of_brute_force_has_one_too(problem):
    assert_normal_form_obeys_the_rules(
        problem, run_method("brute-force", problem).incumbent.coloring
    )


@thorough
@given(with_a_poor_coloring(), st.booleans(), st.booleans())
def test_cpsat_accepts_the_hint_and_then_finds_the_optimum(case, intervals, merge_twins):
    problem, coloring = case
    task = Task.of(problem)
    task.incumbent.offer(coloring, "test")
    with pytest.MonkeyPatch.context() as patch:
        if intervals:
            patch.setattr(cpsat_model, "_MOST_BLOCK_ENTRIES", 0)
        built = cpsat_model.Models(task).encode(merge_twins)
    model, cost = built.encoding.model, built.hinted_cost
    assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
    for only_the_hint, expected in [(True, cost), (False, optimum(problem))]:
        strategy = {"fix_variables_to_their_hinted_value": only_the_hint}
        answer = backend.solve(model, Budget(), strategy=strategy)
        assert answer.status == "optimal"
        found = built.decode(answer.solution)
        assert proper_cost(problem, found) == built.objective.cost(answer.bound) == expected


def test_twins_are_ordered_by_weight_and_equal_ones_merged():
    star = Problem.of(5, STAR, color="edges", weights=[1, 5, 1, 2])
    assert rules_of(star).twins == [[1, 3, 0, 2]]
    assert MergedTwins(star, rules_of(star)).problem.demands.tolist() == [2, 1, 1]


def test_a_heavy_long_twin_need_not_come_before_a_light_short_one():
    pair = Problem.of(2, [(0, 1)], demands=[5, 1], weights=[2, 1])
    assert rules_of(pair).twins == []
    assert optimum(pair, "cpsat") == 13


def test_a_clique_is_pinned_only_where_colors_can_be_permuted():
    triangle = Problem.of(3, cliques=[[0, 1, 2]], demands=[1, 2, 3], objective="makespan")
    assert rules_of(triangle).pinned == [0, 1, 2]
    assert rules_of(replace(triangle, preemptive=False)).pinned == []


def test_leaves_cannot_push_their_hub_far():
    star = Problem.of(5, STAR)
    assert horizons(star)[0] == 5
    assert normal_horizons(star, rules_of(star), horizons(star), never_stop)[0] == 3


def test_a_good_coloring_limits_the_number_of_colors():
    matching = Problem.of(8, [(0, 1), (2, 3), (4, 5), (6, 7)])
    queues = Queues(matching, matching.groups, never_stop)
    assert queues.bound == 12
    assert queues.horizons(np.full(8, 8), 15).max() == 4


def test_improve_restarts_from_a_much_better_coloring_and_ends_at_a_shared_bound(monkeypatch):
    rng = np.random.default_rng(0)
    too_hard = Problem.of(60, np.argwhere(np.triu(rng.random((60, 60)) < 0.5, 1)))
    colorings = [first_fit(too_hard, rng.permutation(60)) for _ in range(20)]
    better, *_, worse = sorted(colorings, key=too_hard.cost)
    task, hinted = Task.of(too_hard, Budget(20)), []
    task.incumbent.offer(worse, "test")
    encode = cpsat_model.Models.encode
    other_thread = threading.Timer(0.05, task.incumbent.offer, [better, "test"])

    def recording(models, merge_twins):
        built = encode(models, merge_twins)
        hinted.append(built.hinted_cost)
        if len(hinted) == 2:
            task.incumbent.offer_bound(task.incumbent.cost, "test")
        return built

    def solve_beside_another_thread(*arguments, solve=backend.solve, **named):
        other_thread.start()
        return solve(*arguments, **named)

    monkeypatch.setattr(cpsat_model.Models, "encode", recording)
    monkeypatch.setattr(backend, "solve", solve_beside_another_thread)
    monkeypatch.setattr(cpsat_search._Search, "_report_solution", lambda *_: None)
    monkeypatch.setattr(cpsat_search, "_MOST_VARIABLES_FOR_TRIALS", 0)
    monkeypatch.setattr(cpsat_search, "_GAIN_FOR_RESTART", 0.01)
    cpsat_search.search(task)
    assert hinted == [too_hard.cost(worse), too_hard.cost(better)]
    assert not task.budget.expired


@pytest.mark.parametrize("workers", [1, 2, 8])
@pytest.mark.parametrize("objective", ["finish", "makespan"])
def test_the_search_after_the_trials_is_exact_on_any_number_of_workers(
    monkeypatch, workers, objective
):
    monkeypatch.setattr(cpsat_search, "_MOST_VARIABLES_FOR_TRIALS", 0)
    ring = [(job, (job + 1) % 5) for job in range(5)]
    cycle = Problem.of(5, ring, demands=[2, 3, 2, 3, 3], objective=objective)
    task = run_method("cpsat", cycle, workers=workers)
    assert task.incumbent.cost == task.incumbent.bound == optimum(cycle)
