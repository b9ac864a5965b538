import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.structure.treewidth import check_decomposition, tree_decomposition
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.decomposition import TreeDecomposition
from sumcolor.model.errors import InputError


def k_tree(count, k, rng):
    edges, cliques = list(combinations(range(k), 2)), [tuple(range(k))]
    for vertex in range(k, count):
        clique = rng.choice(cliques)
        edges += [(other, vertex) for other in clique]
        cliques += [(*rest, vertex) for rest in combinations(clique, k - 1)]
    return edges


def checked_width(edges, rng, **limits):
    """The width found with the vertices in random order, after a check from the definition."""
    graph = nx.Graph(edges)
    names = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    graph = nx.relabel_nodes(graph, names)
    pairs = ints(list(graph.edges)).reshape(-1, 2)
    found = tree_decomposition(len(graph), pairs, **limits)
    if found is None:
        return None
    check_decomposition(found, len(graph), pairs)
    bags, gone = list(found.bags), set()
    for index, (bag, parent) in enumerate(zip(bags, found.parents, strict=True)):
        assert gone.isdisjoint(bag)
        assert set(graph[bag[0]]) - gone <= set(bag)
        assert len(bag) == 1 or (parent > index and set(bag[1:]) <= set(bags[parent]))
        gone.add(bag[0])
    assert gone == set(graph)
    return found.width


@given(st.integers(1, 6), st.integers(7, 40), st.integers().map(random.Random))
def test_exact_on_k_trees(k, count, rng):
    assert checked_width(k_tree(count, k, rng), rng) == k


@given(st.integers(1, 3), st.floats(0.5, 0.95), st.integers().map(random.Random))
def test_exact_up_to_treewidth_three(k, kept, rng):
    edges = [edge for edge in k_tree(120, k, rng) if rng.random() < kept]
    assert checked_width(edges, rng) <= k


@pytest.mark.parametrize("graph", [nx.hypercube_graph(3), nx.complete_bipartite_graph(3, 9)])
def test_graphs_that_need_the_cube_and_buddy_rules(graph):
    assert checked_width(graph.edges, random.Random(0), max_width=3) == 3


@pytest.mark.parametrize("height", [2, 3, 4, 6, 9])
def test_exact_on_strips_of_grids(height):
    assert checked_width(nx.grid_2d_graph(height, 40).edges, random.Random(0)) == height


def test_gives_up_past_the_cap():
    assert checked_width(nx.grid_2d_graph(8, 8).edges, random.Random(0), max_width=7) is None
    assert checked_width(nx.complete_graph(9).edges, random.Random(0), max_width=3) is None


def test_no_vertices_isolated_vertices_and_parallel_edges():
    assert tree_decomposition(0, ints([]).reshape(0, 2)).width == -1
    assert tree_decomposition(3, ints([[0, 1]] * 50), max_width=1).width == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vertex_count": 5}, "is for 5 vertices"),
        ({"bags": Ragged.of([[0, 1], [1, 2], [2]])}, "vertex 4 is in no bag"),
        ({"parents": ints([2, 2, -1])}, "bags with vertex 2 are not connected"),
        ({"bags": Ragged.of([[0, 1], [1], [2, 3]])}, "both ends of the edge 2–3"),
    ],
)
def test_broken_decompositions_are_refused(change, message):
    path = ints([[0, 1], [1, 2], [2, 3]])
    good = TreeDecomposition(4, Ragged.of_rows(path), ints([1, 2, -1]))
    check_decomposition(good, 4, path)
    with pytest.raises(InputError, match=message):
        check_decomposition(replace(good, **change), 4, path)
