from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine import gate
from sumcolor.engine.bounds import weight_split_loads
from sumcolor.engine.bounds.basic import LEAST_JOBS_FOR_SPLIT
from sumcolor.engine.bounds.weight_split import offer_split_bound
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof
from tests import enumerator
from tests.engine.bounds.support import assert_certified, released
from tests.oracle import optimum
from tests.strategies import problems, with_windows


def checked_split(problem, rounds=40):
    """The bound and the order, once the checker has confirmed the bound."""
    task = Task.of(problem)
    order = offer_split_bound(task, seconds=600, rounds=rounds)
    assert sorted(order) == list(range(problem.job_count))
    if task.incumbent.bound:
        assert (
            verified_bound(
                problem, Proof.of(problem, task.incumbent.bound, task.incumbent.certificate)
            )
            >= task.incumbent.bound
        )
    return task.incumbent.bound, order


def star(demands, **settings):
    edges = [(0, leaf + 1) for leaf in range(len(demands))]
    return Problem.of(len(demands) + 1, edges, color="edges", demands=demands, **settings)


@pytest.mark.parametrize("objective", ["finish", "color-sum", "makespan"])
@pytest.mark.parametrize("bundles", ["none", "plain", "concurrency"])
def test_the_bound_is_certified_and_at_most_the_optimum(objective, bundles):
    @given(problems(objective=objective, bundles=bundles, max_jobs=4))
    def holds(problem):
        assert checked_split(problem, rounds=12)[0] <= optimum(problem)

    holds()


@pytest.mark.parametrize("objective", ["finish", "color-sum", "makespan"])
def test_one_machine_is_solved_exactly_past_64_bits(objective):
    # The ratios of weight to demand are equal as floats.
    problem = star([2**58, 2**58 + 1, 2**58 + 2], weights=[2**62] * 3, objective=objective)
    assert checked_split(problem)[0] == problem.cost(first_fit(problem, [0, 1, 2]))


def test_a_concurrency_rounds_up_to_whole_colors():
    problem = Problem.of(7, bundles=[range(7)], bundle_weights=[5], concurrency=[3])
    assert checked_split(problem)[0] == 5 * 3


def test_overlapping_bundles_each_wait_for_the_jobs_that_they_share():
    assert checked_split(star([4, 5], bundles=[[0, 1]] * 3))[0] == 3 * 9


def test_too_many_memberships_weaken_the_bound_but_keep_it_sound(monkeypatch):
    monkeypatch.setattr(weight_split_loads, "MAX_MEMBERSHIPS", 0)
    assert 6 * 5 <= checked_split(star([4, 5], bundles=[[0, 1]] * 6))[0] < 6 * 9


@pytest.mark.parametrize(
    ("family", "ratio"), [("tree-edges", 1.05), ("grid-edges", 1.25), ("planar-edges", 1.25)]
)
def test_first_fit_in_the_suggested_order_comes_near_the_bound(family, ratio):
    problem = generate(family, 400, seed=1).problem
    problem = replace(problem, demands=np.random.default_rng(1).integers(1, 50, problem.job_count))
    bound, order = checked_split(problem, rounds=100)
    assert problem.cost(first_fit(problem, order)) <= ratio * bound
    assert checked_split(problem, rounds=1)[0] < bound


def test_an_ended_budget_gives_no_order():
    assert offer_split_bound(Task.of(star([1, 2]), Budget(0))) is None


@given(with_windows(problems(max_jobs=4), slack=8))
def test_with_windows_the_bound_is_certified_and_at_most_the_optimum(problem):
    if problem.job_count and (best := enumerator.optimum(problem)) is not None:
        assert checked_split(problem, rounds=12)[0] <= best


def test_jobs_that_arrive_together_queue_however_late_that_is():
    problem = released(star([1, 2, 3]), [0, 2**60, 2**60])
    assert checked_split(problem)[0] == 1 + 2 * 2**60 + 2 + 5


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@pytest.mark.parametrize("last_release", [0, 2_000])
def test_many_transfers_get_a_close_bound_with_no_search(objective, last_release):
    rng, count = np.random.default_rng(0), LEAST_JOBS_FOR_SPLIT
    ends = rng.integers(10, size=(count, 2)) + np.array([0, 10])
    demands = rng.integers(1, 100, count)
    problem = Problem.of(20, ends, color="edges", demands=demands, objective=objective)
    problem = released(problem, rng.integers(last_release + 1, size=count))
    gate.run("basic-bound", task := Task.of(problem, proof=True))
    assert task.incumbent.bound > 0.99 * checked_split(problem)[0]
    assert_certified(task)
