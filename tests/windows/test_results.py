"""What a user sees of time windows: errors, statuses, sentences, flow time and replanning."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from sumcolor import InputError, Instance, read, solve, verify, with_closed, with_kept
from sumcolor.formats.solution import read_solution, write_solution
from sumcolor.model.problem import Problem
from tests.strategies import problems, with_windows

ROOT = Path(__file__).parents[2]


def jobs(*entries, **document):
    """Jobs a, b, c, … on one resource."""
    vertices = [{"id": name, **entry} for name, entry in zip("abcdef", entries, strict=False)]
    cliques = [[vertex["id"] for vertex in vertices]]
    return Instance.from_dict({"vertices": vertices, "cliques": cliques} | document)


@pytest.fixture
def workshop():
    return read(ROOT / "examples/workshop.csv", preemptive=False)


@pytest.mark.parametrize(
    ("window", "cause"),
    [
        ({"release": -1}, "a release must not be negative"),
        ({"release": 1.5}, "whole number"),
        ({"release": 2**61}, "too large"),
        ({"deadline": "noon"}, "a deadline must be a number"),
        ({"deadline": True}, "a deadline must be a number"),
        ({"deadline": float("nan")}, "finite"),
        ({"release": 5, "deadline": 4}, "reversed"),
        ({"allowed": [[6, 4]]}, "reversed"),
        ({"allowed": [0]}, "colors start at 1"),
        ({"allowed": [-2]}, "negative"),
        ({"allowed": [[1, 2, 3]]}, "an interval such as"),
        ({"allowed": 3}, "expected a list"),
    ],
)
def test_a_bad_window_names_its_job_and_the_cause(window, cause):
    with pytest.raises(InputError, match=f"'b'.*{cause}"):
        jobs({}, window)


@pytest.mark.filterwarnings("ignore:.*weight")
@given(with_windows(problems()))
def test_windows_survive_the_instance_file_and_meet_its_schema(problem):
    import jsonschema

    document = Instance.numbered(problem).to_dict()
    schema = json.loads((ROOT / "docs/instance.schema.json").read_text())
    jsonschema.Draft202012Validator(schema).validate(document)
    again = Instance.from_dict(document).problem
    assert list(again.allowed) == list(problem.allowed)
    assert again.constraints.keys() == problem.constraints.keys()


def test_a_limit_that_limits_nothing_leaves_the_classic_problem():
    assert jobs({"release": 0, "deadline": None, "allowed": [[1, None]]}).problem.constraints == {}


@pytest.mark.parametrize(
    ("colors", "fault"),
    [
        ([3, 4], "color 3, but its release is 3"),
        ([8, 10], "color 10, but its deadline is 9"),
        ([5, 6], "color 6, which is not among its allowed"),
        ([7, 8], "color 7, which is not among its allowed"),
    ],
)
def test_the_checker_names_the_color_outside_a_window(colors, fault):
    one = jobs({"demand": 2, "release": 3, "deadline": 9, "allowed": [[1, 5], [8, 12]]})
    assert verify(one, {"a": [4, 9]})
    assert fault in verify(one, {"a": colors}).reason


@pytest.mark.parametrize("method", ["auto", "cpsat", "sat", "brute-force", "greedy"])
@pytest.mark.parametrize("window", [{"release": 4, "deadline": 6}, {"allowed": []}])
def test_a_window_too_short_is_the_conflict(method, window):
    result = solve(jobs({"deadline": 9}, {"demand": 3, **window}), method)
    assert (result.status, result.conflict, result.cost) == ("infeasible", ("b",), None)
    assert result.explanation.startswith("Job 'b' needs 3 time units, but ")


def test_an_overloaded_resource_is_named_with_its_hours(tmp_path):
    rows = ["a,4 h,lathe,0 h,8 h", "b,5 h,lathe; mill,0 h,8 h", "c,1 h,lathe,0 h,20 h"]
    (path := tmp_path / "jobs.csv").write_text(
        "\n".join(["job,duration,resources,release,deadline", *rows])
    )
    assert solve(read(path)).explanation == (
        "Resource 'lathe' has 9 h of work (jobs 'a' and 'b') due between 0 and 8 h, but their "
        "windows leave room for only 8 h. Make room for 1 h more, or leave out a job."
    )


def test_a_conflict_that_no_count_shows_names_its_resources():
    ends = ["xy", "yz", "zx"]
    ring = [{"ends": list(pair), "deadline": 2} for pair in ends]
    result = solve(Instance.from_dict({"color": "edges", "edges": [["x", "w"], *ring]}))
    assert result.conflict == ("x-y", "y-z", "z-x")
    assert "compete for vertex 'x', vertex 'y' and vertex 'z'" in result.explanation


def test_a_heuristic_that_finds_nothing_claims_nothing(tmp_path):
    ring = [[job, (job + 1) % 5] for job in range(5)]
    instance = Instance.from_dict(
        {"vertices": [{"id": j, "deadline": 2} for j in range(5)], "edges": ring}
    )
    for method, status in ("greedy", "unknown"), ("auto", "infeasible"):
        result = solve(instance, method)
        assert (result.status, result.coloring, result.to_dict()["cost"]) == (status, None, None)
        write_solution(path := tmp_path / "solution.json", instance, result)
        assert read_solution(path, instance).status == status
        with pytest.raises(InputError, match="no coloring"):
            solve(instance, start=result)


def test_flow_time_counts_from_each_release_and_a_bundle_from_its_first():
    late = [{"release": 10**9, "demand": 2, "weight": 0.5}, {"release": 10**9 + 1, "weight": 3}]
    result = solve(jobs(*late))
    assert result.flow_time == (Fraction(9, 2), Fraction(9, 2))
    assert result.to_dict()["flow_time"] == 4.5
    late = [{"release": 5, "demand": 2}, {"release": 9}]
    assert solve(jobs(*late, bundles=[["a", "b"]])).flow_time.total == 5
    assert solve(jobs({"deadline": 4})).flow_time is None


def test_closed_hours_hold_for_one_resource_or_for_all(workshop):
    closed = with_closed(with_closed(workshop, [3], "lathe"), [[13, 16]])
    assert str(closed.allowed("turn shaft")) == "1-2, 4-8"
    assert str(closed.allowed("mill housing")) == "1-10"
    assert 12 in closed.allowed("paint frame")
    assert 13 not in closed.allowed("paint frame")
    assert solve(closed).cost == 165
    with pytest.raises(InputError, match="the nearest is 'lathe'"):
        with_closed(workshop, [1], "lath")


def test_replanning_keeps_chosen_and_begun_jobs_and_lets_no_other_into_the_past():
    old = {"a": [5], "b": [1, 2], "c": [3], "gone": [4]}
    today = jobs({}, {"demand": 2}, {}, {"weight": 9})
    result = solve(with_kept(today, old, ["a"], now=1))
    assert {job: list(own) for job, own in result.coloring.items()} == {
        "a": [5],
        "b": [1, 2],
        "c": [4],
        "d": [3],
    }
    assert solve(with_closed(with_kept(today, old, ["a"]), [5])).conflict == ("a",)
    for keep, cause in ("d", "not in the earlier"), ("e", "unknown job"):
        with pytest.raises(InputError, match=cause):
            with_kept(today, old, [keep])
    with pytest.raises(InputError, match="its demand is 3"):
        with_kept(jobs({"demand": 3}), old, ["a"])


def test_a_precolored_latin_square_is_completed():
    rng, order = np.random.default_rng(0), 12
    cells = np.arange(order**2).reshape(order, order)
    square = (rng.permutation(order)[:, None] + rng.permutation(order)) % order + 1
    document = Instance.numbered(Problem.of(order**2, cliques=[*cells, *cells.T])).to_dict()
    document["vertices"] = [
        {"id": job, "allowed": [color] if rng.random() < 0.55 else None}
        for job, color in enumerate(square.ravel().tolist(), 1)
    ]
    result = solve(Instance.from_dict(document), workers=1, work_limit=5)
    assert (result.status, result.cost) == ("optimal", square.sum())
