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
    run = run_method("independent-sets", problem)
    assert run.guarantee == 4
    assert run.bound <= optimum(problem) <= run.cost <= 4 * run.bound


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
    run = run_method("independent-sets", problem)
    assert run.details["sets_by"] == finder
    assert problem.weights[run.coloring.lows == 1].sum() == nx.max_weight_clique(graph)[1]


def test_independent_sets_use_log_n_colors_on_the_tree_of_appendix_a():
    run = run_method("independent-sets", generate("tight-tree", 3**5).problem)
    assert (run.cost, run.guarantee) == (6, None)


@given(problems(color="edges", objective="finish", bundles="none"))
def test_shortest_first_is_within_2_where_it_says_so(problem):
    run = run_method("shortest-first", problem)
    assert run.bound <= optimum(problem)
    if problem.preemptive or problem.unit_demands:
        assert run.guarantee == 2
        assert run.cost <= 2 * run.bound
    else:
        assert run.guarantee is None


def test_shortest_first_orders_ratios_that_floats_cannot_tell_apart():
    big = 2**58
    edges, demands = [(0, 1), (0, 2), (0, 3)], [big + 1, big, 1]
    problem = Problem.of(4, edges, color="edges", demands=demands, weights=[big, big, 0])
    assert shortest_first.smith_order(problem).tolist() == [1, 0, 2]
    run = run_method("shortest-first", problem)
    assert (run.cost, run.guarantee) == (big * (3 * big + 1), 2)
