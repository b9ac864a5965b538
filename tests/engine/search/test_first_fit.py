import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.search import greedy
from sumcolor.engine.search.dispatching import dispatch
from sumcolor.engine.search.first_fit import bitset_fit, first_fit, open_windows, try_first_fit
from sumcolor.engine.search.interval_fit import interval_fit
from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import time_rows
from tests.oracle import proper_cost, run_method
from tests.strategies import problems, with_windows


@settings(max_examples=4 * settings().max_examples)
@given(problems(max_jobs=10, max_demand=7), st.randoms())
def test_both_decoders_give_one_proper_coloring_within_the_horizons(problem, random):
    order = random.sample(range(problem.job_count), problem.job_count)
    coloring = bitset_fit(problem, order)
    proper_cost(problem, coloring)
    assert list(interval_fit(problem, ints(order), open_windows(problem))[0]) == list(coloring)
    assert (coloring.finish_times <= horizons(problem)).all()


def test_huge_demands_stay_intervals():
    star = Problem.of(4, [(0, 1), (0, 2), (0, 3)], color="edges", demands=[10**9, 1, 10**12])
    assert run_method("greedy", star).incumbent.cost == 3 + 2 * 10**9 + 10**12


def test_a_hub_needs_no_line_graph():
    leaves = np.arange(1, 10_001)
    hub = Problem.of(10_001, np.column_stack([leaves * 0, leaves]), color="edges")
    assert proper_cost(hub, first_fit(hub, leaves - 1)) == 10_000 * 10_001 // 2


def slow_first_fit(problem, order):
    """Color by color, from the definition."""
    colors = {}
    for job in order:
        shared = [(problem.resources[r], problem.capacities[r]) for r in problem.job_resources[job]]
        free = [
            color
            for color in range(1, 60)
            if any(low <= color <= high for low, high in problem.allowed[job])
            and all(sum(color in colors.get(j, ()) for j in jobs) < most for jobs, most in shared)
        ]
        demand = int(problem.demands[job])
        runs = [free[first : first + demand] for first in range(len(free) - demand + 1)]
        runs = [run for run in runs if problem.preemptive or run[-1] - run[0] == demand - 1]
        if not runs:
            return None
        colors[job] = runs[0]
    return list(Coloring.from_colors(colors[job] for job in sorted(colors)))


@settings(max_examples=4 * settings().max_examples)
@given(with_windows(problems(max_jobs=6), slack=9), st.randoms())
def test_first_fit_takes_the_lowest_allowed_colors_or_fails(problem, random):
    order = random.sample(range(problem.job_count), problem.job_count)
    coloring = try_first_fit(problem, order)
    assert (coloring and list(coloring)) == slow_first_fit(problem, order)


@given(problems(max_jobs=12, max_demand=7), st.sampled_from([0.01, 1, 9]))
def test_dispatching_gives_a_proper_coloring(problem, stretch):
    proper_cost(problem, dispatch(problem, ints(range(problem.job_count)), Budget(), stretch))


def transfers(count, hosts, preemptive):
    rng = np.random.default_rng(0)
    sources = rng.integers(hosts, size=count)
    ends = np.column_stack([sources, (sources + rng.integers(1, hosts, size=count)) % hosts])
    demands = rng.integers(1, 101, size=count)
    return Problem.of(hosts, ends, color="edges", demands=demands, preemptive=preemptive)


def test_greedy_keeps_crowded_hosts_busy():
    problem = transfers(20_000, 50, preemptive=False)
    alone = sum(np.sort(problem.demands[jobs]).cumsum().sum() for jobs in problem.groups) / 2
    assert run_method("greedy", problem).incumbent.cost < 1.05 * alone


def test_jobs_that_run_out_of_probes_skip_ahead_and_stay_proper():
    problem = transfers(20_000, 40, preemptive=False)
    order = ints(np.argsort(problem.demands))
    _, all_gaps = interval_fit(problem, order, open_windows(problem))
    coloring, some_gaps = interval_fit(problem, order, open_windows(problem), probes=2)
    proper_cost(problem, coloring)
    assert some_gaps < all_gaps / 2


def test_greedy_takes_far_releases_and_long_weights():
    problem = Problem.of(2, [(0, 1)], weights=[1, 10**400], demands=[2, 3])
    late = problem.constrained("release", time_rows([10**9] * 2, 0))
    assert list(greedy.greedy_coloring(late)) == [
        [(10**9 + 4, 10**9 + 5)],
        [(10**9 + 1, 10**9 + 3)],
    ]


@pytest.mark.parametrize("edges", [[], [(7, 3)]])
def test_greedy_leaves_isolated_jobs_at_their_first_color(edges):
    assert run_method("greedy", Problem.of(200_000, edges)).incumbent.cost == 200_000 + len(edges)
