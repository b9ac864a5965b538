"""The Lagrangian bounds, against brute force and the proof checker."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine.bounds.prices.class_prices import raise_class_price_bound
from sumcolor.engine.bounds.prices.machine_prices import raise_machine_price_bound
from sumcolor.engine.bounds.weight_split import raise_split_bound
from sumcolor.engine.core.run import Run
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof
from tests.oracle import optimum
from tests.strategies import problems


def priced(problem, rounds):
    """A run from a poor coloring, so that there is room for a bound to overshoot."""
    run = Run(problem)
    run.offer(first_fit(problem, np.argsort(-problem.demands)), "longest first")
    return run, raise_machine_price_bound(run, 600, rounds)


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@pytest.mark.parametrize("bundles", ["none", "plain", "concurrency"])
def test_the_bounds_are_at_most_the_optimum(objective, bundles):
    @settings(max_examples=settings().max_examples // 2)
    @given(problems(objective=objective, bundles=bundles, max_jobs=5))
    def holds(problem):
        if problem.job_count == 0:
            return
        run, ascent = priced(problem, rounds=1)
        if run.certificate is not None:
            proof = Proof.of(problem, run.bound, run.certificate)
            assert verified_bound(problem, proof) == run.bound
        if ascent is not None:
            raise_class_price_bound(ascent, 600, rounds=1)
        assert run.bound <= optimum(problem)

    holds()


@pytest.mark.parametrize("preemptive", [True, False])
def test_machine_prices_beat_the_weight_split_and_are_certified(preemptive):
    problem = generate("grid-edges", 40, seed=1, max_demand=10, preemptive=preemptive).problem
    split, (run, _) = Run(problem), priced(problem, rounds=20)
    raise_split_bound(split)
    assert split.bound < run.bound
    assert verified_bound(problem, Proof.of(problem, run.bound, run.certificate)) == run.bound


def test_class_prices_see_what_cliques_miss():
    demands = [1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1]
    problem = Problem.of(11, list(nx.mycielski_graph(4).edges), demands=demands)
    run, ascent = priced(problem, rounds=20)
    by_cliques = run.bound
    raise_class_price_bound(ascent, 600)
    assert by_cliques < run.bound <= optimum(problem)


def test_long_preemptive_jobs_are_left_out():
    problem = Problem.of(5, list(nx.cycle_graph(5).edges), demands=[70_000] * 5)
    assert priced(problem, rounds=1)[1] is None
