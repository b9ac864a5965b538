"""Each kind of certificate on a case small enough to work out, and each reason for a refusal."""

from dataclasses import replace

import numpy as np
import pytest

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    Branch,
    ColorPrices,
    FinishTree,
    JobPrices,
    PriceRow,
    Proof,
    ProofError,
    SplitRow,
    StateTree,
    WeightSplit,
)

PATH = Problem.of(3, [(0, 1), (1, 2)])
CYCLE = Problem.of(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
BUNDLED = Problem.of(3, bundles=[[0, 1, 2], [0, 1]], concurrency=[2, 0])
EDGES = Problem.of(4, [(0, 1), (1, 2), (2, 0), (2, 3)], color="edges")
FREE = ColorPrices(1, [])
ALONE = WeightSplit(1, [])


def shown(problem, certificate, claim=0):
    return verified_bound(problem, Proof.of(problem, claim, certificate))


def split(machine, terms, shares, scale=1):
    return WeightSplit(scale, [SplitRow(machine, terms, shares)])


def prices(machine, colors, amounts):
    return ColorPrices(1, [PriceRow(machine, colors, amounts)])


HOLDING = {
    "no machine": (PATH, ALONE, 3),
    "one edge": (PATH, split([0, 1], [0, 1], [1, 1]), 4),
    "a triangle of edges": (EDGES, WeightSplit.of_partition([[0, 1, 2]]), 7),
    "a concurrency": (BUNDLED, split(0, [0], [1]), 3),
    "a declared clique and edges": (
        Problem.of(4, [(3, 0), (3, 1), (3, 2)], cliques=[[0, 1, 2]]),
        WeightSplit.of_partition([range(4)]),
        10,
    ),
    "numpy integers do not overflow": (
        Problem.of(2, [(0, 1)], weights=[2**62] * 2),
        split([0, 1], [0, 1], [np.int64(8)] * 2, np.int64(8)),
        3 * 2**62,
    ),
    "a price on color 1": (PATH, prices([0, 1], [1], [1]), 4),
    "a price is escaped by a later color": (PATH, prices([0, 1], [1], [3]), 2),
    "job prices": (CYCLE, JobPrices(1, [3] * 5), 9),
    "a finish tree": (PATH, FinishTree([Branch(1, 1), prices([0, 1], [1], [1]), FREE]), 4),
    "a state tree": (PATH, StateTree([ALONE], [7], [(2, 0), (5, 0)]), 4),
}

BROKEN = {
    "false clique": [
        (PATH, WeightSplit.of_partition([[0, 1, 2]])),
        (PATH, prices([0, 2], [1], [1])),
        (EDGES, WeightSplit.of_partition([[0, 1, 3]])),
        (BUNDLED, WeightSplit.of_partition([[0, 1]])),
        (PATH, StateTree([WeightSplit.of_partition([[0, 2]])], [], [(7, 0)])),
    ],
    "has a job twice": [(PATH, prices([0, 0], [1], [1]))],
    "is negative": [
        (PATH, split([0, 1], [0, 1], [-1, 1])),
        (PATH, prices([0, 1], [1], [-1])),
        (PATH, prices([-1, 1], [1], [1])),
        (PATH, ColorPrices(1, [], [(0, 0, -1)])),
        (PATH, JobPrices(1, [1, -1, 1])),
    ],
    "shares out 3/2": [
        (PATH, split([0, 1], [0, 1], [3, 1], 2)),
        (BUNDLED, ColorPrices(2, [], [(0, 0, 2), (0, 1, 1)])),
    ],
    "is not in term": [(BUNDLED, ColorPrices(1, [], [(1, 2, 1)]))],
    "has no concurrency": [(BUNDLED, split(1, [1], [1]))],
    "must be less than": [
        (PATH, split([0, 3], [0], [1])),
        (PATH, split([0, 1], [3], [1])),
        (PATH, split(0, [0], [1])),
        (PATH, StateTree([], [], [(7, 0)])),
        (PATH, StateTree([ALONE], [8], [])),
    ],
    "must be positive": [(PATH, WeightSplit(0, [])), (PATH, prices([0, 1], [0], [1]))],
    "not an integer": [(PATH, split([0, 1], [0], [0.5]))],
    "more than 512 bits": [(PATH, WeightSplit(2**600, []))],
    "differ in number": [(PATH, split([0, 1], [0, 1], [1]))],
    "a branch is missing": [
        (PATH, FinishTree([])),
        (PATH, FinishTree([Branch(1, 1), FREE])),
        (PATH, StateTree([ALONE], [], [])),
        (PATH, StateTree([ALONE], [7], [(5, 0)])),
        # Without preemption a long job may wait, so the class {1} is a branch too.
        (
            Problem.of(2, demands=[2, 1], preemptive=False),
            StateTree([ALONE], [5], [(1, 0)]),
        ),
    ],
    "after its last leaf": [(PATH, FinishTree([FREE, FREE]))],
    "too large for a state tree": [(Problem.of(600), StateTree([], [], []))],
    "are for color-sum": [(BUNDLED, JobPrices(1, [1] * 3))],
    "prices are given for 3 jobs": [(PATH, JobPrices(1, []))],
    "weight 0 has a price": [(Problem.of(1, weights=[0]), JobPrices(1, [1]))],
    "no known kind": [(PATH, None)],
}


@pytest.mark.parametrize("name", HOLDING)
def test_the_bound_is_recomputed(name):
    problem, certificate, bound = HOLDING[name]
    assert shown(problem, certificate) == bound
    with pytest.raises(ProofError, match=f"claims the bound {bound + 1}, but shows only {bound}"):
        shown(problem, certificate, bound + 1)


@pytest.mark.parametrize("reason", BROKEN)
def test_a_broken_certificate_is_refused_with_the_reason(reason):
    for problem, certificate in BROKEN[reason]:
        with pytest.raises(ProofError, match=reason):
            shown(problem, certificate)


@pytest.mark.parametrize(
    "other",
    [
        Problem.of(3, [(0, 1), (0, 2)]),
        replace(PATH, objective="color-sum"),
        replace(PATH, preemptive=False),
        replace(PATH, demands=PATH.demands * 2),
        replace(PATH, weights=PATH.weights * 2),
    ],
)
def test_a_proof_for_another_instance_is_refused(other):
    with pytest.raises(ProofError, match="another instance"):
        verified_bound(other, Proof.of(PATH, 0, ALONE))


def test_the_order_of_conflicts_does_not_matter():
    assert verified_bound(Problem.of(3, [(2, 1), (1, 0)]), Proof.of(PATH, 3, ALONE)) == 3


def test_an_endless_search_is_refused(monkeypatch):
    monkeypatch.setattr("sumcolor.certify.check.proof.facts.MAX_STEPS", 1000)
    with pytest.raises(ProofError, match="more than 1,000 steps"):
        shown(PATH, JobPrices(1, [10**30] * 3))


@pytest.mark.parametrize(
    "certificate",
    [WeightSplit(400, [SplitRow(0, [0], [1])] * 400), ColorPrices(1, [PriceRow(0, [], [])] * 400)],
)
def test_short_rows_that_stand_for_many_jobs_are_counted(monkeypatch, certificate):
    assert shown(BUNDLED, certificate) > 0
    monkeypatch.setattr("sumcolor.certify.check.proof.facts.MAX_ENTRIES", 1000)
    with pytest.raises(ProofError, match="more than 1,000 entries"):
        shown(BUNDLED, certificate)
