"""Each tree method against solvers that know nothing of trees."""

import inspect
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.kernel import Kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact import trees
from sumcolor.engine.exact.trees import effort, shortest_paths
from sumcolor.engine.registry import method_named
from sumcolor.families import generate
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.problem import Problem
from tests.engine.exact.trees.forests import forests, path, star
from tests.oracle import optimum, run_method
from tests.strategies import problems

NAMES = [method.name for method in trees.COMPONENTS]
# The other methods are compiled only under the long profile.
QUICK_TO_COMPILE = {
    "tree-vertex-sets",
    "tree-vertex-intervals",
    "tree-edge-lp",
    "tree-edge-makespan",
}

CLASSES = {
    "tree-vertex-sets": partial(forests, "vertices", preemptive=True),
    "tree-vertex-intervals": partial(forests, "vertices", preemptive=False),
    "tree-edge-sets": partial(forests, "edges", preemptive=True, max_demand=2, max_degree=4),
    "tree-edge-intervals": partial(forests, "edges", preemptive=False, max_degree=6),
    "tree-edge-uniform": lambda **size: (
        forests("edges", ["finish"], uniform=True, max_demand=2, **size)
        | forests("edges", preemptive=False, uniform=True, **size)
    ),
    "tree-edge-lp": partial(forests, "edges", ["color-sum"], preemptive=True),
    "tree-edge-makespan": partial(forests, "edges", ["makespan"], preemptive=True),
}


def why_not(name, problem):
    return gate.refusal(name, problem)


def example(name, jobs=6):
    objective = {"tree-edge-lp": "color-sum", "tree-edge-makespan": "makespan"}.get(name, "finish")
    return path(
        jobs,
        "edges" if "edge" in name else "vertices",
        objective=objective,
        preemptive="intervals" not in name,
        demands=np.resize([2] if "uniform" in name else [2, 1], jobs),
    )


@pytest.mark.parametrize("name", NAMES)
@given(data=st.data())
def test_equals_brute_force(name, data):
    problem = data.draw(CLASSES[name](jobs=(0, 5)))
    assert optimum(problem, name) == optimum(problem)


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=settings().max_examples // 3)
@given(data=st.data())
def test_equals_cpsat(name, data):
    problem = data.draw(CLASSES[name](jobs=(5, 7)))
    assert optimum(problem, name) == optimum(problem, "cpsat")


@given(forests("edges", jobs=(10, 30), max_demand=1))
def test_matchings_equal_the_flow_on_trees_with_hubs(problem):
    assert optimum(problem, "tree-edge-uniform") == optimum(problem, "tree-edge-lp")


@given(forests("edges", ["color-sum"], True, jobs=(8, 16), max_demand=2, max_degree=3))
def test_edge_sets_equal_the_flow(problem):
    assert optimum(problem, "tree-edge-sets") == optimum(problem, "tree-edge-lp")


@given(forests("edges", jobs=(10, 25), max_demand=1, max_degree=4))
def test_edge_intervals_equal_matchings(problem):
    assert optimum(problem, "tree-edge-intervals") == optimum(problem, "tree-edge-uniform")


@given(forests("vertices", preemptive=False, jobs=(2, 20), max_demand=6))
def test_huge_demands_with_no_common_factor_cost_what_small_ones_do(problem):
    # Stretching by a million and adding 1 to a job delays every job by at most 1.
    small = replace(problem, objective="finish")
    huge = replace(small, demands=small.demands * 10**6 + (np.arange(small.job_count) == 0))
    task = run_method("tree-vertex-intervals", huge)
    assert task.report.details["table_entries"] <= huge.job_count**2
    assert (
        0
        <= task.incumbent.cost - 10**6 * optimum(small, "tree-vertex-intervals")
        <= small.weights.sum()
    )


@given(st.data())
def test_whatever_a_method_accepts_it_solves(data):
    """Every objective and kind of bundle, on a forest: no refusal is missing."""
    problem = data.draw(problems(max_jobs=4))
    graph = data.draw(forests(problem.color, jobs=(problem.job_count,) * 2))
    problem = replace(problem, vertex_count=graph.vertex_count, edges=graph.edges)
    expected = optimum(problem)
    for name in NAMES:
        if why_not(name, problem) is None:
            assert optimum(problem, name) == expected


@given(forests("edges", jobs=(1, 5), max_demand=1) | forests("vertices", jobs=(1, 5), max_demand=1))
def test_unit_demands_make_all_sums_one_problem(problem):
    expected = optimum(problem)
    for name in NAMES[:2] if problem.color == "vertices" else NAMES[2:-1]:
        assert optimum(problem, name) == expected


@pytest.mark.parametrize("name", NAMES[:5])
def test_bundles_of_one_job_are_weights(name):
    # Job 2 is in two bundles, jobs 1 and 4 are in none, and the one larger bundle is free.
    bundled = replace(
        example(name, 5),
        bundles=Ragged.of([[0], [2], [2], [3], [0, 1]]),
        bundle_weights=ints([3, 1, 4, 9, 0]),
        concurrency=ints([0, 1, 0, 0, 2]),
    )
    assert optimum(bundled, name) == optimum(bundled)


def test_a_bundle_of_all_jobs_is_the_makespan():
    problem = path(3, "edges", demands=[2, 3, 1], bundles=[[0, 1, 2]], bundle_weights=[7])
    assert optimum(problem, "tree-edge-makespan") == 35


@given(forests("edges", ["makespan"], preemptive=False, uniform=True, jobs=(1, 5)))
def test_equal_demands_need_no_preemption_for_the_makespan(problem):
    assert optimum(problem, "tree-edge-makespan") == optimum(problem)


@pytest.mark.parametrize(("objective", "expected"), [("finish", 11), ("color-sum", 15)])
@pytest.mark.parametrize("name", NAMES[:4])
def test_the_path_on_which_the_two_sums_differ(name, objective, expected):
    assert optimum(replace(example(name, 5), objective=objective), name) == expected


@pytest.mark.parametrize("name", NAMES[1:4:2])
def test_gaps_that_are_too_short_push_a_job_past_the_preemptive_horizon(name):
    weights = ints([20, 1, 400, 400, 20])
    problem = replace(example(name, 5), demands=ints([2, 3, 1, 2, 2]), weights=weights)
    assert optimum(problem, name) == 1745


def test_a_tree_whose_chromatic_sum_needs_three_colors():
    double_star = Problem.of(8, [(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (1, 7)])
    task = run_method("tree-vertex-sets", double_star)
    assert (task.incumbent.cost, task.incumbent.coloring.highs.max()) == (11, 3)


@pytest.mark.parametrize("name", ["tree-edge-uniform", "tree-edge-intervals", "tree-edge-sets"])
def test_costs_past_64_bits_stay_exact(name):
    problem = star(4, "edges", demands=[10**17] * 4, weights=[1000] * 4)
    assert optimum(problem, name) == 10**21


@pytest.mark.parametrize("name", NAMES)
def test_a_path_deeper_than_the_recursion_limit(name):
    optimum(example(name), name)  # imports need a deep stack of their own
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 150)
    try:
        task = run_method(name, example(name, 200))
    finally:
        sys.setrecursionlimit(limit)
    assert task.incumbent.bound == task.incumbent.cost


def intervals(problem, name):
    return list(run_method(name, problem).incumbent.coloring)


@pytest.mark.parametrize("name", NAMES)
def test_small_batches_and_compiled_code_give_the_same_coloring(name, monkeypatch):
    shape = generate("tree-edges" if "edge" in name else "trees", 30, 1, max_degree=4, max_weight=9)
    problem = replace(example(name, 30), edges=shape.problem.edges, weights=shape.problem.weights)
    monkeypatch.setattr(Kernel, "for_steps", lambda kernel, steps: kernel.interpreted)
    expected = intervals(problem, name)
    with monkeypatch.context() as patch:
        patch.setattr(effort, "STEPS_PER_BATCH", 100)
        patch.setattr(shortest_paths, "ARCS_PER_CALL", 100)
        assert intervals(problem, name) == expected
    if name in QUICK_TO_COMPILE or settings.get_current_profile_name() == "long":
        monkeypatch.setattr(Kernel, "for_steps", lambda kernel, steps: kernel.compiled)
        assert intervals(replace(problem), name) == expected


@pytest.mark.parametrize("name", NAMES[:-1])
def test_an_ended_budget_stops_the_method(name):
    with pytest.raises(OutOfTimeError):
        gate.run(name, Task.of(example(name), Budget(0)))


@pytest.mark.parametrize("name", NAMES)
def test_the_estimate_grows_with_the_tree(name):
    estimate = method_named(name).estimate_seconds
    assert 0 < estimate(example(name, 6)) < estimate(example(name, 600)) < 2


@pytest.mark.parametrize(
    ("name", "problem", "reason"),
    [
        ("tree-vertex-sets", path(3, "edges"), "edges as jobs"),
        ("tree-vertex-sets", path(3, cliques=[[0, 2]]), "not a forest"),
        ("tree-vertex-sets", path(3, objective="makespan"), "objective makespan"),
        ("tree-vertex-sets", path(3, bundles=[[0, 2]]), "bundle of several jobs"),
        ("tree-vertex-sets", path(2, demands=[1, 2], preemptive=False), "is non-preemptive"),
        ("tree-vertex-sets", path(2, demands=[10**9, 1]), "may need color 1,000,000,001"),
        ("tree-vertex-sets", path(2, demands=[25, 26]), "tables would need"),
        ("tree-vertex-sets", path(2, weights=[2**62, 2**62]), "64 bits"),
        ("tree-vertex-intervals", path(2, demands=[2, 2]), "is preemptive"),
        (
            "tree-vertex-intervals",
            path(2, demands=[2**58, 1], preemptive=False, weights=[1, 9]),
            "64 bits",
        ),
        ("tree-edge-sets", Problem.of(2, [(0, 1), (0, 1)], color="edges"), "not a forest"),
        ("tree-edge-sets", star(26, "edges"), "may need color 26"),
        ("tree-edge-intervals", star(2000, "edges"), "tables would need"),
        ("tree-edge-uniform", path(2, "edges", demands=[1, 2]), "not all equal"),
        (
            "tree-edge-uniform",
            path(2, "edges", demands=[2, 2], objective="color-sum"),
            "do not reduce",
        ),
        ("tree-edge-lp", path(2, "edges", demands=[1, 2]), "minimises color-sum"),
        ("tree-edge-lp", star(2000, "edges"), "pairs of an edge and a color"),
        ("tree-edge-lp", path(2, "edges", weights=[2**56, 1]), "64 bits"),
        ("tree-edge-makespan", path(2, "edges"), "not finish"),
        (
            "tree-edge-makespan",
            path(3, "edges", bundles=[[0, 1, 2]], concurrency=[1]),
            "concurrency",
        ),
        (
            "tree-edge-makespan",
            path(2, "edges", objective="makespan", preemptive=False, demands=[1, 2]),
            "non-preemptive",
        ),
    ],
)
def test_a_refusal_gives_its_reason(name, problem, reason):
    assert reason in why_not(name, problem)
