import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.search.first_fit import bitset_fit, first_fit
from sumcolor.engine.search.interval_fit import interval_fit
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Problem
from tests.oracle import proper_cost, run_method
from tests.strategies import problems


@settings(max_examples=4 * settings().max_examples)
@given(problems(max_jobs=10, max_demand=7), st.randoms())
def test_both_decoders_give_one_proper_coloring_within_the_horizons(problem, random):
    order = random.sample(range(problem.job_count), problem.job_count)
    coloring = bitset_fit(problem, order)
    proper_cost(problem, coloring)
    assert list(interval_fit(problem, ints(order))) == list(coloring)
    assert (coloring.finish_times <= horizons(problem)).all()


def test_huge_demands_stay_intervals():
    star = Problem.of(4, [(0, 1), (0, 2), (0, 3)], color="edges", demands=[10**9, 1, 10**12])
    assert run_method("greedy", star).incumbent.cost == 3 + 2 * 10**9 + 10**12


def test_a_hub_needs_no_line_graph():
    leaves = np.arange(1, 10_001)
    hub = Problem.of(10_001, np.column_stack([leaves * 0, leaves]), color="edges")
    assert proper_cost(hub, first_fit(hub, leaves - 1)) == 10_000 * 10_001 // 2
