import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.problem import Problem

pairs = st.tuples(st.integers(0, 7), st.integers(0, 7)).filter(lambda ends: ends[0] != ends[1])


@given(st.lists(pairs, max_size=8))
def test_exactly_the_forests_are_rooted(edges):
    graph = nx.MultiGraph(edges)
    graph.add_nodes_from(range(8))
    forest = rooted_forest(Problem.of(8, edges, color="edges"))
    assert (forest is not None) == nx.is_forest(graph)
    if forest is None:
        return
    position = np.argsort(forest.order)
    assert sorted(forest.order) == list(range(8))
    assert list(forest.roots) == sorted(min(tree) for tree in nx.connected_components(graph))
    assert list(forest.degrees) == [graph.degree[vertex] for vertex in range(8)]
    for child in forest.non_roots:
        parent = forest.parent[child]
        assert set(edges[forest.parent_edge[child]]) == {child, parent}
        assert position[parent] < position[child]
        assert child in forest.children[parent]


def test_a_clique_of_two_is_an_edge_and_a_larger_one_a_cycle():
    assert list(rooted_forest(Problem.of(3, [(0, 1)], cliques=[[1, 0], [1, 2]])).parent) == [
        -1,
        0,
        1,
    ]
    assert rooted_forest(Problem.of(3, [(0, 1), (1, 2)], cliques=[[0, 2]])) is None
    assert rooted_forest(Problem.of(3, cliques=[[0, 1, 2]])) is None


def test_a_graph_without_vertices_is_a_forest():
    assert len(rooted_forest(Problem.of(0)).order) == 0


def test_a_problem_is_rooted_once():
    problem = Problem.of(2, [(0, 1)])
    assert rooted_forest(problem) is rooted_forest(problem)
