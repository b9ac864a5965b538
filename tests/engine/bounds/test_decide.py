"""Deciding a threshold, on instances that come from no reduction, against brute force."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine import gate
from sumcolor.engine.backends.sat import limited_formula
from sumcolor.engine.bounds.stars.placement import Request, place
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import decide
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof
from tests.oracle import optimum, proper_cost
from tests.strategies import problems

more_examples = settings(max_examples=settings().max_examples * 3)


@st.composite
def edge_forests(draw):
    count = draw(st.sampled_from([6, 5, 4, 3, 1]))
    edges = [(draw(st.integers(max(0, v - 3), v - 1)), v) for v in range(1, count + 1)]
    if draw(st.booleans()):
        edges[-1] = count, count + 1
    weights = draw(st.sampled_from([[1], [1, 2], [1, 2, 3, 0]]))
    return Problem.of(
        count + 2,
        edges,
        color="edges",
        objective=draw(st.sampled_from(["finish", "color-sum"])),
        preemptive=draw(st.booleans()),
        demands=[draw(st.integers(1, 2)) for _ in edges],
        weights=[draw(st.sampled_from(weights)) for _ in edges],
    )


def assert_sound(task, best):
    assert task.incumbent.bound <= best
    if task.incumbent.certificate is not None:
        proof = Proof.of(task.problem, task.incumbent.certified_bound, task.incumbent.certificate)
        assert verified_bound(task.problem, proof) >= proof.bound
    if task.incumbent.coloring is not None:
        assert proper_cost(task.problem, task.incumbent.coloring) == task.incumbent.cost


@given(problems(max_jobs=4) | edge_forests())
def test_the_answer_changes_at_the_optimum(problem):
    best = optimum(problem)
    for threshold, expected in (best, True), (best - 1, False):
        task = Task.of(problem, threshold=threshold)
        assert decide(task) is expected
        assert_sound(task, best)


def test_the_star_bound_is_met_or_shown_out_of_reach():
    outcomes = Counter()

    @more_examples
    @given(edge_forests())
    def check(problem):
        gate.attempt("star-bound", task := Task.of(problem))
        assert_sound(task, optimum(problem))
        outcomes[task.incumbent.bound_from, task.goal_met] += 1
        if problem.weights.all() and not (problem.preemptive and problem.objective == "color-sum"):
            assert task.goal_met or "cannot be met" in task.incumbent.bound_from

    check()
    assert outcomes["star bound", True]
    assert outcomes["star bound, which cannot be met", False]


def test_ties_that_may_interleave_never_refute_the_star_bound():
    """The search tries only intervals, so with preemption its "no" proves nothing here."""
    edges = [(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 6)]
    spider = Problem.of(7, edges, color="edges", objective="color-sum", demands=[2] * 6)
    gate.run("star-bound", preemptive := Task.of(spider))
    gate.run("star-bound", in_one_piece := Task.of(replace(spider, preemptive=False)))
    assert (preemptive.incumbent.bound, in_one_piece.incumbent.bound) == (30, 31)


@pytest.mark.parametrize(
    "problem",
    [
        Problem.of(2, [(0, 1)]),
        Problem.of(0, color="edges"),
        Problem.of(4, [(0, 1), (0, 1)], color="edges"),
        Problem.of(3, [(0, 1), (1, 2)], color="edges", objective="makespan"),
        Problem.of(3, [(0, 1), (1, 2)], color="edges", bundles=[[0, 1]]),
    ],
    ids=["vertices", "no jobs", "a cycle", "makespan", "bundles"],
)
def test_the_star_bound_leaves_other_problems_alone(problem):
    gate.attempt("star-bound", task := Task.of(problem))
    assert (task.incumbent.bound, task.incumbent.coloring, task.report.details) == (0, None, {})


def test_huge_tied_demands_get_the_bound_without_a_search():
    demands = [10**15, 10**15 + 1]
    star = Problem.of(3, [(0, 1), (0, 2)], color="edges", objective="color-sum", demands=demands)
    gate.run("star-bound", task := Task.of(star))
    assert (task.incumbent.bound, task.incumbent.coloring) == (
        sum(demands) * (sum(demands) + 1) // 2,
        None,
    )


@st.composite
def requests(draw):
    starts = st.lists(st.integers(1, 7), min_size=1, max_size=5, unique=True).map(sorted)
    lengths = st.integers(1, draw(st.sampled_from([1, 3])))
    return draw(st.lists(st.builds(Request, lengths, starts, st.integers(1, 2)), max_size=4))


def disjoint(asked, chosen):
    spans = zip(asked, chosen, strict=True)
    colors = [start + i for request, own in spans for start in own for i in range(request.length)]
    return len(set(colors)) == len(colors)


@more_examples
@given(requests())
def test_placement_against_every_choice(asked):
    choices = product(*(combinations(request.starts, request.copies) for request in asked))
    possible = {choice for choice in choices if disjoint(asked, choice)}
    chosen = place(asked, Budget())
    if chosen is None:
        assert not possible
    else:
        assert tuple(tuple(sorted(own)) for own in chosen) in possible


@given(problems(objective="color-sum", preemptive=True, bundles="none", max_demand=2))
def test_the_lp_step_never_refutes_the_optimum(problem):
    best = optimum(problem)
    if problem.job_count == 0:
        return
    gate.run("tight-lp", task := Task.of(problem, threshold=best))
    assert_sound(task, best)
    assert task.incumbent.coloring is not None


def test_the_lp_step_refutes_a_bound_that_only_fractions_meet():
    """Halves of colors 1 and 2 cost 9 on this triangle. No coloring keeps to those two."""
    triangle = Problem.of(3, [(0, 1), (1, 2), (0, 2)], weights=[2, 2, 2])
    gate.run("tight-lp", task := Task.of(triangle))
    assert (task.incumbent.bound, task.incumbent.bound_from) == (
        10,
        "LP bound, which cannot be met",
    )


def test_parts_around_a_bundle_bound_the_optimum_from_both_sides():
    splits = []

    @more_examples
    @given(problems(objective="finish", bundles="concurrency", max_jobs=6, max_demand=1))
    def check(problem):
        gate.attempt("tying-bundle", task := Task.of(problem), method="brute-force")
        if task.incumbent.coloring is not None:
            splits.append(problem)
            assert_sound(task, optimum(problem))

    check()
    assert splits


def test_a_formula_too_large_to_build_is_undecided():
    formula = limited_formula()
    with pytest.raises(GaveUpError):
        formula.at_least(formula.new_variables(100_000), 50_000)
