from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit, quick_fit
from sumcolor.engine.search.orders import moves, schedule
from sumcolor.engine.search.orders.annealing import OrderAnnealer
from sumcolor.engine.search.orders.costs import COST, LATENESS
from sumcolor.engine.search.randomness import NOISE
from sumcolor.families import generate
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Problem
from tests.oracle import proper_cost, run_method
from tests.strategies import problems, with_windows

CLASSIC = problems(max_jobs=9, max_demand=90)


def after_moves(problem, seed):
    annealer, task = OrderAnnealer(problem), Task.of(problem)
    costs = annealer.start(task, ints(range(problem.job_count)))
    moves.try_moves.compiled(annealer.schedule, costs, NOISE, 2.0, 300_000, seed)
    order = ints(np.argsort(annealer.schedule.keys[:-2]))
    return schedule.coloring_of(annealer.schedule), order, costs


@pytest.mark.parametrize("small_clique", [1, 99])
@given(CLASSIC | with_windows(problems(max_jobs=8)), st.integers(0, 2**32))
def test_the_schedule_stays_equal_to_first_fit_through_kept_and_undone_moves(
    small_clique, problem, seed
):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schedule, "_SMALL_CLIQUE", small_clique)
        patch.setattr(schedule, "_WIDTH", {True: 128, False: 128})
        coloring, order, costs = after_moves(problem, seed)
    assert list(coloring) == list(quick_fit(problem, order, Budget()))
    lateness = np.maximum(coloring.finish_times - problem.deadlines, 0).sum()
    assert costs.totals[LATENESS] == lateness
    if problem.objective != "makespan" and problem.cost(coloring):
        scale = costs.weights.sum() / problem.term_weights.sum()
        assert costs.totals[COST] == pytest.approx(scale * problem.cost(coloring))


@pytest.mark.parametrize("preemptive", [True, False])
@pytest.mark.parametrize("concurrency", [0, 3])
def test_full_rows_leave_the_coloring_proper(preemptive, concurrency):
    settings = {"preemptive": preemptive, "concurrency": concurrency, "bundles": 3}
    problem = generate("graph-edges", 400, 1, degree=25, max_demand=1000, **settings).problem
    coloring, order, _ = after_moves(problem, 0)
    proper_cost(problem, coloring)
    assert list(coloring) != list(first_fit(problem, order))


def test_annealing_does_the_same_work_whatever_the_size_of_the_demands():
    small = generate("grid-edges", 40, 1, max_demand=9).problem
    costs = []
    for factor in (1, 2**20):
        task = Task.of(replace(small, demands=factor * small.demands))
        annealer = OrderAnnealer(task.problem)
        order = annealer.anneal(task, ints(range(40)), (0.3, 0.02), 0.05)
        costs.append(task.problem.cost(annealer.decoded(task, order)) / factor)
    assert costs[0] == costs[1] < 0.9 * small.cost(first_fit(small, range(40)))


@given(st.integers(0, 2**32))
def test_search_finds_the_best_order_of_a_concurrent_open_shop(seed):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 50, size=(6, 4)) * (rng.random((6, 4)) < 0.9)
    assume(times.any(axis=1).all() and np.count_nonzero(times) > 16)
    (orders, machines), weights = np.nonzero(times), rng.integers(1, 5, size=6)
    problem = Problem.of(
        len(orders), demands=times[orders, machines], bundle_weights=weights,
        cliques=[np.flatnonzero(machines == machine) for machine in range(4)],
        bundles=[np.flatnonzero(orders == order) for order in range(6)],
    )  # fmt: skip
    tried = ints(list(permutations(range(6))))
    ends = (times[tried].cumsum(axis=1) * (times[tried] > 0)).max(axis=2)
    best = (ends * weights[tried]).sum(axis=1).min()
    task = run_method("greedy", problem)
    assert gate.run("bundle-order", task, work=0.002, heat=(1.0, 0.02)) == best
