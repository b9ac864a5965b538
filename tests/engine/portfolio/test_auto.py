from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import plan
from sumcolor.engine.portfolio.scheduler import solve_generally
from sumcolor.engine.presolve.components import MOST_PARTS, independent_parts
from sumcolor.engine.presolve.factor import common_factor, divided, stretched_cost
from sumcolor.engine.search import greedy
from sumcolor.engine.search.tidy import tidied
from sumcolor.families import generate
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems


def side_by_side(first, second):
    jobs = first.job_count
    return replace(
        first,
        vertex_count=first.vertex_count + second.vertex_count,
        edges=np.vstack([first.edges, second.edges + first.vertex_count]),
        cliques=first.cliques + replace(second.cliques, members=second.cliques.members + jobs),
        bundles=first.bundles + replace(second.bundles, members=second.bundles.members + jobs),
        **{
            name: np.concatenate([getattr(first, name), getattr(second, name)])
            for name in ("demands", "weights", "bundle_weights", "concurrency")
        },
    )


@st.composite
def split_problems(draw):
    first = draw(problems(max_jobs=4, max_demand=2))
    return side_by_side(first, draw(problems(color=first.color, max_jobs=3, max_demand=2)))


@given(split_problems())
def test_the_parts_optima_make_the_optimum(problem):
    parts = independent_parts(problem)
    assert sorted(np.concatenate(parts).tolist()) == list(range(problem.job_count))
    assert len(parts) > 1
    combine = max if problem.objective == "makespan" else sum
    assert combine(optimum(problem.restricted_to(jobs)) for jobs in parts) == optimum(problem)


def test_a_paid_bundle_ties_components_together():
    assert len(independent_parts(Problem.of(2, bundles=[[0, 1]]))) == 1
    assert len(independent_parts(Problem.of(2, bundles=[[0, 1]], bundle_weights=[0]))) == 2


def test_many_components_are_packed_into_few_parts():
    triangles = [(3 * n + a, 3 * n + (a + 1) % 3) for n in range(200) for a in range(3)]
    problem = Problem.of(600, triangles)
    assert 1 < len(independent_parts(problem)) <= MOST_PARTS
    task = run_method("auto", problem)
    assert task.incumbent.cost == task.incumbent.bound == 200 * 6


@given(problems(max_jobs=4, max_demand=2), st.integers(2, 3))
def test_dividing_the_demands_keeps_the_optimum(problem, factor):
    problem = replace(problem, demands=problem.demands * factor)
    factor = common_factor(problem)
    assert factor > 1 or problem.preemptive
    smaller = divided(problem, factor)
    task = run_method("brute-force", smaller)
    stretched = proper_cost(problem, task.incumbent.coloring.stretched(factor))
    assert stretched == stretched_cost(smaller, factor, task.incumbent.cost) == optimum(problem)


@given(st.integers(0, 10**6))
def test_dividing_keeps_the_optimum_on_the_weighted_edges_of_a_tree(seed):
    smaller = generate("tree-edges", 4, seed, max_demand=2, max_weight=5).problem
    problem = replace(smaller, demands=2 * smaller.demands)
    assert common_factor(problem) > 1
    assert optimum(problem) == 2 * optimum(smaller)


def test_preemption_can_use_finer_colors_so_an_odd_cycle_is_not_divided():
    cycle = Problem.of(
        5, [(n, (n + 1) % 5) for n in range(5)], demands=[2] * 5, objective="makespan"
    )
    assert optimum(cycle) < 2 * optimum(divided(cycle, 2))
    assert common_factor(cycle) == 1


@given(split_problems(), st.integers(1, 2))
def test_auto_proves_the_optimum(problem, factor):
    problem = replace(problem, demands=np.minimum(problem.demands * factor, 2))
    task = run_method("auto", problem, workers=2)
    assert task.incumbent.cost == task.incumbent.bound == optimum(problem)


@given(split_problems())
def test_auto_proves_the_optimum_through_presolve_alone(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "cheapest_exact", lambda *_: None)
        task = run_method("auto", problem, workers=1)
    assert task.incumbent.cost == task.incumbent.bound == optimum(problem)


@given(problems(), st.integers(1, 3))
def test_the_general_solvers_prove_the_optimum(problem, workers):
    task = Task.of(problem, Budget(60), workers=workers)
    greedy.solve(task)
    solve_generally(task)
    assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.bound == optimum(problem)


def test_auto_names_the_special_case_that_it_ran():
    problem = generate("trees", 300, 1, max_demand=5, preemptive=False).problem
    task = run_method("auto", problem)
    assert task.incumbent.bound_from in plan.explain(problem)[-1]
    assert task.incumbent.bound_from == "tree-vertex-intervals"


def test_huge_equal_demands_are_divided_first():
    problem = generate("graphs", 12, 1, density=0.5, preemptive=False).problem
    huge = replace(problem, demands=problem.demands * 10**15)
    assert "common factor" in plan.explain(huge)[0]
    assert run_method("auto", huge).incumbent.bound == 10**15 * optimum(problem)


@given(problems(preemptive=True), st.randoms())
def test_tidying_keeps_a_coloring_proper_and_costs_nothing(problem, random):
    colors = random.sample(range(1, 20), int(problem.demands.sum()))
    scattered = Coloring.from_colors([colors.pop() for _ in range(d)] for d in problem.demands)
    assert proper_cost(problem, tidied(problem, scattered)) <= problem.cost(scattered)


def test_tidying_joins_interleaved_jobs():
    problem = Problem.of(2, [(0, 1)], demands=[2, 2], objective="makespan")
    assert len(tidied(problem, Coloring.from_colors([[1, 3], [2, 4]])).lows) == 2
