"""Each test breaks the rounding on purpose. A campaign must notice, and shrink the instance."""

from dataclasses import replace

import numpy as np
import pytest

from sumcolor.certify.campaign.hunt import run_campaign
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import try_on
from sumcolor.engine.approx import group_coloring, rounding
from sumcolor.engine.search.first_fit import first_fit


@pytest.fixture
def caught(monkeypatch):
    """The shrunk counterexample, which must pass again once the fault is taken out."""

    def hunt(method):
        subject = Subject(method)
        report = run_campaign(Space(subject, "interval-bundles"), 200, fail_fast=True)
        assert report.counterexample is not None
        assert report.minimal
        monkeypatch.undo()
        assert try_on(subject, report.counterexample.instance).verdict == "passed"
        return report.counterexample.instance.problem.job_count, report.counterexample.outcome

    return hunt


def test_a_dropped_clique_constraint(monkeypatch, caught):
    whole_lp = rounding.clique_lp

    def without_largest(problem, cliques, colors):
        return whole_lp(problem, cliques.select(np.argsort(cliques.sizes)[:-1]), colors)

    monkeypatch.setattr(rounding, "clique_lp", without_largest)
    jobs, outcome = caught("lp-rounding")
    assert outcome.fault == "proof-step"
    assert "its allowance" in outcome.reason
    assert jobs == 3


def test_an_ignored_concurrency_limit(monkeypatch, caught):
    def without_limits(problem, order):
        return first_fit(replace(problem, concurrency=0 * problem.concurrency), order)

    monkeypatch.setattr(group_coloring, "first_fit", without_limits)
    monkeypatch.setattr(rounding, "first_fit", without_limits)
    jobs, outcome = caught("lp-rounding-concurrency")
    assert outcome.fault in ("improper", "exception")
    assert jobs <= 3


def test_groups_in_the_wrong_order(monkeypatch, caught):
    in_order = rounding.concatenate
    monkeypatch.setattr(rounding, "concatenate", lambda groups, rule: in_order(groups[::-1], rule))
    jobs, outcome = caught("lp-rounding")
    assert outcome.fault == "proof-step"
    assert "last color" in outcome.reason
    assert jobs <= 4
