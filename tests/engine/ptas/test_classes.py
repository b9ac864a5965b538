import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.ptas.classes import Classes, Kind, all_large, classify, round_demands
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.thresholds import Thresholds
from sumcolor.engine.ptas.zones import Layers
from sumcolor.model.arrays import ints
from tests.engine.ptas.support import fewer, on_edges, partial_k_trees
from tests.oracle import optimum


def assert_lemma_2(problem, orientation):
    colors = orientation.vertex_colors
    for vertex in range(problem.vertex_count):
        together = {vertex, *orientation.heads[orientation.tails == vertex].tolist()}
        assert len({colors[member] for member in together}) == len(together)


@given(st.data(), st.integers(1, 3))
def test_lemma_2(data, width):
    problem = data.draw(partial_k_trees(width, max_edges=25))
    orientation = Orientation.computed(problem, Budget())
    assert orientation.outdegree <= orientation.width <= width
    assert max(orientation.vertex_colors) <= width + 1
    assert_lemma_2(problem, orientation)


def test_a_wide_graph_is_oriented_without_a_decomposition():
    problem = on_edges([*combinations(range(16), 2), *((0, leaf) for leaf in range(16, 90))])
    orientation = Orientation.computed(problem, Budget())
    assert (orientation.width, orientation.outdegree) == (None, 15)
    assert_lemma_2(problem, orientation)


@given(st.integers(1, 12), st.lists(st.integers(1, 30) | st.integers(1, 10**6), max_size=8))
def test_demands_round_up_to_the_next_layer(steps, demands):
    precision = Fraction(1, steps)
    starts = [(steps + 1) ** index // steps**index for index in range(16 * steps + 8)]
    rounded, classes = round_demands(ints(demands), Layers(precision))
    for demand, raised, index in zip(demands, rounded.tolist(), classes.tolist(), strict=True):
        assert demand <= raised <= (1 + precision) * demand
        assert raised == min(start for start in starts if start >= demand)
        assert index == starts.index(raised)


@fewer(0.4)
@given(st.data(), st.integers(1, 2))
def test_rounding_raises_the_optimum_no_more_than_is_allowed_for(data, width):
    problem = data.draw(partial_k_trees(width, max_edges=3, demands=st.integers(1, 9)))
    layers = Layers(Fraction(1, 3))
    rounded, _ = round_demands(problem.demands, layers)
    orientation = Orientation.computed(problem, Budget())
    classes = Classes(problem, orientation, layers, rounded, rounded * 0)
    assert optimum(replace(problem, demands=rounded)) <= classes.optimum_growth() * optimum(problem)


def test_lemma_3_gives_its_factor_only_where_the_zones_are_proved():
    def growth(demand):
        problem = on_edges([(0, 1), (1, 2), (2, 0)], [demand] * 3)
        orientation, raised = Orientation.computed(problem, Budget()), problem.demands + 1
        return Classes(
            problem, orientation, Layers(Fraction(1)), raised, raised * 0
        ).optimum_growth()

    assert growth(100) == 1 + Fraction(2 * 3, 100)
    assert growth(8) == 2


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 6)), min_size=5, max_size=40),
    st.integers(0, 3),
    st.integers(0, 4),
    st.integers(0, 9),
)
def test_kinds_follow_the_definition(edges, frequent, gap, hub):
    heads, classes = ints(edges).T
    thresholds = replace(Thresholds.coarse(2), frequent=frequent, gap=gap)
    kinds = classify(heads, classes, thresholds, hub).tolist()
    for (head, index), kind in zip(edges, kinds, strict=True):
        siblings = [other for vertex, other in edges if vertex == head]
        if len(siblings) < hub:
            assert kind == Kind.LARGE
        elif siblings.count(index) > frequent:
            assert kind == Kind.FREQUENT
        else:
            assert kind == (Kind.SMALL if index <= max(siblings) - gap else Kind.LARGE)
    large = Counter(
        head for (head, _), kind in zip(edges, kinds, strict=True) if kind == Kind.LARGE
    )
    assert max(large.values(), default=0) <= max(hub, frequent * gap)


def test_the_papers_constants_split_nothing_and_leave_the_promise_to_the_pieces():
    problem = on_edges([(0, 1), (0, 2)], [1, 2**60 - 2])
    assert not all_large(problem, replace(Thresholds.coarse(2), gap=100))
    for epsilon in map(Fraction, ["5", "1", "0.6", "0.1", "0.001"]):
        tree = Thresholds.of_trees_paper(epsilon)
        assert all_large(problem, tree)
        assert (1 + epsilon / 2) * math.exp(10 * tree.precision) <= 1 + epsilon
        planar = Thresholds.of_planar_paper(epsilon, width=3)
        assert all_large(problem, planar)
        assert (1 + epsilon / 2) * math.exp(10 * 4 * planar.precision) <= 1 + epsilon
