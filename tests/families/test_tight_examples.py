"""The examples of the Bundles paper show what it says of them."""

from dataclasses import replace

import networkx as nx
import pytest

from sumcolor.families import generate
from tests.families.membership import graph_of
from tests.oracle import optimum, run_method


def colors_needed(instance, *, concurrency):
    problem = replace(instance.problem, objective="makespan")
    return optimum(replace(problem, concurrency=problem.concurrency * concurrency))


@pytest.mark.parametrize(("p", "m"), [(2, 2), (2, 5), (3, 4), (5, 3)])
def test_lemma_10_is_tight_on_intervals(p, m):
    instance = generate("tight-intervals", p + m - 1, bundles=p)
    assert instance.problem.geometry.kind == "interval"
    assert instance.problem.bundles.sizes.tolist() == [m] + [1] * (p - 1)
    assert colors_needed(instance, concurrency=False) == p
    assert colors_needed(instance, concurrency=True) == p + m - 1


@pytest.mark.parametrize("parts", [2, 3])
def test_lemma_10_fails_on_perfect_graphs_by_the_root_of_n(parts):
    instance = generate("tight-multipartite", parts**2)
    assert nx.is_isomorphic(graph_of(instance), nx.complete_multipartite_graph(*[parts] * parts))
    assert instance.problem.bundles.sizes.tolist() == [parts] * parts
    assert colors_needed(instance, concurrency=False) == parts
    assert colors_needed(instance, concurrency=True) == parts**2


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_the_only_maximum_independent_set_of_the_tree_is_its_leaves(depth):
    tree = graph_of(generate("tight-tree", 3**depth))
    assert nx.is_tree(tree)
    independent = list(nx.find_cliques(nx.complement(tree)))
    most = max(map(len, independent))
    leaves = {vertex for vertex, degree in tree.degree if degree == 1}
    assert [set(vertices) for vertices in independent if len(vertices) == most] == [leaves]
    tree.remove_nodes_from(leaves)
    assert nx.is_isomorphic(tree, graph_of(generate("tight-tree", 3 ** (depth - 1))))


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_peeling_independent_sets_takes_log_n_colors_where_two_suffice(depth):
    problem = generate("tight-tree", 3**depth).problem
    assert run_method("independent-sets", problem).incumbent.cost == depth + 1
    assert optimum(problem, "bipartite-bundles") == 2
