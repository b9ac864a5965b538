"""Every rule can fail, and its message names the jobs, the color and the rule."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor import Instance, verify
from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from tests.strategies import problems

DOCUMENT = {
    "preemptive": False,
    "vertices": [{"id": "a", "demand": 2}, "b", "c", "d", "e"],
    "edges": [["a", "b"]],
    "cliques": [["b", "c", "d"]],
    "bundles": [
        {"id": "night", "members": ["a", "c", "e"], "weight": 0.1, "concurrency": 2},
        {"id": "day", "members": ["a", "b"], "weight": 2},
    ],
}
INSTANCE = Instance.from_dict(DOCUMENT)
PROPER = {"a": [1, 2], "b": [3], "c": [1], "d": [2], "e": [2]}
SOLUTION = {"coloring": {job: [[colors[0], colors[-1]]] for job, colors in PROPER.items()}}


def test_a_proper_coloring_is_valid_but_not_yet_optimal():
    verdict = verify(INSTANCE, SOLUTION | {"status": "optimal", "cost": 6.2, "lower_bound": 6.2})
    assert verdict
    assert (verdict.cost, verdict.verified_bound, verdict.optimal) == (Fraction(31, 5), None, False)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"a": [0, 1]}, "job 'a' has color 0, but colors start at 1"),
        ({"a": [1, 1]}, "job 'a' lists color 1 twice"),
        ({"a": [1]}, "job 'a' has 1 color, but its demand is 2"),
        ({"e": []}, "job 'e' has 0 colors, but its demand is 1"),
        ({"e": [4, 5]}, "job 'e' has 2 colors, but its demand is 1"),
        ({"a": [1, 4]}, "job 'a' skips color 2, but preemption is not allowed"),
        ({"a": [3, 4]}, "jobs 'a' and 'b' share color 3, but they are adjacent"),
        ({"d": [1]}, "jobs 'c' and 'd' share color 1, but they are in one clique"),
        (
            {"e": [1]},
            "3 jobs ('a', 'c', 'e') share color 1, but the concurrency of bundle 'night' is 2",
        ),
        ({"f": [1]}, "job 'f' is not in the instance"),
        ({"e": [2**70]}, f"job 'e' has color {2**70}, but colors run from 1 to 2^62"),
    ],
)
def test_each_rule_is_named(change, reason):
    verdict = verify(INSTANCE, PROPER | change)
    assert not verdict
    assert verdict.reason == reason


def test_a_missing_job_is_named():
    assert "job 'b' is missing" in verify(INSTANCE, {"a": [1, 2]}).reason


def test_edges_conflict_at_a_named_vertex_whatever_their_size():
    edges = [{"id": job, "ends": ["hub", job], "demand": 10**9} for job in "xy"]
    star = Instance.from_dict({"color": "edges", "edges": edges})
    first = {"x": range(1, 10**9 + 1)}
    assert verify(star, first | {"y": range(10**9 + 1, 2 * 10**9 + 1)}).cost == 3 * 10**9
    assert verify(star, first | {"y": range(10**9, 2 * 10**9)}).reason == (
        "jobs 'x' and 'y' share color 1000000000, but both are at vertex 'hub'"
    )


def test_a_methods_malformed_arrays_are_refused():
    proper = Coloring.from_colors(PROPER.values())
    backward = replace(proper, highs=ints([2, 2, 1, 2, 2]))
    assert broken_rule(INSTANCE, backward) == "job 'b' has the backward interval [3, 2]"
    assert broken_rule(INSTANCE, proper.select([0, 1])) == (
        "2 jobs are colored, but the instance has 5"
    )


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ({"cost": 6.1}, "states the cost 6.1, but its colors cost 6.2"),
        ({"lower_bound": 7}, "lower bound above its own cost"),
        ({"status": "optimal", "lower_bound": 6}, "its lower bound is not 6.2"),
    ],
)
def test_a_false_statement_is_invalid(statement, reason):
    assert reason in verify(INSTANCE, SOLUTION | statement).reason


def is_proper(problem, sets):
    """The definition, one pair of jobs and one color at a time."""
    edges = [set(edge) for edge in problem.edges.tolist()]
    for a, b in combinations(range(len(sets)), 2):
        if problem.color == "edges":
            conflict = edges[a] & edges[b]
        else:
            conflict = {a, b} in edges or any({a, b} <= set(jobs) for jobs in problem.cliques)
        if conflict and sets[a] & sets[b]:
            return False
    for jobs, limit in zip(problem.bundles, problem.concurrency, strict=True):
        if 0 < limit < max(Counter(color for job in jobs for color in sets[job]).values()):
            return False
    return problem.preemptive or all(max(held) - min(held) < len(held) for held in sets)


@settings(max_examples=max(200, settings().max_examples))
@given(problems(max_jobs=4, max_demand=2), st.data())
def test_agrees_with_the_definition(problem, data):
    sets = [
        data.draw(st.sampled_from([set(held) for held in combinations(range(1, 6), demand)]))
        for demand in problem.demands.tolist()
    ]
    instance, coloring = Instance.numbered(problem), Coloring.from_colors(sets)
    assert (broken_rule(instance, coloring) is None) == is_proper(problem, sets)
    assert checked_cost(instance, coloring) == problem.cost(coloring)


@pytest.mark.parametrize(("last", "valid"), [(2**62, True), (2**62 - 1, False)])
def test_colors_too_large_for_one_sort_key(last, valid):
    path = Instance.from_dict(
        {"vertices": list("abcd"), "edges": [["a", "b"], ["b", "c"], ["c", "d"]]}
    )
    colors = {"a": [1], "b": [2], "c": [2**62 - 1], "d": [last]}
    assert bool(verify(path, colors)) == valid
