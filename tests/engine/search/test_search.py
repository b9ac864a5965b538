import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import Kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search import COMPONENTS, cooling, greedy
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.neighborhoods import Neighborhoods
from sumcolor.engine.search.orders import annealing, bundle_order
from sumcolor.engine.search.orders.schedule import Schedule
from sumcolor.engine.search.randomness import NOISE
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems


def watched(problem):
    """A run from a greedy start that checks every offer, not only those that it keeps."""
    task = Task.of(problem, Budget(120))
    offer, task.incumbent.offers = task.incumbent.offer, []

    def checked(coloring, source):
        task.incumbent.offers.append(proper_cost(problem, coloring))
        return offer(coloring, source)

    greedy.solve(task)
    task.incumbent.bound, task.incumbent.offer = 0, checked
    return task


@given(problems(max_jobs=8, max_demand=90), st.integers(0, 2**32))
def test_the_schedule_stays_equal_to_first_fit_through_accepted_and_rejected_moves(problem, seed):
    task, order = watched(problem), np.arange(problem.job_count)
    annealer = annealing.OrderAnnealer(task)
    schedule = Schedule.empty(problem, order, annealer._words)
    costs = annealer._costs(task, schedule)
    annealing._try_moves.compiled(schedule, costs, NOISE, 20.0, 100_000, seed)
    expected = first_fit(problem, np.argsort(schedule.keys))
    values = expected.finish_times.tolist()
    if problem.objective == "color-sum":
        values = [sum(sum(range(low, high + 1)) for low, high in job) for job in expected]
    assert schedule.values[: problem.job_count].tolist() == values


@given(problems(max_jobs=7), st.integers(0, 99), st.sampled_from([3, 20]))
def test_a_neighbourhood_gives_a_proper_coloring_that_is_no_worse(problem, seed, size):
    task = watched(problem)
    assume(not task.goal_met)
    before, neighborhoods = task.incumbent.cost, Neighborhoods(task.within(task.budget, seed))
    neighborhoods.sizes = [size] * 3
    neighborhoods.resolve(task)
    (cost,) = task.incumbent.offers
    assert cost <= before


@pytest.mark.parametrize("max_weight", [1, 9])
@pytest.mark.parametrize("density", [0.02, 0.5, 1])
def test_every_graph_tactic_offers_a_proper_coloring(density, max_weight):
    problem = generate("graphs", 40, 3, density=density, max_weight=max_weight).problem
    task = watched(problem)
    names = [row.name for row in COMPONENTS if "graph" in row.module and gate.admits(row, task)]
    for name in names:
        gate.run(name, task, work=0.005)
    assert len(task.incumbent.offers) == len(names) >= 3


@pytest.mark.parametrize("max_demand", [1, 5])
def test_a_tiny_search_needs_no_compiler_and_equals_the_compiled_one(monkeypatch, max_demand):
    problem = generate("graphs", 14, 2, density=0.5, max_demand=max_demand).problem

    def searched():
        task = watched(problem)
        gate.run("search", task)
        return task.incumbent.offers, list(task.incumbent.coloring), task.budget.work_done

    assert cooling.is_tiny(problem)
    monkeypatch.setattr(Kernel, "for_steps", lambda kernel, _: kernel.compiled)
    compiled = searched()
    monkeypatch.setattr(Kernel, "for_steps", lambda kernel, _: kernel.interpreted)
    monkeypatch.delattr(Kernel, "compiled")
    assert searched() == compiled


def test_a_search_with_every_heuristic_switched_off_ends_with_the_greedy_coloring():
    problem = generate("graphs", 30, 1, density=0.5).problem
    off = frozenset(row.name for row in COMPONENTS if row.role == "heuristic")
    assert run_method("search", problem, switched_off=off).incumbent.coloring_from == "greedy"


def test_search_finds_a_hidden_partition_that_greedy_misses():
    rng, side = np.random.default_rng(0), np.arange(90) % 3
    pairs = np.argwhere(np.triu((side[:, None] != side) & (rng.random((90, 90)) < 0.25)))
    problem, hidden = Problem.of(90, pairs), 30 * (1 + 2 + 3)
    assert run_method("greedy", problem).incumbent.cost > hidden
    task = Task.of(problem, Budget(120), threshold=hidden)
    from sumcolor.engine.search import search

    search.solve(task)
    assert proper_cost(problem, task.incumbent.coloring) <= hidden


@pytest.mark.parametrize("objective", ["finish", "color-sum", "makespan"])
def test_search_reaches_the_optimum_of_a_small_problem_and_then_stops(objective):
    settings = {"max_demand": 3, "preemptive": False, "objective": objective, "max_weight": 4}
    problem = generate("graphs", 8, 5, density=0.5, **settings).problem
    task = run_method("search", problem, seconds=120)
    assert task.incumbent.cost == optimum(problem)
    assert not task.budget.expired


def test_ordering_bundles_applies_smiths_rule_on_one_resource():
    problem = Problem.of(
        2, [(0, 1)] * 4, color="edges", demands=[5, 4, 3, 1], bundles=[[0], [1, 2], [3]],
        bundle_weights=[1, 30, 1],
    )  # fmt: skip
    bundles = bundle_order.BundleOrder(problem, np.arange(4))
    for place in [2, 1, 0] * 2:
        bundles._reinsert(place, 0, np.random.default_rng(0))
    assert problem.cost(first_fit(problem, bundles._job_order())) == optimum(problem)
