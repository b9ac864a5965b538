"""Each gadget alone: its optimum, and the colors of its root over all optimal colorings."""

from itertools import combinations

import pytest

from sumcolor.reductions import bipartite, intervals, matching, path, tree_sets
from sumcolor.reductions.gadget_tree import ROOT, triangle
from sumcolor.reductions.sources import IndependentSet
from sumcolor.reductions.tree_edge_intervals import TreeEdgeIntervals
from sumcolor.reductions.tree_edges import TreeEdges
from tests.reductions.cases import independent_sets
from tests.reductions.exact import optimal_outcomes, optimal_root_colors

FRAMES = pytest.mark.parametrize(
    "frame",
    [TreeEdges(preemptive=True), TreeEdges(preemptive=False), TreeEdgeIntervals()],
    ids=["preemptive", "non-preemptive", "intervals"],
)
WEIGHTED = pytest.mark.parametrize("weighted", [False, True])
# A triangle with a tail of two edges: its largest independent sets are five pairs.
KITE = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]


def subsets(highest, sizes=(1, 2, 3)):
    return [list(c) for size in sizes for c in combinations(range(1, highest + 1), size)]


def test_block():
    for low, high in [(1, 1), (2, 2), (4, 4), *subsets(5, [2])]:
        tree_sets.add_block(tree := tree_sets.new_tree(), ROOT, "block", low, high)
        optimum = triangle(high) + triangle(low - 1)
        assert optimal_root_colors(tree) == (optimum, {tuple(range(low, high + 1))})


def test_selector():
    for colors in [*subsets(5), [1, 2, 4, 5]]:
        tree_sets.add_selector(tree := tree_sets.new_tree(), ROOT, "selector", colors)
        optimum = tree_sets.selector_optimum(colors)
        assert optimal_root_colors(tree) == (optimum, {(color,) for color in colors})


@FRAMES
def test_forcer(frame):
    for color in range(1, 7):
        frame.add_forcer(tree := frame.new_tree(), ROOT, "forcer", color)
        assert optimal_root_colors(tree) == (frame.forcer_optimum(color), {(color,)})


@FRAMES
@pytest.mark.parametrize("below", [0, 4, 8])
def test_variable(frame, below):
    frame.add_variable(tree := frame.new_tree(), "x", below)
    pairs = {(below + 1, below + 2), (below + 3, below + 4)}
    assert optimal_root_colors(tree) == (frame.variable_optimum(below), pairs)


@FRAMES
def test_clause(frame):
    for colors in [*subsets(4, (1, 2, 3, 4)), [2, 5], [1, 3, 5], [2, 3, 6]]:
        frame.add_clause(tree := frame.new_tree(), "clause", colors)
        optimum = frame.clause_optimum(colors)
        assert optimal_root_colors(tree) == (optimum, {(color,) for color in colors})


@WEIGHTED
def test_the_frame_fixes_when_each_bundle_finishes(weighted):
    bipartite.add_frame(layout := bipartite.Layout(), weighted)
    finishes = (1, 2, 3) if weighted else (1, 2, 3, 1)
    problem = layout.instance(weighted).problem
    assert optimal_outcomes(problem, bundles=range(len(finishes))) == (7, {finishes})


@WEIGHTED
@pytest.mark.parametrize("colors", [[], *subsets(3)], ids=str)
def test_a_vertex_takes_just_the_colors_of_its_list(weighted, colors):
    bipartite.add_frame(layout := bipartite.Layout(), weighted)
    root = bipartite.add_vertex(layout, "vertex", frozenset(colors))
    optimum, outcomes = optimal_outcomes(layout.instance(weighted).problem, jobs=[root])
    if colors:
        assert (optimum, outcomes) == (7, {(color,) for color in colors})
    else:
        assert optimum > 7


@pytest.mark.parametrize("colors", [None, 1, 2], ids=["matching", "intervals", "thick intervals"])
def test_the_bundles_that_finish_early_are_just_the_largest_independent_sets(colors):
    source, t = IndependentSet(range(5), KITE, 2), colors or 1
    target = intervals.construct(source, colors) if colors else matching.construct(source)
    largest = [chosen for chosen in independent_sets(5, KITE) if len(chosen) == 2]
    finishes = {tuple(t if v in chosen else 2 * t for v in range(5)) for chosen in largest}
    found = optimal_outcomes(target.instance.problem, bundles=range(5))
    assert found == (target.threshold, finishes)


def test_each_copy_on_the_path_keeps_its_own_optimum():
    """No optimal coloring gives up a copy to make the joints cheaper."""
    target = path.construct(IndependentSet("ab", [(0, 1)], 1))
    problem = target.instance.problem
    optimum, outcomes = optimal_outcomes(problem, bundles=range(len(problem.bundles) - 1))
    assert target.threshold - 2 <= optimum <= target.threshold
    assert {outcome[copy : copy + 2] for outcome in outcomes for copy in (0, 2, 4, 6)} == {
        (1, 2),
        (2, 1),
    }
