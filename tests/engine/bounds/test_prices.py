"""The Lagrangian bounds, against brute force and the proof checker."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine import gate
from sumcolor.engine.bounds.weight_split import offer_split_bound
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof
from tests.oracle import optimum
from tests.strategies import problems


def priced(problem, rounds):
    """A run from a poor coloring, so that there is room for a bound to overshoot."""
    task = Task.of(problem)
    task.incumbent.offer(first_fit(problem, np.argsort(-problem.demands)), "longest first")
    return task, gate.run("machine-prices", task, rounds=rounds)


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@pytest.mark.parametrize("bundles", ["none", "plain", "concurrency"])
def test_the_bounds_are_at_most_the_optimum(objective, bundles):
    @settings(max_examples=settings().max_examples // 2)
    @given(problems(objective=objective, bundles=bundles, max_jobs=5))
    def holds(problem):
        if problem.job_count == 0:
            return
        task, ascent = priced(problem, rounds=1)
        if task.incumbent.certificate is not None:
            proof = Proof.of(problem, task.incumbent.bound, task.incumbent.certificate)
            assert verified_bound(problem, proof) == task.incumbent.bound
        if ascent is not None:
            gate.run("class-prices", task, rounds=1)
        assert task.incumbent.bound <= optimum(problem)

    holds()


@pytest.mark.parametrize("preemptive", [True, False])
def test_machine_prices_beat_the_weight_split_and_are_certified(preemptive):
    problem = generate("grid-edges", 40, seed=1, max_demand=10, preemptive=preemptive).problem
    split, (task, _) = Task.of(problem), priced(problem, rounds=20)
    offer_split_bound(split)
    assert split.incumbent.bound < task.incumbent.bound
    assert (
        verified_bound(problem, Proof.of(problem, task.incumbent.bound, task.incumbent.certificate))
        == task.incumbent.bound
    )


def test_class_prices_see_what_cliques_miss():
    demands = [1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1]
    problem = Problem.of(11, list(nx.mycielski_graph(4).edges), demands=demands)
    task, _ = priced(problem, rounds=20)
    by_cliques = task.incumbent.bound
    gate.run("class-prices", task)
    assert by_cliques < task.incumbent.bound <= optimum(problem)


def test_long_preemptive_jobs_are_left_out():
    problem = Problem.of(5, list(nx.cycle_graph(5).edges), demands=[70_000] * 5)
    assert priced(problem, rounds=1)[1] is None
