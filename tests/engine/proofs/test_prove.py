from contextlib import suppress
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive_with_proof
from sumcolor.engine.portfolio.proving import prove
from sumcolor.engine.proofs import finish_tree, state_tree
from sumcolor.engine.registry import method_named
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem
from sumcolor.model.proof import FinishTree, JobPrices, Proof, StateTree, UseBranch, WeightSplit
from tests.oracle import optimum, proper_cost
from tests.strategies import VARIANTS, problems, variant_name


def of_graph(graph, **settings):
    graph = nx.convert_node_labels_to_integers(graph)
    return Problem.of(len(graph), list(graph.edges), **settings)


def searched(search, problem, listener=None):
    """One kind of tree alone, from a poor coloring."""
    task = Task.of(problem, Budget(60))
    task.incumbent.listener = listener and partial(listener, task)
    task.incumbent.offer(first_fit(problem, np.arange(problem.job_count)), "first fit")
    with suppress(GaveUpError):
        search(task)
    assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.cost
    certificate = task.incumbent.certificate or WeightSplit(1, [])
    return task, verified_bound(problem, Proof.of(problem, task.incumbent.bound, certificate))


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
def test_every_variant_gets_a_verified_optimum(variant):
    @settings(max_examples=settings().max_examples // 10)
    @given(problems(**variant))
    def holds(problem):
        task = Task.of(problem, Budget(60))
        assert verified_bound(problem, prove(task)) == optimum(problem) == task.incumbent.bound
        assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.bound

    holds()


@given(problems())
def test_a_state_tree_alone_reaches_the_optimum(problem):
    task, shown = searched(state_tree.search, problem)
    assert shown == task.incumbent.cost == optimum(problem)


@given(
    # The LP sees only mean finish times, so terms of many jobs make large trees.
    problems(preemptive=False, max_jobs=3)
    | problems(objective="color-sum", max_jobs=4)
    | problems(objective="finish", bundles="none", max_jobs=6, max_demand=1)
)
def test_a_finish_tree_alone_reaches_the_optimum(problem):
    task, shown = searched(finish_tree.search, problem)
    assert shown == task.incumbent.cost == optimum(problem)


def test_a_finish_tree_branches_on_the_colors_of_jobs_that_may_pause():
    problem = of_graph(nx.cycle_graph(5), demands=[3] * 5, objective="color-sum")
    task, shown = searched(finish_tree.search, problem)
    assert shown == task.incumbent.cost == optimum(problem)
    assert isinstance(task.incumbent.certificate.nodes[0], UseBranch)


def test_a_finish_tree_does_not_chase_a_job_that_costs_nothing():
    graph = nx.cycle_graph(5)
    graph.add_edges_from((5, job) for job in range(5))
    task, shown = searched(finish_tree.search, of_graph(graph, weights=[1, 1, 1, 1, 1, 0]))
    assert shown == task.incumbent.cost == 9


@pytest.mark.parametrize(
    ("search", "kind"), [(state_tree.search, StateTree), (finish_tree.search, FinishTree)]
)
def test_both_trees_close_the_gap_of_a_triangle_free_graph(search, kind):
    task, shown = searched(search, of_graph(nx.mycielski_graph(5)))
    assert (shown, task.incumbent.cost, type(task.incumbent.certificate)) == (45, 45, kind)


def test_a_state_tree_is_exact_past_64_bits():
    weights = [2**62 + job for job in range(5)]
    problem = of_graph(nx.cycle_graph(5), weights=weights, demands=[2, 1, 2, 1, 2])
    assert searched(state_tree.search, problem)[1] == optimum(problem)


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (state_tree, "MAX_STATES", 0),
        (state_tree, "CHECK_SECONDS_PER_ENTRY", 60),
        (finish_tree, "MAX_NUMBERS", 2000),
    ],
)
def test_a_tree_cut_short_by_its_size_still_proves_a_bound(monkeypatch, module, limit, value):
    def limit_after_the_first_bound(task, _source):
        if task.incumbent.bound:
            monkeypatch.setattr(module, limit, value)

    problem = of_graph(nx.mycielski_graph(5))
    task, shown = searched(module.search, problem, limit_after_the_first_bound)
    assert 35 <= shown == task.incumbent.bound < 45


def test_proving_stops_at_epsilon():
    problem = of_graph(nx.mycielski_graph(5))
    task = Task.of(problem, epsilon=Fraction(1, 5))
    assert task.incumbent.cost is None
    assert 45 / 1.2 <= verified_bound(problem, prove(task)) < 45
    assert task.goal_met


def test_a_named_method_keeps_its_own_coloring():
    problem = of_graph(nx.path_graph(3), weights=[5, 9, 5])
    task = Task.of(problem)
    proof = drive_with_proof(method_named("greedy"), task)
    assert (task.incumbent.cost, task.incumbent.coloring_from) == (29, "greedy")
    assert verified_bound(problem, proof) == task.incumbent.bound == 28


def test_epsilon_is_measured_from_the_coloring_that_is_kept():
    problem = of_graph(nx.mycielski_graph(4))
    task = Task.of(problem, epsilon=Fraction(45, 21))
    task.incumbent.offer(Coloring.from_starts(range(1, 12)), "one color each")
    assert verified_bound(problem, prove(task, keep_coloring=True)) == 21
    assert task.incumbent.cost == 66


def test_a_bound_without_a_certificate_is_proved_again():
    problem = of_graph(nx.mycielski_graph(4))
    task = Task.of(problem)
    task.incumbent.offer_bound(21, "a solver's word")
    assert verified_bound(problem, prove(task)) == 21


@pytest.mark.parametrize(("certificate", "shown"), [(None, 5), (JobPrices(1, [3] * 5), 9)])
def test_without_time_the_best_certificate_so_far_is_the_proof(certificate, shown):
    problem = of_graph(nx.cycle_graph(5))
    task = Task.of(problem, Budget(0))
    task.incumbent.offer_bound(9, "earlier", certificate)
    assert verified_bound(problem, prove(task)) == shown


def test_a_certificate_that_the_checker_would_give_up_on_is_replaced(monkeypatch):
    monkeypatch.setattr("sumcolor.certify.check.proof.facts.MAX_STEPS", 10**5)
    problem = of_graph(nx.cycle_graph(5))
    task = Task.of(problem)
    task.incumbent.offer_bound(9, "independence number", JobPrices(1, [10**9] * 5))
    assert verified_bound(problem, prove(task)) == 9


def test_a_false_certificate_is_a_fault():
    task = Task.of(of_graph(nx.cycle_graph(5)))
    task.incumbent.offer_bound(9, "wishful", JobPrices(1, [2] * 5))
    with pytest.raises(SolverFaultError, match="of 9 shows only 8"):
        prove(task)


def test_cancelling_in_mid_search_leaves_a_proof():
    def cancel_at_40(task, _source):
        if task.incumbent.bound >= 40:
            task.budget.cancel()

    problem = of_graph(nx.mycielski_graph(6))
    task = Task.of(problem)
    task.incumbent.listener = partial(cancel_at_40, task)
    assert 40 <= verified_bound(problem, prove(task)) < 93


def test_an_instance_without_jobs_has_a_proof():
    problem = Problem.of(0)
    assert verified_bound(problem, prove(Task.of(problem))) == 0
