"""The papers' lemmas. Optima come from brute force, which relies on none of them."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.encodings import horizons as general
from sumcolor.engine.exact.trees.color_bounds import vertex_horizons
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.arrays import ints
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from tests.engine.exact.trees.forests import forests, path, star
from tests.oracle import optimum, run_method

tree_edges = forests("edges", ["finish"], preemptive=True, jobs=(2, 4), max_demand=2)


def horizons(problem):
    if problem.color == "edges":
        return general.horizons(problem)
    return vertex_horizons(rooted_forest(problem), problem.demands, problem.preemptive)


def first_fit_finishes(problem, order):
    """Each turn in `order` places one color with preemption, and a whole job without."""
    instance, colors = Instance.numbered(problem), [set() for _ in problem.demands]
    for job in order:
        taken = colors[job].union(*(colors[other - 1] for other in instance.neighbors(job + 1)))
        length = 1 if problem.preemptive else problem.demands[job]
        blocks = (range(start, start + length) for start in count(1))
        colors[job].update(next(block for block in blocks if taken.isdisjoint(block)))
    return ints([max(held) for held in colors])


def highest_optimal_color(problem):
    return run_method(
        "brute-force", replace(problem, weights=problem.weights + 1)
    ).incumbent.coloring.highs.max()


def most_neighbors(problem):
    instance = Instance.numbered(problem)
    return max(len(instance.neighbors(job)) for job in instance.jobs)


@given(forests("vertices", jobs=(2, 12)) | forests("edges", jobs=(2, 12)), st.integers(0, 99))
def test_no_settled_coloring_passes_the_horizons(problem, seed):
    # The settled colorings are exactly those that first fit can give.
    turns = np.repeat(np.arange(problem.job_count), problem.demands if problem.preemptive else 1)
    order = np.random.default_rng(seed).permutation(turns).tolist()
    assert (first_fit_finishes(problem, order) <= horizons(problem)).all()


def test_first_fit_reaches_the_horizon_at_the_root_of_a_binomial_tree():
    problem = Problem.of(32, [(v, v & (v - 1)) for v in range(1, 32)])
    assert first_fit_finishes(problem, range(31, -1, -1))[0] == horizons(problem)[0] == 6


def test_a_job_without_preemption_can_pass_the_preemptive_horizon():
    problem = path(3, "edges", demands=[1, 1, 3], preemptive=False)
    assert first_fit_finishes(problem, [0, 1, 2])[2] == horizons(problem)[2] == 5
    assert horizons(replace(problem, preemptive=True))[2] == 4


def test_a_child_that_leaves_a_short_gap_pushes_its_parent_to_the_horizon():
    problem = path(3, demands=[3, 1, 1], preemptive=False)
    assert first_fit_finishes(problem, [2, 1, 0])[0] == horizons(problem)[0] == 5


def test_a_hub_needs_few_colors_whatever_its_weights():
    assert horizons(star(500, demands=[2] * 501, weights=range(501))).max() == 6


@given(forests("edges", ["finish"], preemptive=True, jobs=(1, 5), max_demand=2))
def test_trees_lemma_2_1(problem):
    bound = problem.demands.max() * (2 * problem.groups.sizes.max() - 1)
    assert highest_optimal_color(problem) <= bound
    assert horizons(problem).max() <= bound


@given(forests("vertices", jobs=(1, 5)) | forests("edges", jobs=(1, 5)))
def test_sets_lemma_1_and_its_preemptive_form(problem):
    p, degree = problem.demands.max(), most_neighbors(problem)
    bound = p * (degree + 1) if problem.preemptive else 2 * p * degree - degree + p
    assert highest_optimal_color(problem) <= bound
    assert horizons(problem).max() <= bound


@given(tree_edges, st.integers(2, 3))
def test_trees_theorem_4_1_holds_with_weights(problem, q):
    assert optimum(replace(problem, demands=q * problem.demands)) == q * optimum(problem)


def test_scaling_fails_for_preemptive_color_sum():
    legs = [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]
    spider = Problem.of(7, legs, color="edges", objective="color-sum", demands=[2] * 6)
    assert optimum(spider) == optimum(spider, "tree-edge-lp") == 33
    assert optimum(replace(spider, preemptive=False), "tree-edge-uniform") == 34


def grown(problem, data):
    """Demands changed at will, and the largest factor by which one grew."""
    before = problem.demands.tolist()
    after = [data.draw(st.integers(max(1, demand - 1), demand + 1)) for demand in before]
    return replace(problem, demands=ints(after)), max(map(Fraction, after, before))


@given(tree_edges, st.data())
def test_trees_lemma_4_4(problem, data):
    problem = replace(problem, demands=problem.demands + 1)
    larger, factor = grown(problem, data)
    assert optimum(larger) <= factor * optimum(problem)


@given(st.integers(1, 3), st.data())
def test_planar_lemma_3(k, data):
    # Each vertex of a k-tree joins a clique of k earlier ones.
    edges, cliques = [(u, v) for v in range(k) for u in range(v)], [tuple(range(k))]
    for vertex in range(k, 5):
        clique = data.draw(st.sampled_from(cliques))
        edges += [(old, vertex) for old in clique]
        cliques += [(*clique[:i], *clique[i + 1 :], vertex) for i in range(k)]
    kept = data.draw(st.permutations(edges))[:4]
    demands = [data.draw(st.integers(1, 3)) for _ in kept]
    problem = Problem.of(5, kept, color="edges", demands=demands)
    larger, factor = grown(problem, data)
    epsilon = max(factor - 1, 0)
    assert optimum(larger) <= (1 + 2 * (k + 1) * epsilon) * optimum(problem)


@given(
    forests("edges", ["makespan"], preemptive=True, jobs=(1, 30), max_demand=10**9),
    st.integers(1, 9),
)
def test_trees_theorem_2_3_gives_two_intervals_on_multiples_of_the_factor(problem, q):
    coloring = run_method(
        "tree-edge-makespan", replace(problem, demands=q * problem.demands)
    ).incumbent.coloring
    assert np.diff(coloring.offsets).max() <= 2
    assert not (coloring.highs % q).any()
    assert not ((coloring.lows - 1) % q).any()
