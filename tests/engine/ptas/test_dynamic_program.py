import math
from fractions import Fraction
from itertools import combinations, count, islice, permutations

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.ptas import dynamic_program
from sumcolor.engine.ptas.dynamic_program import TooLargeError, best_coloring
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.pieces import pieces_of
from sumcolor.engine.ptas.standard import Standard
from sumcolor.engine.ptas.zones import Layers, Zones
from sumcolor.model.coloring import Coloring
from tests.engine.ptas.support import fewer, on_edges, partial_k_trees, spelled_out
from tests.oracle import optimum, proper_cost


def unmetered(steps):
    pass


def all_pieces(problem):
    return list(pieces_of(problem, Orientation.computed(problem, Budget()).rank))


def only_piece(problem):
    [piece] = all_pieces(problem)
    return piece


def has_one_core(problem):
    return [bool(piece.core) for piece in all_pieces(problem)] == [True]


def solved(problem, piece, sets):
    cost, colors = best_coloring(piece, sets, unmetered)
    assert all(colors[job] in sets[job] for job in sets)
    assert (
        proper_cost(problem, Coloring.from_intervals(map(colors.get, range(len(colors))))) == cost
    )
    return cost


def exhaustive(problem, sets):
    """Every choice of sets for the core, and every order of the pendant edges."""
    edges, demands = [set(ends) for ends in problem.edges.tolist()], problem.demands.tolist()

    def taken_near(job, chosen):
        return set().union(
            *(colors for other, colors in chosen.items() if edges[job] & edges[other])
        )

    choices = [{}]
    for job, family in sets.items():
        options = [spelled_out(colors) for colors in family]
        choices = [
            chosen | {job: colors}
            for chosen in choices
            for colors in options
            if colors.isdisjoint(taken_near(job, chosen))
        ]
    costs = []
    for core in choices:
        for order in permutations(set(range(len(edges))) - set(sets)):
            chosen = dict(core)
            for job in order:
                taken = taken_near(job, chosen)
                chosen[job] = set(islice((c for c in count(1) if c not in taken), demands[job]))
            costs.append(sum(map(max, chosen.values())))
    return min(costs)


@pytest.mark.parametrize("width", [1, 2, 3])
@fewer(0.5)
@given(st.data(), st.integers(1, 3), st.integers(1, 3))
def test_the_program_equals_exhaustive_search(width, data, steps, cells):
    problem = data.draw(partial_k_trees(width, max_edges=6, demands=st.integers(1, 12 // steps**2)))
    assume(has_one_core(problem))
    piece = only_piece(problem)
    zones = Zones(Layers(Fraction(1, steps)), max(piece.edge_types().values()))
    sets = piece.standard_sets(Standard(zones, cells, is_tree=width == 1), unmetered)
    orders = math.factorial(problem.job_count - len(sets))
    assume(math.prod(map(len, sets.values())) * orders <= 5000)
    assert solved(problem, piece, sets) == exhaustive(problem, sets)


@pytest.mark.parametrize("is_tree", [True, False])
@pytest.mark.parametrize(("demand", "cells"), [(2, 2), (5, 1), (9, 2), (8, 4)])
def test_the_sets_are_exactly_the_standard_ones(demand, cells, is_tree):
    """Try every subset of the cells, with the zones of ε = 1 and ℓ = 1 written out."""
    blocks = [[1], [2], [4, 5], [8, 9, 10, 11], list(range(16, 24))]
    extra = [3, 6, 7, *range(12, 16), *range(24, 32)]
    layer_ends = [1, 3, 7, 15, 31]
    top = next(end for end in layer_ends if end >= 2 * demand)
    grid = []
    for block, end in zip(blocks, layer_ends, strict=True):
        width = math.ceil(len(block) / cells)
        if demand / 4 < end <= top:
            starts = range(0, len(block) - width + 1, width)
            grid += [(end, at, len(starts), block[s : s + width]) for at, s in enumerate(starts)]
    expected = {frozenset(extra[:demand])}
    for picked in (p for size in range(len(grid) + 1) for p in combinations(grid, size)):
        main = [color for *_, cell in picked for color in cell]
        colors = frozenset(main + extra[: demand - len(main)])
        places = {(end, at) for end, at, _, _ in picked}
        arc_ends = [end for end, at, size, _ in picked if (end, (at + 1) % size) not in places]
        is_circular = len(arc_ends) == len(set(arc_ends))
        if len(main) <= demand and max(colors) <= top and (is_circular or not is_tree):
            expected.add(colors)
    standard = Standard(Zones(Layers(Fraction(1)), 1), cells, is_tree)
    found = standard.color_sets(demand, 1, horizon=1000, meter=unmetered)
    assert sorted(sorted(spelled_out(colors)) for colors in found) == sorted(map(sorted, expected))


@pytest.mark.parametrize("epsilon", [Fraction(1), Fraction(1, 2), Fraction(0)])
@fewer(0.4)
@given(st.data(), st.integers(1, 3))
def test_the_best_standard_coloring_is_within_its_ratio(epsilon, data, width):
    problem = data.draw(partial_k_trees(width, max_edges=5, demands=st.integers(1, 2)))
    assume(has_one_core(problem))
    piece = only_piece(problem)
    types, horizon = max(piece.edge_types().values()), max(piece.horizons)
    standard = Standard.within(epsilon, types, horizon, is_tree=width == 1)
    assert standard.ratio <= 1 + epsilon
    cost = solved(problem, piece, piece.standard_sets(standard, unmetered))
    assert cost <= standard.ratio * optimum(problem)


def test_standard_colorings_can_miss_the_optimum():
    problem = on_edges([(0, 1), (1, 2), (2, 3), (3, 4)], [1, 3, 1, 1])
    piece = only_piece(problem)
    standard = Standard.within(Fraction(1), 2, max(piece.horizons), is_tree=True)
    assert solved(problem, piece, piece.standard_sets(standard, unmetered)) > optimum(problem)


def test_the_work_does_not_follow_the_demands():
    problem = on_edges([(0, 1), (1, 2), (2, 3), (3, 4)], [10**15, 3 * 10**14, 10**15, 7 * 10**14])
    piece, steps = only_piece(problem), []
    sets = piece.standard_sets(Standard(Zones(Layers(Fraction(1)), 2), 2, True), steps.append)
    assert solved(problem, piece, sets) > problem.demands.sum()
    assert sum(steps) < 20_000


def test_a_long_path_needs_no_recursion():
    problem = on_edges([(vertex, vertex + 1) for vertex in range(3000)])
    piece = only_piece(problem)
    assert solved(problem, piece, {job: [[(1, 1)], [(2, 2)]] for job in piece.core}) == 4500


def test_a_table_that_outgrows_memory_is_given_up(monkeypatch):
    monkeypatch.setattr(dynamic_program, "MAX_STATES", 10)
    piece = only_piece(on_edges(list(combinations(range(4), 2))))
    with pytest.raises(TooLargeError):
        best_coloring(
            piece, {job: [[(c, c)] for c in range(1, 6)] for job in piece.core}, unmetered
        )
