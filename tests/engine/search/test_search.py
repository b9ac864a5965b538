import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import Kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search import COMPONENTS, cooling, greedy, kempe
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.neighborhoods import Neighborhoods
from sumcolor.engine.search.randomness import NOISE
from sumcolor.engine.structure.components import components_of_sets
from sumcolor.families import generate
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import time_rows
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems, with_windows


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


@given(
    problems(max_jobs=7) | with_windows(problems(), slack=12),
    st.integers(0, 99),
    st.sampled_from([3, 20]),
)
def test_a_neighbourhood_gives_a_proper_coloring_that_is_no_worse(problem, seed, size):
    task = watched(problem)
    assume(task.incumbent.cost)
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


def test_search_finds_a_schedule_under_deadlines_that_defeat_greedy():
    rng, count = np.random.default_rng(1), 80
    sources = rng.integers(10, size=count)
    ends = np.column_stack([sources, (sources + rng.integers(1, 10, size=count)) % 10])
    demands = rng.integers(1, 21, size=count)
    problem = Problem.of(10, ends, color="edges", demands=demands, preemptive=False)
    hidden, slack = first_fit(problem, rng.permutation(count)), rng.integers(30, size=(2, count))
    problem = problem.constrained("release", time_rows(10**9 + hidden.start_times - slack[0], 0))
    problem = problem.constrained(
        "deadline", time_rows(10**9 + hidden.finish_times + 1 + slack[1], 0)
    )
    assert greedy.try_greedy(problem) is None
    off = frozenset({"cpsat-neighborhood"})
    run_method("search", problem, threshold=10**15, switched_off=off)


@given(with_windows(problems(max_jobs=6, bundles="none", preemptive=False)), st.integers(0, 99))
def test_cpsat_mends_every_conflict_of_a_small_schedule_if_that_can_be_done(problem, seed):
    assume(
        len(problem.misfits) == 0
        and len(set(components_of_sets(problem.job_count, problem.resources))) == 1
    )
    task = Task.of(problem, seed=seed)
    mended = Neighborhoods(task).mended(task, problem.earliest, 0)
    if mended is None:
        assert greedy.try_greedy(problem) is None
    else:
        proper_cost(problem, mended)


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@given(data=st.data())
def test_kempe_chains_keep_the_coloring_proper_and_count_its_cost(objective, data):
    classic = problems(objective=objective, preemptive=True, max_jobs=9, max_demand=4)
    problem = data.draw(classic | with_windows(classic, keys=("release", "allowed"), slack=20))
    task = watched(problem)
    assume(task.incumbent.cost)
    slots = kempe._slots(task, task.incumbent.coloring)
    kempe._try_moves.compiled(slots, NOISE, 3.0, 200_000, 0)
    jobs = np.repeat(np.arange(problem.job_count), problem.demands)
    now = Coloring.from_pieces(problem.job_count, jobs, slots.colors + 1, slots.colors + 1)
    won = task.incumbent.cost - proper_cost(problem, now)
    assert slots.gains[0] * problem.term_weights.mean() == pytest.approx(won, abs=1e-6)


@pytest.mark.parametrize("heuristic", ["kempe-chains", "copy-annealing"])
def test_moving_single_colors_reaches_the_optimum(heuristic):
    cycle = [(job, (job + 1) % 5) for job in range(5)]
    problem = Problem.of(5, cycle, demands=[2] * 5, weights=[3, 4, 3, 4, 4], objective="color-sum")
    task = Task.of(problem)
    task.incumbent.offer(Coloring.from_starts([1, 3, 5, 7, 9], 2), "start")
    before = task.incumbent.cost
    assert gate.run(heuristic, task, work=0.05) == optimum(problem) < before
