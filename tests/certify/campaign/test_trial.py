"""Each check of a trial can fail, and what is not known is never a pass."""

import sys
import threading
from fractions import Fraction
from itertools import count

import pytest

from sumcolor import Instance
from sumcolor.certify.campaign.given import certify_instances
from sumcolor.certify.campaign.oracle import Reference
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import try_on
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.exact.trees import vertex_sets
from sumcolor.engine.search import greedy
from sumcolor.families import generate
from sumcolor.model.coloring import Coloring

PATH = Instance.from_dict({"edges": [["a", "b"], ["b", "c"]], "vertices": ["a", "b", "c"]})
COSTS_4, COSTS_5 = Coloring.from_starts([1, 2, 1]), Coloring.from_starts([2, 1, 2])


def middle_first(instance):
    return {"a": [2], "b": [1], "c": [2]}


def test_ratios_are_compared_exactly():
    assert try_on(Subject.of(middle_first, 1.25), PATH).verdict == "passed"
    assert try_on(Subject.of(middle_first, "1.2499999999999999999999"), PATH).fault == "ratio"


def test_a_free_instance_has_ratio_one():
    free = Instance.from_dict({"vertices": [{"id": "a", "weight": 0}]})
    assert try_on(Subject.of(lambda _: {"a": [9]}, 1), free).ratio == 1


@pytest.mark.parametrize(
    "returned",
    [
        None,
        {"a": 1, "b": 2, "c": 1},
        {"a": [1], "b": [2]},
        {"a": [1], "b": [2], "c": [1], "d": [1]},
        {"a": [0], "b": [2], "c": [1]},
        {"a": [1, 1], "b": [2], "c": [1]},
        {"a": [1.5], "b": [2], "c": [1]},
        {"a": count(3), "b": [2], "c": [1]},
        {"a": [10**30], "b": [2], "c": [1]},
    ],
)
def test_what_is_no_coloring_is_improper(returned):
    assert try_on(Subject.of(lambda _: returned), PATH).fault == "improper"


def test_leaving_the_interpreter_is_an_exception():
    assert "SystemExit" in try_on(Subject.of(lambda _: sys.exit(0)), PATH).reason


def test_a_function_cannot_change_what_it_is_judged_on():
    def drops_a_conflict(instance):
        instance.problem.edges[1] = instance.problem.edges[0]
        return {"a": [2], "b": [1], "c": [1]}

    assert try_on(Subject.of(drops_a_conflict), PATH).fault == "improper"


def test_an_endless_function_is_undecided_and_stopped():
    stopped = threading.Event()

    def endless(instance):
        try:
            while True:
                pass
        finally:
            stopped.set()

    assert try_on(Subject.of(endless, 2, seconds=0.05), PATH).verdict == "undecided"
    assert stopped.wait(30)


@pytest.mark.parametrize(
    ("lower", "upper", "ratio", "verdict"),
    [
        (3, 4, 2, "passed"),
        (3, 4, 1.3, "undecided"),
        (3, 4, 1.2, "violation"),
        (6, 6, 2, "violation"),
    ],
)
def test_two_bounds_on_the_optimum_decide_what_they_can(lower, upper, ratio, verdict):
    known = Reference("oracle", lower, upper, COSTS_4)
    outcome = try_on(Subject.of(middle_first, ratio), PATH, lambda _: known)
    assert (outcome.verdict, outcome.exact) == (verdict, False)


def test_an_exact_method_must_have_ratio_one(monkeypatch):
    monkeypatch.setattr(
        vertex_sets, "solve", lambda task: task.incumbent.settle(COSTS_5, 5, "planted")
    )
    outcome = try_on(Subject.of("tree-vertex-sets"), PATH)
    assert (outcome.fault, outcome.ratio) == ("ratio", Fraction(5, 4))


def test_a_method_that_gives_up_is_undecided(monkeypatch):
    def gives_up(task):
        raise OutOfTimeError

    monkeypatch.setattr(vertex_sets, "solve", gives_up)
    assert try_on(Subject.of("tree-vertex-sets"), PATH).verdict == "undecided"


def test_a_false_lower_bound_is_caught(monkeypatch):
    monkeypatch.setattr(greedy, "solve", lambda task: task.incumbent.settle(COSTS_5, 5, "planted"))
    assert try_on(Subject.of("greedy"), PATH).fault == "lower-bound"


@pytest.mark.parametrize(
    ("left", "fault"), [("1/3", None), ("0.33333333333333333334", "proof-step")]
)
def test_each_proof_step_is_checked_exactly(monkeypatch, left, fault):
    def solve(task):
        task.incumbent.offer(COSTS_4, "planted")
        task.report.details["proof_steps"] = [{"claim": "a third", "left": left, "right": "1/3"}]

    monkeypatch.setattr(greedy, "solve", solve)
    assert try_on(Subject.of("greedy"), PATH).fault == fault


def test_a_phase_that_breaks_its_lemma_is_a_violation_and_its_work_is_counted(monkeypatch):
    def solve(task):
        task.incumbent.offer(COSTS_4, "planted")
        step = {"claim": "it loses little", "left": "3", "right": "2", "phase": "rounding"}
        work = {"rounding": 2, "hubs": 0}
        task.report.details.update(proof_steps=[step], phase_work=work, own_cost=5)

    monkeypatch.setattr(greedy, "solve", solve)
    report = certify_instances(Subject.of("greedy"), [("path", PATH)]).to_dict()
    assert report["violation"]["kind"] == "phase"
    assert report["phase_trials"] == {"rounding": 1, "hubs": 0}
    assert (report["exact_trials"], report["worst_ratio"], report["own_worst_ratio"]) == (
        1,
        1,
        1.25,
    )


@pytest.mark.parametrize(
    ("deadline", "returned", "fault", "infeasible"),
    [
        (1, None, None, True),
        (2, None, "feasible", False),
        (1, {"a": [1], "b": [2]}, "improper", False),
        (2, {"a": [1], "b": [2]}, None, False),
    ],
)
def test_none_claims_that_the_windows_leave_no_coloring(deadline, returned, fault, infeasible):
    jobs = [{"id": job, "deadline": deadline} for job in "ab"]
    edge = Instance.from_dict({"vertices": jobs, "edges": [["a", "b"]]})
    result = try_on(Subject.of(lambda _: returned, 1), edge)
    assert (result.fault, result.infeasible, result.undecided) == (fault, infeasible, False)


def test_a_method_that_finds_nothing_is_undecided(monkeypatch):
    monkeypatch.setattr(greedy, "solve", lambda task: None)
    result = try_on(Subject.of("greedy"), PATH)
    assert (result.verdict, result.exact) == ("undecided", False)


def test_a_large_tree_is_judged_by_a_tree_program():
    result = try_on(Subject.of("greedy"), generate("trees", 300))
    assert result.exact
    assert result.oracle.startswith("tree-")
