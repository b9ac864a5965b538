"""Each way of deciding agrees with the others, and conflicts are true and minimal."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.feasibility import decide, solvers, verdict
from sumcolor.engine.feasibility.overload import bounded_jobs, overload
from sumcolor.engine.feasibility.sequences import Sequences
from sumcolor.engine.feasibility.stretches import Stretches
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem
from tests import enumerator
from tests.oracle import proper_cost
from tests.strategies import problems, with_windows
from tests.windows.support import windowed

RING = [(job, (job + 1) % 5) for job in range(5)]
# An odd ring has no two colors, and no counting shows it. The last two jobs have no part in that.
ODD_RING = windowed(Problem.of(7, [*RING, (0, 5), (5, 6)]), deadline=[2] * 5 + [9, 9])


def has_coloring(problem):
    free = replace(problem, objective="color-sum", weights=0 * problem.demands)
    return enumerator.optimum(free) is not None


@st.composite
def bounded(draw, **variant):
    """Every job fits alone, and has a deadline."""
    problem = draw(with_windows(problems(max_jobs=5, **variant), keys=("release", "allowed")))
    problem = problem.restricted_to(np.setdiff1d(range(problem.job_count), problem.misfits))
    slack = [draw(st.integers(0, 4)) for _ in range(problem.job_count)]
    return windowed(problem, deadline=problem.earliest.finish_times + np.array(slack, dtype=int))


def assert_answers(problem, coloring):
    assert (coloring is not None) == has_coloring(problem)
    if coloring is not None:
        proper_cost(problem, coloring)


@given(bounded().filter(lambda problem: problem.job_count))
def test_each_solver_is_right(problem):
    assert_answers(problem, solvers.by_cpsat(problem, Budget(), seed=0))
    assert_answers(problem, solvers.by_second_solver(problem, Budget())[0])
    assert overload(problem, Budget()) is None or not has_coloring(problem)


@given(bounded(preemptive=False))
def test_the_search_over_orders_is_right(problem):
    assert_answers(problem, Sequences(problem, Budget()).coloring(Budget()))


@given(bounded(color="vertices", preemptive=True, bundles="none"), st.integers(1, 2))
def test_counting_decides_one_resource_with_preemption(problem, capacity):
    jobs = [range(problem.job_count)]
    single = Problem.of(
        problem.job_count, demands=problem.demands, bundles=jobs, concurrency=[capacity]
    )
    single = replace(single, constraints=problem.constraints)
    assert (overload(single, Budget()) is None) == has_coloring(single)


@given(bounded(preemptive=True).filter(lambda problem: problem.job_count))
def test_the_stretches_are_right(problem):
    stretches = Stretches(problem, Budget())
    assert_answers(problem, coloring := stretches.by_cpsat(Budget(), seed=0))
    assert coloring is None or not stretches.refuted_by_prices(Budget())


@given(bounded())
def test_the_checker_accepts_each_overload(problem):
    gate.run("overload", task := Task.of(problem))
    if task.incumbent.infeasible:
        assert shown_bound(problem, task.incumbent.certificate) == math.inf


def decided(problem, work=30, **named):
    task = Task.of(problem, Budget(work=work))
    gate.attempt("feasibility", task, **named)
    gate.always("minimal-conflict", task)
    return task


@given(with_windows(problems(max_jobs=5), slack=3), st.sampled_from([None, "cpsat"]))
def test_there_is_a_coloring_or_a_minimal_conflict(problem, solver):
    best = (task := decided(problem, solver=solver)).incumbent
    assert_answers(problem, best.coloring)
    if best.coloring is None:
        jobs = best.conflict.tolist()
        assert task.report.details["conflict_minimal"]
        assert not has_coloring(problem.restricted_to(jobs))
        for job in jobs:
            assert has_coloring(problem.restricted_to([other for other in jobs if other != job]))


def test_a_refutation_by_cpsat_is_confirmed():
    best = decided(ODD_RING, solver="cpsat").incumbent
    assert (best.bound_from, best.conflict.tolist()) == ("cpsat, confirmed by sat", [0, 1, 2, 3, 4])


@pytest.mark.parametrize("quick_confirmation", [1, 0])
def test_a_false_refutation_by_cpsat_is_overruled(monkeypatch, quick_confirmation):
    path = windowed(Problem.of(4, [(0, 2), (2, 3), (3, 1)]), deadline=[2] * 4)
    monkeypatch.setattr(verdict, "by_cpsat", lambda *_: None)
    monkeypatch.setattr(decide, "_QUICK_CONFIRMATION", quick_confirmation)
    assert proper_cost(path, decided(path, solver="cpsat").incumbent.coloring) == 6


def test_without_a_second_word_nothing_is_claimed(monkeypatch):
    monkeypatch.setattr(solvers, "_MOST_FORMULA_WORK", 0)
    task = decided(ODD_RING, solver="cpsat")
    assert not task.incumbent.infeasible
    assert "CP-SAT" in task.report.details["unconfirmed"]


def test_a_conflict_that_time_left_unshrunk_says_so():
    task = Task.of(ODD_RING, Budget(work=0))
    task.incumbent.refute("test")
    gate.always("minimal-conflict", task)
    assert len(task.incumbent.conflict) == 7
    assert task.report.details["conflict_minimal"] is False


def test_jobs_of_a_billion_colors_are_confirmed_by_their_orders():
    """Three jobs fit into two shifts by their total, but no two fit into one."""
    big = 10**9
    jobs = Problem.of(3, cliques=[[0, 1, 2]], demands=[6 * big + 1] * 3, preemptive=False)
    shifts = jobs.constrained("allowed", Ragged.of([[1, 10 * big, 20 * big, 30 * big]] * 3))
    best = decided(shifts, solver="cpsat").incumbent
    assert best.bound_from == "cpsat, confirmed by a search over orders"
    assert len(best.conflict) == 3


@pytest.mark.parametrize(
    ("spare", "source"), [(0, "cpsat"), (-1, "cpsat, confirmed by prices on the jobs")]
)
def test_preemptive_jobs_of_millions_of_colors_are_decided_to_the_last_color(spare, source):
    ring = windowed(Problem.of(5, RING, demands=[2 * 10**6] * 5), deadline=[5 * 10**6 + spare] * 5)
    best = decided(ring, solver="cpsat").incumbent
    assert (best.coloring_from or best.bound_from) == source
    assert best.infeasible or proper_cost(ring, best.coloring)


def test_a_small_conflict_is_found_among_hundreds_of_jobs():
    rng = np.random.default_rng(0)
    edges = np.vstack([RING, rng.integers(0, 200, (400, 2))])
    many = Problem.of(200, edges[edges[:, 0] != edges[:, 1]], demands=[30] * 200, preemptive=False)
    problem = windowed(many, deadline=[89] * 5 + [400] * 195)
    assert len(bounded_jobs(problem)) == 200
    assert decided(problem).incumbent.conflict.tolist() == [0, 1, 2, 3, 4]
