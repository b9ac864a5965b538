import networkx as nx
import pytest
from hypothesis import given

from sumcolor.engine.approx import independent_sets, shortest_first
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from tests.oracle import optimum, run_method
from tests.strategies import problems


@given(problems(objective="finish", bundles="none", max_jobs=8, max_demand=1))
def test_independent_sets_are_within_4_of_their_own_bound(problem):
    task = run_method("independent-sets", problem)
    assert task.report.guarantee == 4
    assert (
        task.incumbent.bound <= optimum(problem) <= task.incumbent.cost <= 4 * task.incumbent.bound
    )


@pytest.mark.parametrize(
    ("family", "finder"),
    [
        ("chordal", "elimination order"),
        ("planar-edges", "matching"),
        ("planar", "branch and bound"),
        ("planar", "CP-SAT"),
    ],
)
def test_the_first_color_is_a_heaviest_independent_set(family, finder, monkeypatch):
    if finder == "CP-SAT":
        monkeypatch.setattr(independent_sets, "_SMALL", 0)
        monkeypatch.setattr(independent_sets, "_DENSE", 1)
    problem = generate(family, 24, 5, max_weight=9, max_demand=1).problem
    graph = nx.complete_graph(problem.job_count)
    graph.remove_edges_from((a, b) for group in problem.groups for a in group for b in group)
    nx.set_node_attributes(graph, dict(enumerate(problem.weights.tolist())), "weight")
    task = run_method("independent-sets", problem)
    assert task.report.details["sets_by"] == finder
    assert (
        problem.weights[task.incumbent.coloring.lows == 1].sum() == nx.max_weight_clique(graph)[1]
    )


def test_independent_sets_use_log_n_colors_on_the_tree_of_appendix_a():
    task = run_method("independent-sets", generate("tight-tree", 3**5).problem)
    assert (task.incumbent.cost, task.report.guarantee) == (6, None)


@given(problems(color="edges", objective="finish", bundles="none"))
def test_shortest_first_is_within_2_where_it_says_so(problem):
    task = run_method("shortest-first", problem)
    assert task.incumbent.bound <= optimum(problem)
    if problem.preemptive or problem.unit_demands:
        assert task.report.guarantee == 2
        assert task.incumbent.cost <= 2 * task.incumbent.bound
    else:
        assert task.report.guarantee is None


def test_shortest_first_orders_ratios_that_floats_cannot_tell_apart():
    big = 2**58
    edges, demands = [(0, 1), (0, 2), (0, 3)], [big + 1, big, 1]
    problem = Problem.of(4, edges, color="edges", demands=demands, weights=[big, big, 0])
    assert shortest_first.smith_order(problem.weights, problem.demands).tolist() == [1, 0, 2]
    task = run_method("shortest-first", problem)
    assert (task.incumbent.cost, task.report.guarantee) == (big * (3 * big + 1), 2)
