"""Each test swaps in a phase that is proper but wasteful. A campaign must name that phase."""

from dataclasses import replace

import numpy as np
import pytest

from sumcolor.certify.campaign.hunt import run_campaign
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.engine.ptas import phases, planar, tree, treewidth
from sumcolor.engine.ptas.classes import Kind
from sumcolor.model.coloring import Coloring
from tests.engine.ptas.support import SCHEMES

FAR = 10**7


def space(name):
    subject = Subject.of(name, options={"audit": "yes"}, seconds=30)
    return Space(subject, size=12, settings={"max_demand": 1000})


def delayed(draft, jobs, demands):
    """Each job alone in a zone of its own, where it meets no other."""
    for job in list(jobs):
        draft.recolor(job, [])
        draft.add(job, ("wasted", job), (FAR + 1, FAR + demands[job]))
    return draft


def dawdling(phase):
    def wasteful(draft, classes, **more):
        phase(draft, classes, **more)
        delayed(draft, draft.touched, classes.demands)

    return wasteful


def rounding_far_up(round_demands):
    def wasteful(demands, layers):
        rounded, classes = round_demands(demands, layers)
        return 3 * rounded, classes

    return wasteful


def all_frequent(_):
    return lambda heads, *_: np.full_like(heads, Kind.FREQUENT)


def one_after_another(color_pieces):
    def wasteful(problem, *more):
        starts = np.cumsum(problem.demands) - problem.demands + 1
        serial = Coloring.from_starts(starts, problem.demands)
        return replace(color_pieces(problem, *more), colors=list(serial))

    return wasteful


def starting_late(repack):
    def wasteful(*arguments):
        coloring = repack(*arguments)
        return replace(coloring, lows=coloring.lows + 1, highs=coloring.highs + 1)

    return wasteful


def dearest_cut(cheapest_cut):
    return lambda cuts, finish, period: cheapest_cut(cuts, -finish, period)


def merging_late(merge):
    def wasteful(kept, slabs, cut, cut_coloring, layers):
        demands = dict(zip(cut.tolist(), cut_coloring.sizes.tolist(), strict=True))
        return delayed(merge(kept, slabs, cut, cut_coloring, layers), demands, demands)

    return wasteful


SWAPS = [
    ("ptas-tree", "round demands", phases, "round_demands", rounding_far_up),
    ("ptas-tree", "split and color pieces", phases, "color_pieces", one_after_another),
    ("ptas-tree", "move small edges", phases, "move_small_edges", dawdling),
    ("ptas-tree", "shift frequent edges", tree, "shift_frequent_edges", dawdling),
    ("ptas-tree", "complete frequent edges", tree, "complete_frequent_edges", dawdling),
    ("ptas-tree", "resolve conflicts", phases, "resolve_conflicts", dawdling),
    ("ptas-tree", "close unused colors", phases, "repack", starting_late),
    ("ptas-treewidth", "classify edges", phases, "classify", all_frequent),
    ("ptas-treewidth", "reorder frequent edges", treewidth, "reorder_frequent_edges", dawdling),
    ("ptas-treewidth", "repair large edges", treewidth, "repair_large_edges", dawdling),
    ("ptas-treewidth", "lift frequent edges", treewidth, "lift_frequent_edges", dawdling),
    ("ptas-planar", "split at layers", planar, "cheapest_cut", dearest_cut),
    ("ptas-planar", "merge", planar, "merge", merging_late),
]


@pytest.mark.parametrize("swap", SWAPS, ids=lambda swap: swap[1])
def test_a_campaign_catches_a_wasteful_phase(monkeypatch, swap):
    name, phase, module, function, spoil = swap
    monkeypatch.setattr(module, function, spoil(getattr(module, function)))
    # Shrinking the counterexample would take most of the time.
    monkeypatch.setattr(Space, "smaller", lambda *_: iter(()))
    outcome = run_campaign(space(name), 60, fail_fast=True).counterexample.outcome
    assert outcome.fault == "phase"
    assert f"{phase}, at ε" in outcome.reason


@pytest.mark.parametrize("name", SCHEMES)
def test_the_true_phases_all_have_work_and_pass_against_exact_optima(name):
    report = run_campaign(space(name), 12).to_dict()
    assert (report["violations"], report["undecided"], report["exact_trials"]) == (0, 0, 12)
    assert all(report["phase_trials"].values())
    assert report["phase_trials"].keys() <= {phase for _, phase, *_ in SWAPS}
