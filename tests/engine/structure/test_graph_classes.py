from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.structure import independent_sets
from sumcolor.engine.structure.chordal import elimination_order
from sumcolor.engine.structure.conflicts import conflict_graph, neighbor_lists, smallest_last_order
from sumcolor.engine.structure.graph_classes import classify
from sumcolor.engine.structure.independent_sets import IndependentSets
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Problem

ATLAS = nx.graph_atlas_g()[1:]


def problem_of(graph):
    return Problem.of(len(graph), list(graph.edges))


def test_recognition_on_every_graph_of_up_to_six_vertices():
    for graph in ATLAS[:208]:
        found = classify(problem_of(graph))
        chordal, bipartite = nx.is_chordal(graph), nx.is_bipartite(graph)
        assert found.name == ("chordal" if chordal else "bipartite" if bipartite else "other")
        if chordal:
            assert sorted(map(sorted, found.cliques)) == sorted(map(sorted, nx.find_cliques(graph)))
        elif bipartite:
            assert all(found.sides[u] != found.sides[v] for u, v in graph.edges)


@given(st.sampled_from(ATLAS[::-1]))
def test_smallest_last_meets_the_degeneracy(graph):
    order = smallest_last_order(conflict_graph(problem_of(graph))).tolist()
    most = max(len(set(graph[v]) & set(order[:i])) for i, v in enumerate(order))
    assert most == max(nx.core_number(graph).values())


@given(st.sampled_from(ATLAS[::-1]), st.lists(st.integers(-3, 9), min_size=7), st.integers(-4, 15))
def test_independent_sets_against_all_subsets(graph, numbers, floor):
    weights, matrix = ints(numbers[: len(graph)]), conflict_graph(problem_of(graph))
    weight_of = {
        subset: weights[list(subset)].sum()
        for size in range(len(graph) + 1)
        for subset in combinations(graph, size)
        if not any(graph.has_edge(*pair) for pair in combinations(subset, 2))
    }
    sets = IndependentSets(matrix.toarray())
    listed = sorted(tuple(sorted(found)) for found in sets.heavier_than(weights, floor, Budget()))
    assert listed == sorted(s for s, weight in weight_of.items() if s and weight > floor)
    best = max(weight_of.values())
    assert weight_of[tuple(sorted(sets.heaviest(weights, Budget())))] == best
    if order := elimination_order(neighbor_lists(matrix)):
        assert weight_of[tuple(order.heaviest_independent_set(weights))] == best


def test_compiled_and_interpreted_searches_agree_across_words(monkeypatch):
    graph = nx.gnp_random_graph(70, 0.7, seed=1)
    weights = np.random.default_rng(1).integers(1, 2**50, 70)
    sets, answers = IndependentSets(nx.to_numpy_array(graph, dtype=bool)), []
    for version in (independent_sets._advance.interpreted, independent_sets._advance.compiled):
        monkeypatch.setattr(independent_sets._advance, "for_steps", lambda _, v=version: v)
        answers.append([found.tolist() for found in sets.improving(weights, 0, Budget())])
    assert answers[0] == answers[1]
    cliques = nx.find_cliques(nx.complement(graph))
    assert weights[answers[0][-1]].sum() == max(weights[clique].sum() for clique in cliques)


def test_a_search_that_is_cut_short_gives_no_answer():
    with pytest.raises(OutOfTimeError):
        IndependentSets(np.zeros((2, 2), dtype=bool)).heaviest(ints([1, 1]), Budget(0))
