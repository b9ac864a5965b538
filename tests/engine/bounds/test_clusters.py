"""The cluster bound, against the enumerator and the proof checker."""

import pytest
from hypothesis import given

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.bounds.clusters import plan
from sumcolor.engine.core.budget import Budget
from sumcolor.families import generate
from tests.engine.bounds.support import assert_certified, maybe_timed, started
from tests.enumerator import optimum


@pytest.mark.parametrize("stars", [True, False])
def test_the_bound_is_certified_and_mostly_the_optimum(stars, monkeypatch):
    if not stars:
        monkeypatch.setattr(plan, "_LIMITS", ((0, 3),))
    met = []

    @given(maybe_timed(max_jobs=4, max_demand=3))
    def holds(problem):
        if (task := started(problem, proof=True)) is not None:
            gate.attempt("clusters", task, passes=40)
            best = optimum(problem)
            assert task.incumbent.bound <= best
            assert_certified(task)
            if task.incumbent.bound_from == "clusters":
                met.append(task.incumbent.bound == best)

    holds()
    assert 2 * sum(met) > len(met) > 0


@pytest.mark.parametrize(
    ("family", "size", "more"),
    [
        ("grid-edges", 64, {"max_demand": 5}),
        ("tree-edges", 120, {"max_demand": 9}),
        ("coflows", 60, {"max_demand": 4, "bundles": 12}),
        ("coflows", 60, {"max_demand": 10**5, "bundles": 12}),
        ("graphs", 25, {"max_demand": 4, "density": 0.2, "preemptive": False}),
    ],
)
def test_clusters_beat_the_split_and_the_machine_prices(family, size, more):
    task = started(generate(family, size, 1, **more).problem, proof=True)
    for name in "weight-split", "machine-prices":
        gate.run(name, task.within(Budget(work=0.15)))
    before = task.incumbent.bound
    gate.run("clusters", task.within(Budget(work=0.7)))
    assert before < task.incumbent.bound <= shown_bound(task.problem, task.incumbent.certificate)
