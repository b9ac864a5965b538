"""On every feature, each registered component either refuses or agrees with the enumerator."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core import kernel
from sumcolor.engine.core.component import Component
from sumcolor.engine.registry import COMPONENTS
from sumcolor.model.features import FEATURES, features_of
from sumcolor.model.problem import Problem
from tests import enumerator
from tests.certify.check.proof.samples import SAMPLES
from tests.conformance import claims
from tests.conformance.corpus import corpus
from tests.strategies import problems, with_windows

CORPUS = list(corpus())
IN_TURN = [row for row in COMPONENTS.values() if row.role in claims.IN_TURN]
ALONE = [row for row in COMPONENTS.values() if row.role not in (*claims.IN_TURN, "proof rule")]
RULES = [row for row in COMPONENTS.values() if row.role == "proof rule"]


@pytest.fixture
def compiled(monkeypatch):
    """Work is counted at the speed of compiled code, so a brief turn is long if interpreted."""
    monkeypatch.setattr(kernel, "INTERPRETED_STEPS", 2_000)


def test_the_corpus_has_every_feature_and_infeasible_problems():
    assert set().union(*map(features_of, CORPUS)) == {feature.name for feature in FEATURES}
    assert sum(claims.solved(problem)[0] is None for problem in CORPUS) >= 3


@pytest.mark.parametrize("row", ALONE, ids=lambda row: row.name)
def test_a_component_refuses_or_agrees(row):
    assert sum(claims.CHECKS[row.role](row, problem) for problem in CORPUS) > 0


def test_no_bound_or_heuristic_cuts_off_an_optimum(compiled):
    active = set()
    for problem in CORPUS:
        active |= claims.check_in_turn(IN_TURN, problem, active)
    assert active == {row.name for row in IN_TURN}


@pytest.mark.usefixtures("compiled")
@settings(max_examples=settings().max_examples // 3)
@given(problems(max_jobs=4) | with_windows(problems(max_jobs=4, max_demand=2)))
def test_all_components_on_drawn_problems(problem):
    claims.check_in_turn(IN_TURN, problem, COMPONENTS)
    for row in ALONE:
        claims.CHECKS[row.role](row, problem)


@pytest.mark.parametrize("row", RULES, ids=lambda row: row.name)
def test_no_proof_rule_cuts_off_an_optimum(row):
    tag, shown = row.name.removesuffix("-rule"), []

    @settings(max_examples=settings().max_examples // 2)
    @given(st.one_of(*SAMPLES.values()) if tag == "checker" else SAMPLES[tag])
    def check(sample):
        problem, certificate = sample
        if not claims.refuses(row, problem):
            shown.append(gate.call(row, problem, certificate))
            optimum = enumerator.optimum(problem)
            assert optimum is None or shown[-1] <= optimum

    check()
    assert shown


def test_a_component_handles_nothing_by_default():
    row = Component("untaught", "bound", __name__, "one_too_high")
    assert all(claims.refuses(row, problem) for problem in CORPUS)


def one_too_high(task):
    task.incumbent.offer_bound(claims.solved(task.problem)[0] + 1, "planted")


@pytest.mark.filterwarnings("error")
def test_a_bound_that_is_one_too_high_is_caught():
    row = Component("planted", "bound", __name__, "one_too_high", features_of(Problem.of(1)))
    with pytest.raises(Warning, match="cuts off the optimum"):
        claims.check_in_turn([row], Problem.of(1))


def test_a_method_that_claims_a_feature_it_was_never_taught_is_caught():
    row = COMPONENTS["tree-edge-makespan"]
    boastful = replace(row, handles=row.handles | {"allowed"})
    with pytest.raises(AssertionError):
        [claims.check_method(boastful, problem) for problem in CORPUS]
