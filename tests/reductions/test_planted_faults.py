"""The check can fail: on a broken gadget, a wrong threshold, a wrong map and a wrong shape."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest

from sumcolor.certify.reductions.campaign import try_reduction
from sumcolor.certify.reductions.check import ReductionCheck
from sumcolor.certify.reductions.choice import ReductionChoice
from sumcolor.engine.core.budget import Budget
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Geometry, Problem
from sumcolor.reductions import bipartite, edge_frame, matching, path, promises, tree_sets
from sumcolor.reductions.sources import IndependentSet, Satisfiability
from sumcolor.reductions.table import reduction_named, reductions
from tests.reductions.cases import EVERY_REDUCTION, checked, small_pair

every_reduction = pytest.mark.parametrize("reduction", EVERY_REDUCTION)
FALSE_YES = "the source says no, but the target says yes"
FALSE_NO = "the source says yes, but the target says no"


def break_a_gadget(reduction, monkeypatch):
    """Each fault passes the checks of size and shape: only deciding the target can show it."""
    if reduction.name == "3sat-tree-sets":
        # A selector without its blocks can take colors that are none of its literals.
        monkeypatch.setattr(tree_sets, "_copies", lambda colors: 0)
    elif "tree-edge" in reduction.name:
        # A clause's gadget also offers color 9, which neither variable ever takes.
        literal_colors = edge_frame._literal_colors

        def too_generous(form):
            colors = literal_colors(form)
            for offered in islice(colors.values(), 1):
                offered[9] = 1
            return colors

        monkeypatch.setattr(edge_frame, "_literal_colors", too_generous)
    elif "list-coloring" in reduction.name:
        # No pendant path takes away the colors that a list lacks.
        monkeypatch.setattr(bipartite, "_limits", lambda colors: (max(colors), []))
    else:
        # The ends of the last edge land in the bundles of the first edge's ends.
        construct = matching.construct

        def miswired(source):
            return construct(replace(source, edges=[*source.edges[:-1], *source.edges[:1]]))

        monkeypatch.setattr(matching, "construct", miswired)
        if reduction.construct is construct:
            return replace(reduction, construct=miswired)
    return reduction


@every_reduction
def test_a_broken_gadget_is_caught(reduction, monkeypatch):
    found = checked(break_a_gadget(reduction, monkeypatch), small_pair(reduction)[1])
    assert len(found.promises_kept) == len(reduction.promises)
    assert FALSE_YES in found.faults
    assert found.agree is False


@pytest.mark.parametrize("reduction", reductions(), ids=lambda row: row.name)
def test_a_campaign_passes_and_then_catches_and_shrinks_a_broken_gadget(reduction, monkeypatch):
    sound = try_reduction(ReductionChoice(reduction), 4)
    assert (sound.yes, sound.no, sound.violations, sound.undecided) == (2, 2, 0, 0)
    broken = ReductionChoice(break_a_gadget(reduction, monkeypatch))
    report = try_reduction(broken, 8)
    found = report.counterexample
    assert report.minimal
    assert found.fault in ("answer", "check")
    if isinstance(found.source, Satisfiability):
        assert sum(map(len, found.source.clauses)) <= 4
    else:
        assert len(found.source.names) <= 4


@every_reduction
def test_a_threshold_too_low_is_caught(reduction):
    source = small_pair(reduction)[0]
    target = reduction.build(source)
    found = checked(reduction, source, replace(target, threshold=target.threshold - 1))
    assert "above the threshold" in found.faults[0]
    assert found.agree is False
    # On a path the joints can come cheaper than the threshold allows for.
    assert FALSE_NO in found.faults or reduction.name.endswith("path")


@every_reduction
def test_a_threshold_too_high_is_caught(reduction):
    """Where it is no lower bound, only the threshold of the next smaller set is wrong."""
    yes, no = small_pair(reduction)
    source = yes if reduction.tight else no
    target = reduction.build(source)
    if reduction.source_type is IndependentSet:
        step = reduction.build(yes).threshold - target.threshold
    else:
        step = 1 if reduction.tight else path.COPIES
    found = checked(reduction, source, replace(target, threshold=target.threshold + step))
    assert ("nothing should be below" if reduction.tight else FALSE_YES) in found.faults[-1]
    assert found.agree is False


@every_reduction
def test_wrong_witness_maps_are_caught(reduction):
    source = small_pair(reduction)[0]
    target = reduction.build(source)
    demands = target.instance.problem.demands
    broken = replace(
        target,
        witness=lambda _: Coloring.from_starts([1] * len(demands), demands),
        decode=lambda _: [1, 1, 1] if "list" in reduction.name else set(),
    )
    forward, back = checked(reduction, source, broken).faults
    assert "witness from the source is not proper" in forward
    assert "decodes to a wrong" in back


def test_a_wrong_size_or_shape_is_a_fault():
    reduction = reduction_named("independent-set-matching")
    wrong = replace(reduction, size=lambda _: 5, promises=(promises.PATH,))
    assert checked(wrong, small_pair(reduction)[0]).faults == [
        "the target has 6 jobs, not 5",
        "the target breaks the promise of a path",
    ]


@every_reduction
def test_no_time_is_no_agreement(reduction):
    source = small_pair(reduction)[1]
    found = ReductionCheck(reduction, source, reduction.build(source))
    found.check_all(Budget(0))
    assert (found.target_answer, found.agree, found.faults) == (None, None, [])


def spans(*pairs):
    return Geometry("interval", tuple((Fraction(low), Fraction(high)) for low, high in pairs))


@pytest.mark.parametrize(
    ("promise", "problem"),
    [
        (promises.TREE, Problem.of(3, [(0, 1), (1, 2), (0, 2)])),
        (promises.TREE, Problem.of(4, [(0, 1), (2, 3)], color="edges")),
        (promises.PATH, Problem.of(4, [(0, 1), (0, 2), (0, 3)])),
        (promises.PERFECT_MATCHING, Problem.of(3, [(0, 1)])),
        (promises.BIPARTITE, Problem.of(3, [(0, 1), (1, 2), (0, 2)])),
        (promises.INTERVAL_GRAPH, Problem.of(2, [(0, 1)], geometry=spans((1, 2), (3, 4)))),
        (promises.INTERVAL_GRAPH, Problem.of(2, geometry=spans((1, 2), (2, 3)))),
        (promises.PARTITION, Problem.of(2, bundles=[[0, 1], [1]])),
        (promises.PARTITION, Problem.of(2, bundles=[[0]])),
        (promises.INDEPENDENT_PARTITION, Problem.of(2, [(0, 1)], bundles=[[0, 1]])),
        (promises.UNIT_DEMANDS, Problem.of(1, demands=[2])),
        (promises.SMALL_DEMANDS, Problem.of(1, demands=[3])),
        (promises.UNWEIGHTED, Problem.of(1, bundles=[[0]], bundle_weights=[2])),
        (promises.SMALL_WEIGHTS, Problem.of(1, bundles=[[0]], bundle_weights=[3])),
        (promises.THREE_BUNDLES, Problem.of(1, bundles=[[0]] * 4)),
        (promises.FOUR_BUNDLES, Problem.of(1, bundles=[[0]] * 3)),
    ],
    ids=lambda value: getattr(value, "text", ""),
)
def test_each_promise_can_be_broken(promise, problem):
    assert not promise.holds(problem)
