from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.structure.independent_sets import IndependentSets
from sumcolor.engine.structure.mirrors import mirrors
from sumcolor.model.color_classes import ColorClasses, bits
from sumcolor.model.problem import Problem

seeds = st.integers(0, 2**32)


def random_graph(seed, count=9, density=0.4):
    """The adjacency matrix, some weights, and every non-empty independent set."""
    graph = nx.gnp_random_graph(count, density, seed=seed)
    sets = [tuple(sorted(s)) for s in nx.enumerate_all_cliques(nx.complement(graph))]
    weights = np.random.default_rng(seed).integers(-4, 12, count)
    return nx.to_numpy_array(graph, dtype=bool), weights, sets


def assert_searches_agree(adjacent, weights, sets, floor):
    search = IndependentSets(adjacent)
    totals = {jobs: weights[list(jobs)].sum() for jobs in sets}
    heaviest = tuple(sorted(search.heaviest(weights, Budget())))
    assert totals.get(heaviest, 0) == max(0, *totals.values())
    listed = [tuple(sorted(jobs)) for jobs in search.heavier_than(weights, floor, Budget())]
    assert sorted(listed) == sorted(jobs for jobs in sets if totals[jobs] > floor)


@given(seeds, st.integers(-6, 20))
def test_the_searches_agree_with_a_full_list(seed, floor):
    assert_searches_agree(*random_graph(seed), floor)


def test_the_compiled_search_over_several_words():
    assert_searches_agree(*random_graph(0, count=130, density=0.8), floor=20)


def test_a_search_ends_with_its_work():
    adjacent, weights, _ = random_graph(0)
    search = IndependentSets(adjacent)
    with pytest.raises(OutOfTimeError):
        list(search.heavier_than(weights, 0, Budget(work=1e-4)))


@given(seeds)
def test_the_checkers_searches_agree_with_a_full_list(seed):
    adjacent, weights, sets = random_graph(seed)
    classes = ColorClasses(Problem.of(9, np.argwhere(adjacent)))
    maximal = [jobs for jobs in sets if not any(set(jobs) < set(other) for other in sets)]
    assert sorted(tuple(bits(mask)) for mask in classes.next_classes(511, 0)) == sorted(maximal)
    prices = dict(enumerate(abs(weights).tolist()))
    assert classes.heaviest(prices) == max(sum(map(prices.get, jobs)) for jobs in sets)


@pytest.mark.parametrize(
    ("graph", "exists"),
    [(nx.grid_2d_graph(4, 4), True), (nx.cycle_graph(8), True), (nx.frucht_graph(), False)],
)
def test_mirrors_swap_all_vertices_and_keep_the_edges(graph, exists):
    adjacent = nx.to_numpy_array(graph, dtype=bool)
    found = list(mirrors(adjacent, np.random.default_rng(0)))
    assert bool(found) == exists
    for image in found:
        assert all(image[image[v]] == v != image[v] for v in range(len(graph)))
        pairs = combinations(range(len(graph)), 2)
        assert all(adjacent[u, v] == adjacent[image[u], image[v]] for u, v in pairs)
