"""The tiny solver against enumeration."""

from itertools import combinations, product
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.tiny import TINY, classes
from sumcolor.engine.exact.tiny.masks import conflict_masks
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost
from tests.strategies import problems


def of_graph(graph, **numbers):
    return Problem.of(len(graph), list(graph.edges), **numbers)


def solved(problem, steps=None, **choices):
    task = Task.of(problem)
    gate.attempt(TINY, task, steps=steps, **choices)
    assert task.report.dropped == {}
    return task.incumbent if task.goal_met else None


def by_enumeration(graph, weights):
    """The least cost, and the fewest colors at that cost."""
    choices = [range(1, degree + 2) for _, degree in graph.degree]
    return min(
        (sum(w * c for w, c in zip(weights, colors, strict=True)), max(colors))
        for colors in product(*choices)
        if all(colors[u] != colors[v] for u, v in graph.edges)
    )


@settings(max_examples=4 * settings().max_examples)
@given(problems())
def test_every_variant_agrees_with_brute_force(problem):
    found = solved(problem, 10**7)
    assert found.cost == proper_cost(problem, found.coloring) == optimum(problem)


@pytest.mark.parametrize("choices", [[1], [0], [0, 1, 2, 9]], ids=str)
def test_cost_and_strength_on_all_graphs_of_five_vertices(choices):
    rng = Random(0)
    for graph in nx.graph_atlas_g()[1:53]:
        weights = rng.choices(choices, k=len(graph))
        found = solved(of_graph(graph, weights=weights), fewest_colors=True)
        assert (found.cost, found.coloring.highs.max()) == by_enumeration(graph, weights)


def test_a_tree_may_need_three_colors_and_a_strength_is_not_left_to_ties():
    def double_star(leaves):
        edges = [(leaf % 2, leaf) for leaf in range(2, 2 + 2 * leaves)]
        found = solved(Problem.of(2 + 2 * leaves, [(0, 1), *edges]), fewest_colors=True)
        return found.cost, found.coloring.highs.max()

    assert (double_star(2), double_star(3)) == ((9, 2), (11, 3))


def test_the_three_searches_agree_on_larger_graphs():
    rng = Random(1)
    for trial in range(40):
        tree = trial % 2
        graph = (
            nx.random_labeled_tree(11, seed=trial) if tree else nx.gnp_random_graph(11, 0.4, rng)
        )
        weights = rng.choices([0, 1, 1, 2, 30], k=11)
        problem = of_graph(graph, weights=weights)
        as_bundles = of_graph(graph, bundles=[[j] for j in range(11)], bundle_weights=weights)
        colors = classes.best_colors(conflict_masks(problem), weights, 10**6)
        found = [solved(p, 10**7, fewest_colors=True) for p in (problem, as_bundles)]
        expected = sum(w * c for w, c in zip(weights, colors, strict=True)), max(colors)
        assert {(each.cost, each.coloring.highs.max()) for each in found} == {expected}


def test_the_compiled_search_gives_the_same_colors(monkeypatch):
    masks = conflict_masks(of_graph(nx.gnp_random_graph(14, 0.5, seed=2)))
    interpreted = classes.best_colors(masks, [1] * 14, 10**6)
    monkeypatch.setattr(classes, "_steps_so_far", classes.INTERPRETED_STEPS - 5)
    assert classes.best_colors(masks, [1] * 14, 10**6, may_compile=True) == interpreted
    assert classes._search.compiled.signatures


def test_it_gives_up_after_its_steps():
    graph = nx.gnp_random_graph(40, 0.5, seed=0)
    assert solved(of_graph(graph), 1_000) is None
    cycle = of_graph(nx.cycle_graph(5), demands=[10**6] * 5)
    assert solved(cycle, 1_000) is None


def test_without_preemption_the_size_of_the_demands_does_not_matter():
    demands = [10**9, 3, 10**6]
    clique = Problem.of(3, list(combinations(range(3), 2)), demands=demands, preemptive=False)
    assert solved(clique).cost == 3 * 3 + 2 * 10**6 + 10**9
