"""What steers and ends a run: counted work, patience, thresholds, switches and failures."""

import logging
import time
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import InputError, Instance, solve
from sumcolor.engine.bounds import weight_split
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import ComponentWarning
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import scheduler, tuning
from sumcolor.engine.registry import COMPONENTS
from sumcolor.families import generate
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem
from tests import enumerator
from tests.strategies import problems

GRAPH = generate("graphs", 70, 1, density=0.3)
TRANSFERS = generate("graph-edges", 45, 1, max_demand=9, preemptive=False)


def outcome(result):
    steps = [step[1:] for step in result.history]
    return list(result.coloring.numbered), result.lower_bound, result.details["work"], steps


@pytest.mark.parametrize("instance", [GRAPH, TRANSFERS], ids=["graph", "transfers"])
def test_a_work_limit_gives_one_result_however_fast_the_clock_runs(instance, monkeypatch):
    def run():
        return solve(instance, time_limit=None, work_limit=0.4, workers=1, seed=3)

    first, clock = run(), time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 50 * clock())
    assert outcome(run()) == outcome(first)
    assert first.details["stopped"] == "work limit"
    assert 0.4 <= first.details["work"] < 0.8


def test_patience_ends_a_run_that_has_no_other_limit():
    hard = generate("graphs", 200, 1, density=0.5)
    assert solve(hard, time_limit=None, patience=0.1).details["stopped"] == "patience"


@given(problems(max_jobs=4), st.integers(-1, 1), st.integers(1, 2))
def test_a_threshold_is_decided_through_presolve(problem, offset, factor):
    instance, off = Instance.numbered(problem), {"tiny": "off", "brute-force": "off"}
    optimum = enumerator.optimum(problem)
    if not problem.preemptive and problem.objective != "color-sum":
        longer = replace(problem, demands=problem.demands * factor)
        instance, optimum = Instance.numbered(longer), optimum * factor
    result = solve(instance, threshold=optimum + offset, workers=1, options=off)
    assert result.answer is result.to_dict()["answer"] is (offset >= 0)


def test_a_threshold_is_in_the_users_units_and_may_stay_open():
    light = Instance.from_dict({"vertices": [{"id": "a", "weight": 0.25}]})
    assert [solve(light, threshold=t).answer for t in (0.249, Fraction(1, 4))] == [False, True]
    assert solve(GRAPH, "greedy", threshold=100).answer is None
    assert "answer" not in solve(light).to_dict()


def started(caplog, **options):
    caplog.clear()
    with caplog.at_level(logging.INFO, "sumcolor"):
        solve(TRANSFERS, work_limit=0.05, workers=1, options=options)
    return {message.split(":")[0] for message in caplog.messages if ": starts" in message}


def test_each_component_that_runs_can_be_switched_off(caplog):
    running = started(caplog) - {"auto"}
    assert running >= {"greedy", "weight-split", "search"}
    for name in running - {"greedy"}:  # a run that ends with no coloring still gets a greedy one
        assert name not in started(caplog, **{name: "off"})
    with pytest.raises(InputError, match="on or off"):
        solve(TRANSFERS, options={"cpsat": "maybe"})


def test_every_turn_names_a_component():
    tables = [value for value in vars(tuning).values() if isinstance(value, tuple)]
    names = {turn.component for table in tables for turn in table}
    assert {"cpsat", "search"} <= names <= COMPONENTS.keys()


def failing(error):
    def component(task, **_):
        raise error

    return component


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failing_component_is_dropped_but_a_false_claim_is_fatal(monkeypatch, workers):
    monkeypatch.setattr(weight_split, "solve", failing(MemoryError()))
    with pytest.warns(ComponentWarning, match="without weight-split .out of memory"):
        result = solve(TRANSFERS, work_limit=0.05, workers=workers)
    assert result.details["dropped"] == {"weight-split": "out of memory"}
    monkeypatch.setattr(weight_split, "solve", failing(SolverFaultError("a false bound")))
    with pytest.raises(SolverFaultError):
        solve(TRANSFERS, work_limit=0.05, workers=workers)


def test_a_run_goes_on_without_threads(monkeypatch):
    monkeypatch.setattr(scheduler, "Worker", failing(RuntimeError("can't start new thread")))
    with pytest.warns(ComponentWarning, match="without worker 1"):
        result = solve(TRANSFERS, work_limit=0.2, workers=2)
    assert result.cost < solve(TRANSFERS, "greedy").cost


def test_a_large_problem_gets_fewer_workers():
    small, large = (Problem.of(2, [(0, 1)] * n, color="edges") for n in (10, 100_000))
    counts = [scheduler.worker_count(Task.of(p, Budget(), workers=8)) for p in (small, large)]
    assert counts == [8, 2]
