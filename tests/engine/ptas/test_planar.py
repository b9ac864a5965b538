from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.ptas import planar
from sumcolor.engine.ptas.zones import Layers
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.families import generate
from sumcolor.model.arrays import ints
from tests.engine.ptas.support import conflicts, fewer, new_round
from tests.oracle import proper_cost


def split(seed, period):
    problem = generate("grid-edges", 112, seed, max_demand=10 ** (1 + seed % 6)).problem
    depths, attempt = planar.baker_layers(problem), new_round(problem, layers=period)
    return problem, depths, attempt, *planar.split_at_layers(problem, depths, attempt)


def test_layers_are_distances_in_every_component():
    problem = generate("planar-edges", 60, density=0.3).problem
    graph, depths = nx.Graph(problem.edges.tolist()), planar.baker_layers(problem)
    assert nx.number_connected_components(graph) > 1
    for component in nx.connected_components(graph):
        distances = nx.single_source_shortest_path_length(graph, min(component))
        assert distances == {vertex: depths[vertex] for vertex in component}


@fewer(0.25)
@given(st.integers(0, 999), st.integers(1, 6))
def test_the_cut_is_cheap_and_leaves_slabs_of_k_layers(seed, period):
    problem, depths, attempt, cut, coloring = split(seed, period)
    assert len(cut) == attempt.phases[-1].jobs > 0
    slabs = nx.Graph([ends for job, ends in enumerate(problem.edges.tolist()) if job not in cut])
    assert all(len(set(depths[list(slab)])) <= period for slab in nx.connected_components(slabs))
    assert proper_cost(problem.restricted_to(cut), coloring) * period <= attempt.phases[-2].cost


@pytest.mark.parametrize("seed", range(3))
def test_the_merge_is_proper_and_within_the_factors_of_the_zones(seed):
    problem, _, _, cut, cut_coloring = split(seed, period=4)
    kept = ints([job for job in range(problem.job_count) if job not in cut])
    slabs, precision = greedy_coloring(problem.restricted_to(kept)), Fraction(1, 5)
    draft = planar.merge(kept, slabs, cut, cut_coloring, Layers(precision))
    assert draft.touched == set(cut.tolist())
    assert len(draft.opened) == 1
    assert not conflicts(problem.edges, draft.colors())
    finish = ints(draft.finish_times())
    assert (finish[kept] <= (1 + precision) * slabs.finish_times).all()
    assert (finish[cut] <= 2 / precision * cut_coloring.finish_times).all()
    unmerged = dict(zip([*kept, *cut], [*slabs, *cut_coloring], strict=True))
    assert conflicts(problem.edges, unmerged)


def test_a_graph_with_few_layers_is_not_cut():
    assert len(split(0, period=15)[3]) == 0
