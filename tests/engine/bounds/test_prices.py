"""The Lagrangian bounds, against the enumerator and the proof checker."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.bounds.prices import machine_prices
from sumcolor.engine.bounds.prices.ascent import Ascent
from sumcolor.engine.bounds.prices.market import Layout
from sumcolor.engine.bounds.prices.response import respond
from sumcolor.engine.core.budget import Budget
from sumcolor.families import generate
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from tests.engine.bounds.support import assert_certified, maybe_timed, released, started
from tests.enumerator import optimum


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@pytest.mark.parametrize("bundles", ["none", "concurrency"])
def test_any_prices_on_any_blocks_give_what_the_checker_finds(objective, bundles):
    @given(
        maybe_timed(objective=objective, bundles=bundles, max_jobs=5, max_demand=9),
        st.integers(2, 40),
        st.integers(0, 2**32),
    )
    def holds(problem, blocks, seed):
        if (task := started(problem, proof=True)) is None or not problem.term_weights.any():
            return
        layout, machines = Layout.of(task, blocks), Machines.of(problem, problem.groups)
        prices = np.random.default_rng(seed).integers(4, size=(len(machines), len(layout.lengths)))
        ascent = Ascent(task, layout, machines, prices * float(layout.scale))
        ascent.market.reach[:] = len(layout.lengths)
        tables = ascent.tables
        tables.value[0] = respond(ascent.market, tables.prices, ascent.scratch, tables.excess)
        rows = [
            machine_prices.price_row(machines.name(m), layout, row)
            for m, row in enumerate(tables.prices)
        ]
        shown = shown_bound(problem, layout.certificate(rows))
        assert ascent.bound <= shown
        if problem.terms is not problem.bundles and not problem.constraints:
            assert max(ascent.bound, 0) == shown or not problem.weights.all()

    holds()


@given(maybe_timed(max_jobs=4), st.booleans())
def test_the_bounds_are_at_most_the_optimum(problem, proof):
    if (task := started(problem, proof=proof)) is not None:
        gate.attempt("machine-prices", task, rounds=1)
        gate.attempt("class-prices", task, rounds=1)
        assert task.incumbent.bound <= optimum(problem)
        assert_certified(task)


def split_and_priced(problem):
    task = started(problem, budget=Budget(work=0.3), proof=True)
    gate.run("weight-split", task)
    by_split = task.incumbent.bound
    gate.run("machine-prices", task)
    assert_certified(task)
    return by_split, task.incumbent.bound


@pytest.mark.parametrize("preemptive", [True, False])
@pytest.mark.parametrize("longest", [10, 10**6])
def test_machine_prices_beat_the_weight_split_at_any_demands(preemptive, longest):
    instance = generate("grid-edges", 24, seed=1, max_demand=longest, preemptive=preemptive)
    by_split, by_prices = split_and_priced(instance.problem)
    assert by_prices > 1.015 * by_split


def test_a_late_start_only_shifts_the_bounds():
    problem = generate("grid-edges", 24, seed=1, max_demand=10, preemptive=False).problem
    times = np.random.default_rng(0).integers(12, size=24)
    early, late = (split_and_priced(released(problem, times + shift)) for shift in (0, 10**9))
    assert problem.demands.sum() + times.sum() < early[0] < early[1]
    assert [bound - 24 * 10**9 for bound in late] == pytest.approx(early, abs=1)


def test_a_deadline_raises_the_bound():
    """The long job must go first, though Smith's rule would put it last."""
    problem = Problem.of(2, [(0, 1)], demands=[1, 50], preemptive=False)
    deadlines = replace(problem.cliques, offsets=np.array([0, 0, 1]), members=np.array([50]))
    assert split_and_priced(problem.constrained("deadline", deadlines)) == (52, 101)


def test_class_prices_see_what_cliques_miss():
    problem = Problem.of(5, list(nx.cycle_graph(5).edges), demands=[70_000] * 5)
    gate.run("machine-prices", task := started(problem, proof=True), rounds=2)
    by_cliques = task.incumbent.bound
    gate.run("class-prices", task.within(Budget(work=0.3)))
    assert task.incumbent.bound > 1.02 * by_cliques
    assert_certified(task)
