"""The bounds on colors that the programs rely on, against a list of all colorings."""

import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.exact.bundles.color_caps import forest_color_caps
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.problem import Problem
from tests.engine.exact.bundles.classes import few_bundles, mostly_singletons, path_bundles
from tests.oracle import optimum, run_method


def proper_colorings(problem, colors):
    rows = np.array(list(product(range(1, colors + 1), repeat=problem.job_count)))
    return rows[(rows[:, problem.edges[:, 0]] != rows[:, problem.edges[:, 1]]).all(axis=1)]


def optimal_among(colorings, problem):
    bundles = zip(problem.bundles, problem.bundle_weights, strict=True)
    costs = sum(weight * colorings[:, members].max(axis=1) for members, weight in bundles)
    return colorings[costs == costs.min()], costs.min()


@given(few_bundles(5))
def test_observation_1_some_optimum_keeps_to_degree_plus_one(problem):
    best, _ = optimal_among(proper_colorings(problem, 6), problem)
    degrees = np.bincount(problem.edges.ravel(), minlength=problem.job_count)
    assert (best <= degrees + 1).all(axis=1).any()


@given(few_bundles(4))
def test_lemma_4_every_optimum_keeps_to_chi_times_the_bundles(problem):
    paid = problem.bundles.select(np.flatnonzero(problem.bundle_weights))
    colorings = proper_colorings(problem, 9)
    chromatic_number = colorings.max(axis=1).min()
    best, _ = optimal_among(colorings, problem)
    assert (best[:, paid.members] <= chromatic_number * len(paid)).all()


@given(path_bundles(7))
def test_three_colors_are_enough_on_a_path(problem):
    assert optimal_among(proper_colorings(problem, 3), problem)[1] == optimum(problem)


@given(mostly_singletons(40), st.integers().map(random.Random))
def test_no_order_of_first_fit_passes_the_caps_of_a_forest(problem, rng):
    forest = rooted_forest(problem)
    caps = forest_color_caps(forest)
    assert (caps <= forest.degrees + 1).all()
    for order in forest.order[::-1], rng.sample(range(len(caps)), len(caps)):
        assert (first_fit(problem, order).lows <= caps).all()


@pytest.mark.parametrize("name", ["few-bundles", "mostly-singletons", "connected-bundles"])
def test_a_binomial_tree_needs_log_n_plus_one_colors(name):
    """So a cap that is one lower would give a wrong optimum."""
    ranks = [3, *((v & -v).bit_length() - 1 for v in range(1, 8))]
    tree = Problem.of(
        8, [(v & v - 1, v) for v in range(1, 8)], weights=[100 ** (3 - r) for r in ranks]
    )
    assert run_method(name, tree).incumbent.coloring.lows.max() == 4
