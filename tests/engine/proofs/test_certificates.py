"""Each exact method and each search hands over a certificate of all that it claims."""

import math
import random
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem
from sumcolor.model.proof import WeightSplit
from tests import enumerator
from tests.certify.check.proof.samples import small_problems
from tests.engine.exact.bundles.classes import CLASSES
from tests.engine.exact.trees.forests import forests
from tests.strategies import problems, with_windows

SUMS = ["finish", "color-sum"]
TREES = {
    "tree-vertex-sets": forests("vertices", SUMS, preemptive=True, jobs=(1, 12), max_demand=2),
    "tree-vertex-intervals": forests("vertices", SUMS, False, jobs=(1, 25), max_demand=5),
    "tree-edge-sets": forests("edges", SUMS, preemptive=True, jobs=(1, 6), max_demand=2),
    "tree-edge-intervals": forests("edges", SUMS, preemptive=False, jobs=(1, 6), max_demand=3),
    "tree-edge-uniform": forests("edges", SUMS, preemptive=False, jobs=(1, 40), max_demand=1),
    "tree-edge-lp": forests("edges", ["color-sum"], preemptive=True, jobs=(1, 14), max_demand=3),
    "tree-edge-makespan": forests("edges", ["makespan"], True, jobs=(1, 20), max_demand=9),
}


def run(name, problem):
    task = Task.of(problem, Budget(60), proof=True)
    with suppress(GaveUpError):
        gate.run(name, task)
    return task.incumbent


def shown(problem, best):
    return shown_bound(problem, best.certificate or WeightSplit(1, []))


def optimum(problem):
    best = enumerator.optimum(problem)
    return math.inf if best is None else best


@pytest.mark.parametrize("name", TREES)
@given(data=st.data())
def test_a_tree_program_proves_its_optimum(name, data):
    problem = data.draw(TREES[name])
    stretched = replace(problem, demands=problem.demands * 7)
    if gate.refusal(name, stretched) is None and "sets" not in name and data.draw(st.booleans()):
        problem = stretched
    best = run(name, problem)
    assert shown(problem, best) == best.cost


@pytest.mark.parametrize("name", CLASSES)
@given(data=st.data())
def test_a_bundle_program_proves_its_optimum(name, data):
    problem = data.draw(CLASSES[name](9))
    best = run(name, problem)
    assert shown(problem, best) == best.cost


@pytest.mark.parametrize(
    ("name", "classic"),
    [
        ("tree-vertex-intervals", forests("vertices", SUMS, False, jobs=(1, 4), max_demand=3)),
        ("tree-edge-lp", forests("edges", ["color-sum"], True, jobs=(1, 4), max_demand=2)),
    ],
)
@given(data=st.data())
def test_tree_programs_keep_time_windows(name, classic, data):
    problem = data.draw(with_windows(classic))
    best, expected = run(name, problem), optimum(problem)
    assert (math.inf if best.infeasible else best.cost) == expected
    if best.certificate is not None or not best.infeasible:
        assert shown(problem, best) == expected


@pytest.mark.parametrize("name", ["tree-vertex-intervals", "tree-edge-lp"])
def test_a_late_release_costs_no_time(name):
    color = "vertices" if "vertex" in name else "edges"
    path = Problem.of(
        3 + (color == "edges"), [(0, 1), (1, 2), (2, 3)][: 2 + (color == "edges")], color=color
    )
    problem = path.constrained("release", Ragged.of([[10**12]] * 3))
    best = run(name, problem)
    assert shown(problem, best) == best.cost == 3 * 10**12 + 4


@given(small_problems(bundles="none", max_demand=2) | small_problems(bundles="plain", max_demand=2))
def test_tables_reach_the_optimum(problem):
    task = Task.of(problem, Budget(60), proof=True)
    gate.always("greedy", task)
    gate.always("table", task.within(Budget()))
    if task.incumbent.coloring is not None and not task.goal_met:
        assert shown(problem, task.incumbent) == optimum(problem)
    elif task.incumbent.certificate is not None:
        assert shown(problem, task.incumbent) <= optimum(problem)


def test_a_table_solves_a_narrow_graph_with_cycles():
    ladder = nx.circular_ladder_graph(15)
    problem = Problem.of(30, list(ladder.edges))
    assert shown(problem, run("table", problem)) == 14 * 3 + 2 * 3


@given(with_windows(problems(max_jobs=4), keys=("deadline", "allowed", "release"), slack=3))
def test_the_window_tree_refutes_exactly_the_infeasible(problem):
    if gate.refusal("window-tree", problem) is None:
        best = run("window-tree", problem)
        assert best.infeasible == (optimum(problem) == math.inf)
        assert not best.infeasible or shown(problem, best) == math.inf


def test_the_window_tree_refutes_three_colors_for_a_graph_without_triangles():
    problem = Problem.of(11, list(nx.mycielski_graph(4).edges))
    problem = problem.constrained("deadline", Ragged.of([[3]] * 11))
    assert shown(problem, run("window-tree", problem)) == math.inf


def test_the_window_tree_refutes_long_jobs_that_fit_only_if_interrupted():
    """Five jobs of even length cannot fill the odd stretch before a fixed one."""
    rng, unit = random.Random(1), 10**6
    demands = [2 * unit * rng.randint(2, 9) for _ in range(5)]
    gap, total = 11 * unit, sum(demands) + unit
    problem = Problem.of(6, cliques=[range(6)], demands=[*demands, unit], preemptive=False)
    problem = problem.constrained("release", Ragged.of([[]] * 5 + [[gap]]))
    problem = problem.constrained("deadline", Ragged.of([[total]] * 5 + [[gap + unit]]))
    assert shown(problem, run("window-tree", problem)) == math.inf
    assert not run("window-tree", replace(problem, demands=problem.demands // 2)).infeasible


@given(small_problems(objective="makespan"))
def test_the_window_tree_proves_a_makespan_that_is_optimal(problem):
    task = Task.of(problem, proof=True)
    gate.always("greedy", task)
    if (cost := task.incumbent.cost or 0) > 1:
        gate.run("window-tree", task)
        assert (shown(problem, task.incumbent) == cost) == (cost == optimum(problem))
