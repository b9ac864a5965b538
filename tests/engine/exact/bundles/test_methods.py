import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core import kernel
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.registry import method_named
from sumcolor.model.problem import Problem
from tests.engine.exact.bundles.classes import CLASSES, few_sets, k_tree_edges
from tests.oracle import optimum, run_method
from tests.strategies import problems

each_method = pytest.mark.parametrize("name", CLASSES)


def path(count, **fields):
    return Problem.of(count, list(pairwise(range(count))), **fields)


@each_method
@given(data=st.data())
def test_equals_brute_force(name, data):
    problem = data.draw(CLASSES[name](7))
    assert optimum(problem, name) == optimum(problem)


@each_method
@given(data=st.data())
def test_equals_cpsat(name, data):
    problem = data.draw(CLASSES[name](16))
    assert optimum(problem, name) == optimum(problem, "cpsat")


@given(problems(color="vertices", max_jobs=4, max_demand=1))
def test_whatever_is_accepted_is_solved(problem):
    """Covers the other objectives, cliques, and limits on concurrency that cannot bind."""
    for name in CLASSES:
        if gate.refusal(name, problem) is None:
            assert 0 < method_named(name).estimate_seconds(problem) < 1
            assert optimum(problem, name) == optimum(problem)


@each_method
@given(data=st.data())
def test_weights_near_the_end_of_int64(name, data):
    problem = data.draw(CLASSES[name](8))
    factor = (2**63 - 1) // max(1, int(problem.bundle_weights.max()))
    heavy = replace(problem, bundle_weights=problem.bundle_weights * factor)
    assert optimum(heavy, name) == factor * optimum(problem, name)


@each_method
def test_no_jobs_and_no_weight(name):
    assert optimum(Problem.of(0), name) == 0
    assert optimum(path(3, bundles=[[0, 2]], bundle_weights=[0]), name) == 0


@each_method
def test_an_ended_budget_stops_it(name):
    with pytest.raises(OutOfTimeError):
        gate.run(name, Task.of(path(2), Budget(0)))


TRIANGLE = Problem.of(3, cliques=[[0, 1, 2]], bundles=[[0, 1, 2]])
THIRTEEN_PAIRS = path(14, bundles=pairwise(range(14)))


@pytest.mark.parametrize(
    ("name", "problem", "reason"),
    [
        *((name, path(3, color="edges"), "edges as jobs") for name in CLASSES),
        *((name, path(2, demands=[1, 2]), "demand") for name in CLASSES),
        *((name, path(3, bundles=[[0, 2]], concurrency=[1]), "concurrency") for name in CLASSES),
        ("few-bundles", THIRTEEN_PAIRS, "13 bundles"),
        ("few-bundles", Problem.of(12, list(combinations(range(12), 2))), "width at most"),
        ("few-bundles", Problem.of(11, cliques=[range(11)]), "too large"),
        ("mostly-singletons", TRIANGLE, "not a forest"),
        ("mostly-singletons", THIRTEEN_PAIRS, "13 bundles"),
        ("connected-bundles", TRIANGLE, "not a forest"),
        ("connected-bundles", path(5, bundles=[[0, 1], [1, 2]]), "overlap"),
        ("connected-bundles", path(3, bundles=[[0, 2]]), "not connected"),
        ("path-bundles", Problem.of(4, [[0, 1], [0, 2], [0, 3]]), "not a path"),
        ("path-bundles", path(3, bundles=[[0, 2]]), "not connected"),
        ("path-bundles", Problem.of(2, bundles=[[0, 1]]), "not connected"),
        ("bipartite-bundles", TRIANGLE, "not bipartite"),
        ("bipartite-bundles", Problem.of(3, [[0, 1], [1, 2], [2, 0]]), "not bipartite"),
        ("bipartite-bundles", path(4), "4 bundles"),
        ("bipartite-bundles", path(3, weights=[1, 1, 2]), "equal weights"),
    ],
)
def test_refusals_give_the_reason(name, problem, reason):
    assert reason in gate.refusal(name, problem)


def test_the_weights_of_larger_bundles_count():
    """Theorem 7's final formula leaves them out, and would give 7 here."""
    problem = path(3, bundles=[[0, 2], [1]], bundle_weights=[10, 5])
    assert optimum(problem, "mostly-singletons") == 20


def test_epsilon_ends_the_search_early_with_a_true_bound():
    rng = random.Random(0)
    edges = k_tree_edges(30, 3, rng)
    problem = Problem.of(30, edges, bundles=few_sets(30, edges, 5, rng))
    full = run_method("few-bundles", problem)
    early = run_method("few-bundles", problem, epsilon=Fraction(3))
    assert early.report.details["limit_vectors"] < full.report.details["limit_vectors"]
    early, full = early.incumbent, full.incumbent
    assert early.bound <= full.cost <= early.cost <= 4 * early.bound


@pytest.mark.parametrize("name", ["few-bundles", "connected-bundles"])
def test_compiled_equals_interpreted(name, monkeypatch):
    @given(CLASSES[name](16))
    def check(problem):
        monkeypatch.setattr(kernel.Kernel, "for_steps", lambda self, _: self.interpreted)
        interpreted = run_method(name, problem).incumbent.coloring
        monkeypatch.setattr(kernel.Kernel, "for_steps", compiled_if_ours)
        assert list(run_method(name, problem).incumbent.coloring) == list(interpreted)

    def compiled_if_ours(self, _):
        return self.compiled if ".bundles." in self.interpreted.__module__ else self.interpreted

    check()
