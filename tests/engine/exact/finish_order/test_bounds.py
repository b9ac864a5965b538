"""The bounds for instances that are too large to order, on those that can still be solved."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order import clusters
from sumcolor.families import generate
from tests.engine.ptas.support import fewer
from tests.oracle import optimum, proper_cost

FAMILIES = st.sampled_from(["grid-edges", "tree-edges", "planar-edges", "bipartite"])


def bounded(name, problem, work=5, **goal):
    task = Task.of(problem, Budget(work=work), **goal)
    gate.run("greedy", task)
    gate.attempt(name, task)
    assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.cost
    return task.incumbent


@fewer(0.3)
@given(FAMILIES, st.integers(0, 999), st.sampled_from([1, 5]))
def test_neither_bound_passes_the_optimum(family, seed, weight):
    problem = generate(family, 10, seed, max_demand=1000, max_weight=weight).problem
    least = optimum(problem, "finish-order")
    assert bounded("threshold-lp", problem, work=0.3).bound <= least
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clusters, "_INNER_JOBS", (1, 3))
        best = bounded("order-clusters", problem, proof=True)
    assert best.bound <= shown_bound(problem, best.certificate) <= least


def test_thresholds_close_most_of_the_gap_of_the_weight_split_on_a_grid():
    problem = generate("grid-edges", 12, 2, max_demand=1000).problem
    least, split = optimum(problem, "finish-order"), bounded("weight-split", problem).bound
    assert 3 * (least - bounded("threshold-lp", problem).bound) < least - split


@pytest.mark.parametrize("hubs", [0, 2])
def test_clusters_prove_more_than_the_weight_split(hubs):
    problem = generate("tree-edges", 120, 1, max_demand=1000, hubs=hubs).problem
    best = bounded("order-clusters", problem, work=0.6, proof=True, epsilon=Fraction(1, 10**4))
    assert shown_bound(problem, best.certificate) >= best.bound
    assert best.bound > bounded("weight-split", problem).bound
