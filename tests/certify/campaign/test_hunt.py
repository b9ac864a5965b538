"""Campaigns catch planted faults, shrink them, and are the same when resumed."""

import time
from fractions import Fraction
from itertools import islice
from random import Random

import networkx as nx
import pytest

from sumcolor import InputError, Instance, NotApplicableError
from sumcolor.certify.campaign import climb, elites
from sumcolor.certify.campaign.case import Case
from sumcolor.certify.campaign.hunt import run_campaign
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import try_on
from sumcolor.engine.registry import METHODS
from tests.certify.campaign.algorithms import (
    fails_on_a_claw,
    first_fit,
    knows_two_colors,
    two_sides,
)
from tests.families.membership import RANDOM_FAMILIES, graph_of, is_member


def campaign(algorithm, family=None, ratio=None, trials=25, size=6, **settings):
    return run_campaign(Space(Subject.of(algorithm, ratio), family, size), trials, **settings)


def test_first_fit_claimed_at_1_05_is_caught_and_shrunk_to_a_path_of_three():
    report = campaign(first_fit, "graphs", 1.05)
    found = report.counterexample
    assert report.violations > 0
    assert report.minimal
    assert (found.outcome.fault, found.outcome.ratio) == ("ratio", Fraction(5, 4))
    assert nx.is_isomorphic(graph_of(found.instance), nx.path_graph(3))


def test_an_exception_is_a_counterexample_with_its_place():
    found = campaign(fails_on_a_claw, "trees").counterexample
    assert found.outcome.fault == "exception"
    assert "KeyError: 'too many neighbours' (algorithms.py, line" in found.outcome.reason
    assert nx.is_isomorphic(graph_of(found.instance), nx.star_graph(3))


def test_an_improper_coloring_is_a_counterexample():
    found = campaign(knows_two_colors, "chordal").counterexample
    assert found.outcome.fault == "improper"
    assert "share color 2" in found.outcome.reason
    assert nx.is_isomorphic(graph_of(found.instance), nx.complete_graph(3))


def test_a_shrunk_counterexample_has_no_simpler_one_beside_it():
    space = Space(Subject.of(first_fit, 1.2), "tree-edges", 5)
    found = run_campaign(space, 25).counterexample
    simpler = list(space.smaller(Case("tree-edges", found.instance.problem)))
    assert try_on(space.subject, found.instance) == found.outcome
    assert {try_on(space.subject, case.instance).verdict for case in simpler} == {"passed"}


def test_a_true_claim_passes():
    """First-fit gives a vertex of a path one of the colors 1 to 3, and the optimum is ⌊3n/2⌋."""
    report = campaign(first_fit, "paths", 2)
    assert (report.trials, report.violations, report.undecided) == (25, 0, 0)
    assert report.counterexample is None
    assert 1 < report.worst_ratio == max(report.ratios)
    assert report.distribution()["max"] == float(report.worst_ratio)
    # The plot shows how the search went, so it needs the order of the trials.
    assert report.ratios == [outcome.ratio for _, outcome in report.outcomes]


def test_climbing_refutes_a_ratio_of_two_for_first_fit():
    report = campaign(first_fit, "graphs", 2, 2000, 10, fail_fast=True)
    assert report.minimal
    assert report.counterexample.outcome.ratio > 2


def test_a_plateau_is_crossed():
    """Two colors are best for every tree of up to 7 vertices, and for nearly all of 8."""
    found = campaign(two_sides, "trees", 1, 600, 8, fail_fast=True).counterexample
    assert sorted(degree for _, degree in graph_of(found.instance).degree) == [1] * 6 + [4, 4]


def walk(space, rng, steps):
    case = space.draw(rng)
    while steps:
        guides = try_on(space.subject, case.instance).guides if steps % 4 == 0 else ()
        if (moved := space.near(case, rng, guides)) is not None:
            yield (case := moved)
            steps -= 1


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_moves_and_shrinking_stay_in_the_family(family):
    space = Space(Subject.of(first_fit), family, 7, {"bundles": 2})
    cases = list(walk(space, Random(1), 30))
    assert len({case.sketch.shape for case in cases}) > 1
    assert len({case.problem.fingerprint for case in cases}) > 10
    for case in [*cases, *islice(space.smaller(space.draw(Random(1))), 30)]:
        assert is_member(case.instance, family)
        assert sorted(case.problem.bundles.members) == list(range(case.problem.job_count))
        assert case.problem.job_count <= 7
        saved = Instance.from_dict(case.instance.to_dict())
        assert saved.problem.fingerprint == case.problem.fingerprint


def test_changes_keep_the_settings():
    settings = {"min_demand": 2, "max_demand": 4, "max_degree": 3, "bundle_kind": "connected"}
    space, rng = Space(Subject.of(first_fit), "trees", 8, settings), Random(2)
    for case in walk(space, rng, 40):
        tree, document = graph_of(case.instance), case.instance.to_dict()
        assert set(case.problem.demands) <= {2, 3, 4}
        assert max(degree for _, degree in tree.degree) <= 3
        assert all(nx.is_connected(tree.subgraph(b["members"])) for b in document["bundles"])


def test_moves_change_windows_and_keep_each_job_s_own_wide_enough():
    settings = {"max_release": 5, "max_slack": 2, "holes": 1}
    space, rng = Space(Subject.of(first_fit), "queens", 4, settings), Random(3)
    case, releases = space.draw(rng), set()
    for _ in range(30):
        case = space.near(case, rng) or case
        releases.add(tuple(sorted(case.problem.constraints["release"].members)))
        assert len(case.problem.misfits) == 0
    assert len(releases) > 5
    assert max(map(max, releases)) <= 5


def test_a_journal_of_other_trials_still_counts(tmp_path, monkeypatch):
    """As that of a release which chose its trials in another way."""
    earlier = campaign(first_fit, "trees", 2, journal=tmp_path / "j")
    monkeypatch.setattr(climb, "MOVE_ATTEMPTS", 0)
    later = campaign(first_fit, "trees", 2, journal=tmp_path / "j")
    assert (later.resumed, later.ratios) == (25, earlier.ratios)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_method_has_a_class_and_keeps_its_promise_on_it(method):
    report = campaign(method.name, trials=4, size=4)
    assert (report.trials, report.violations, report.undecided) == (4, 0, 0)
    assert method.name not in report.oracles
    assert (report.guarantee is None) == (method.guarantee == "none")
    assert (report.guarantee == 1) == method.guarantee.startswith("optimal")


def test_a_family_outside_the_class_is_refused():
    with pytest.raises(NotApplicableError, match="tree-edge-sets does not apply"):
        campaign("tree-edge-sets", "trees")


def test_an_interrupted_campaign_resumes_to_the_same_report(tmp_path):
    journal, calls = tmp_path / "journal", []

    def interrupt_at_30(outcome):
        calls.append(outcome)
        if len(calls) == 30:
            raise KeyboardInterrupt

    def run(**settings):
        return campaign(first_fit, "trees", 2, trials=55, size=5, **settings)

    cut = run(journal=journal, on_outcome=interrupt_at_30)
    assert (cut.interrupted, cut.trials) == (True, 30)
    journal.write_bytes(journal.read_bytes()[:-9])  # as if killed in the middle of a line
    resumed = run(journal=journal)
    assert resumed.to_dict() == run().to_dict() | {"resumed": 29}
    assert run(journal=journal).resumed == 55


def test_a_journal_is_never_mixed_up_or_overwritten(tmp_path):
    journal = tmp_path / "journal"
    campaign(first_fit, "trees", 2, trials=2, journal=journal)
    with pytest.raises(InputError, match="differs in: family, ratio"):
        campaign(first_fit, "paths", 3, journal=journal)
    journal.write_bytes(journal.read_bytes() + b"[1]\n")
    with pytest.raises(InputError, match="line 4: damaged"):
        campaign(first_fit, "trees", 2, journal=journal)
    journal.write_text("my notes")
    with pytest.raises(InputError, match="not a journal"):
        campaign(first_fit, "trees", 2, journal=journal)
    assert journal.read_text() == "my notes"


def test_the_trials_do_not_depend_on_how_the_climbs_are_sliced(monkeypatch):
    monkeypatch.setattr(elites, "FIRST_WALK", 20)
    whole = campaign(first_fit, "graphs", trials=80).to_dict()
    monkeypatch.setattr(climb, "SLICE_SECONDS", 0)
    assert campaign(first_fit, "graphs", trials=80).to_dict() == whole


def test_a_function_that_keeps_hanging_ends_the_hunt_with_its_smallest_input():
    def hangs(instance):
        while len(instance.jobs) > 2:
            time.sleep(0.005)
        return first_fit(instance)

    report = run_campaign(Space(Subject.of(hangs, seconds=0.02), "paths"), 500)
    assert 10 <= report.undecided <= report.trials < 30
    assert report.open_case.outcome.reason == "it ran out of time"


def test_fail_fast_ends_early():
    assert campaign(first_fit, "graphs", 1, trials=1000, fail_fast=True).trials <= 25
