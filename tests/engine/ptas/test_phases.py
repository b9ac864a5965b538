"""What the papers claim of each phase, on graphs with hubs and widely spread demands.

A claim takes the states before and after its phase. Each is also shown to fail if the phase
is skipped, on the conflicts or the colors and not merely because no job was touched.
"""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.ptas import phases, tree, treewidth
from sumcolor.engine.ptas.classes import Classes, Kind
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring
from sumcolor.engine.ptas.zones import Layers
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import ints
from tests.engine.ptas.support import conflicts, fewer, new_round, on_edges
from tests.oracle import proper_cost

TREE_PRECISION, K_TREE_PRECISION = Fraction(1, 4), Fraction(1, 2)


def hub_tree(rng):
    """A hub with more than F = 6/ε³ children in one class, and a few of far smaller demand."""
    usual = rng.randrange(10**10, 10**11)
    demands = [usual] * 390 + [rng.randint(1, 9) for _ in range(4)] + [usual * 3, usual // 3]
    edges = [(0, child) for child in range(1, len(demands) + 1)]
    for child in [*rng.sample(range(20, 391), 25), *range(391, 397)]:
        for demand in (usual * 500, rng.randint(1, 10 ** rng.randint(1, 12))):
            edges.append((child, len(edges) + 1))
            demands.append(demand)
    problem = on_edges(edges, demands)
    attempt = new_round(problem, precision=TREE_PRECISION, frequent=384, gap=80)
    return problem, tree.towards_roots(problem), attempt, 3


def hub_3_tree(rng):
    """Spokes joined to two hubs, some also to a neighbour of both, and some with children."""
    usual = rng.randrange(10**6, 10**7)
    edges, demands, order = [(0, 1)], [usual * 9], []
    for spoke in range(2, 322, 4):
        both = usual if spoke < 260 else usual * 10 ** (spoke % 3 + 1)
        edges += [(spoke, 0), (spoke, 1)]
        demands += [both if spoke > 10 else rng.randint(1, 9), both]
        if spoke % 5 == 0:
            edges += [(spoke, spoke + 1), (spoke + 1, 0)]
            demands += [usual * rng.randint(100, 900), usual]
        elif spoke % 5 < 3:
            edges += [(spoke + 2, spoke), (spoke + 3, spoke)]
            demands += [usual * rng.randint(100, 900), rng.randint(1, 10 ** rng.randint(1, 9))]
        order += [spoke + 3, spoke + 2, spoke, spoke + 1]
    problem = on_edges(edges, demands)
    order = [vertex for vertex in [*order, 0, 1] if vertex < problem.vertex_count]
    attempt = new_round(problem, precision=K_TREE_PRECISION, frequent=3, gap=22)
    return problem, Orientation.along(problem, ints(order), 3), attempt, 0


@dataclass(eq=False)
class State:
    classes: Classes
    draft: ZonedColoring

    def after(self, phase):
        draft = self.draft.copy()
        draft.touched.clear()
        phase(draft, self.classes)
        return State(self.classes, draft)

    def of_kind(self, kind):
        return {job for job, own in enumerate(self.classes.kinds.tolist()) if own == kind}

    def by_head(self, jobs):
        groups = defaultdict(list)
        for job in jobs:
            groups[int(self.classes.orientation.heads[job])].append(job)
        return groups.items()

    @cached_property
    def colors(self):
        return self.draft.colors()

    @cached_property
    def counts(self):
        return [sum(high - low + 1 for low, high in colors) for colors in self.colors]

    @cached_property
    def finish(self):
        """Nominal finish times, which leave out the factor of the augmentation."""
        finish = [max((high for _, high in ranks), default=0) for ranks in self.draft.main]
        for job, _, (_, rank) in self.draft.extra:
            finish[job] = max(finish[job], 2 * rank / self.classes.layers.precision)
        return finish

    @cached_property
    def conflicts(self):
        """The pairs of each of Planar's four types, with an edge that leaves the vertex first."""
        kinds, tails = self.classes.kinds, self.classes.orientation.tails
        found = defaultdict(list)
        for vertex, *pair in conflicts(self.classes.original.edges, self.colors):
            one, other = sorted(pair, key=lambda job: (tails[job] != vertex, -kinds[job]))
            if Kind.SMALL in kinds[pair]:
                found[1].append((one, other))
                continue
            assert (tails[one], kinds[one]) == (vertex, Kind.FREQUENT)
            number = 4 if tails[other] != vertex else 2 if kinds[other] == Kind.FREQUENT else 3
            found[number].append((one, other))
        return dict(found)

    def new_zones(self, before):
        """The purposes of the extra colors added since. Each is in the zone of its head's color."""
        names = {number: name for name, number in self.draft.opened.items()}
        orientation, purposes = self.classes.orientation, set()
        for job, zone, _ in self.draft.extra[len(before.draft.extra) :]:
            assert names[zone][1] == orientation.vertex_colors[orientation.heads[job]]
            purposes.add(names[zone][0])
        return purposes

    def floor(self, job):
        classes = self.classes
        return 2 * classes.orientation.outdegree * classes.demands[job] / classes.layers.precision


def shortest_first(demands):
    return sum(accumulate(sorted(demands)))


def small_edges_are_cheap_and_free_of_conflicts(before, after):
    assert 1 not in after.conflicts
    assert 1 in before.conflicts
    assert after.draft.touched == after.of_kind(Kind.SMALL)
    assert not any(after.draft.main[job] for job in after.draft.touched)
    assert after.new_zones(before) == {"small"}
    assert after.counts == after.classes.demands
    precision, heads = after.classes.layers.precision, after.classes.orientation.heads
    for head, jobs in after.by_head(after.draft.touched):
        largest = int(after.classes.rounded[heads == head].max())
        assert sum(after.finish[job] for job in jobs) <= precision * largest


def frequent_edges_are_shifted_above_their_floor(before, after):
    frequent = after.of_kind(Kind.FREQUENT)
    assert all(after.draft.main[job][0][0] > after.floor(job) for job in frequent)
    assert after.draft.touched == frequent
    assert after.new_zones(before) == set()
    assert set(after.conflicts) == {4}
    for job in frequent:
        assert abs(after.counts[job] - (1 - 2 * TREE_PRECISION / 5) * before.counts[job]) < 1
    cost_before, cost = (sum(state.finish[job] for job in frequent) for state in (before, after))
    assert cost <= (1 + TREE_PRECISION) * cost_before


def frequent_edges_are_completed_for_free(before, after):
    assert after.counts == after.classes.demands
    assert after.draft.touched == after.of_kind(Kind.FREQUENT)
    assert after.new_zones(before) == {"completed"}
    assert set(after.conflicts) == {4}
    assert after.finish == before.finish


def frequent_edges_no_longer_meet(before, after):
    assert set(after.conflicts) == {3, 4}
    frequent = after.of_kind(Kind.FREQUENT)
    assert after.draft.touched <= frequent
    assert after.new_zones(before) <= {"marked"}
    assert after.counts == after.classes.demands
    marked = {job for job in frequent if not after.draft.main[job]}
    assert len(marked) < len(frequent) / 3
    allowed = sum(before.finish[job] for job in frequent)
    for _, jobs in after.by_head(marked):
        allowed += 2 / K_TREE_PRECISION * shortest_first(after.counts[job] for job in jobs)
    assert sum(after.finish[job] for job in frequent) <= allowed


def large_edges_pay_only_for_what_they_lost(before, after):
    assert set(after.conflicts) == {4}
    assert after.draft.touched == {large for _, large in before.conflicts[3]}
    assert after.new_zones(before) == {"repaired"}
    assert after.counts == after.classes.demands
    lost = Counter()
    for frequent, large in before.conflicts[3]:
        lost[large] += before.counts[frequent]
    for _, jobs in after.by_head(lost):
        for job in jobs:
            earlier = sum(
                lost[other] for other in jobs if before.finish[other] <= before.finish[job]
            )
            assert after.finish[job] <= max(before.finish[job], 2 * earlier / K_TREE_PRECISION)


def conflicts_lie_above_the_floor(before, after):
    assert all(after.draft.main[job][0][0] > after.floor(job) for job, _ in after.conflicts[4])
    assert set(after.conflicts) == {4}
    assert after.draft.touched <= {frequent for frequent, _ in before.conflicts[4]}
    assert {"low"} <= after.new_zones(before) <= {"low", "lifted"}
    assert after.counts == after.classes.demands
    low = {job for job in after.draft.touched if not after.draft.main[job]}
    assert all(after.finish[job] == f for job, f in enumerate(before.finish) if job not in low)
    for _, jobs in after.by_head(low):
        demands = [after.counts[job] for job in jobs]
        assert max(Counter(demands).values()) <= 4 * 3 / K_TREE_PRECISION**2
        cost = sum(after.finish[job] for job in jobs)
        assert cost <= 2 / K_TREE_PRECISION * shortest_first(demands)


def no_conflict_is_left_and_no_edge_is_later(before, after):
    assert after.conflicts == {}
    assert after.draft.touched == {entering for _, entering in before.conflicts[4]}
    assert after.new_zones(before) == {"resolved"}
    assert after.counts == after.classes.demands
    assert all(new <= old for new, old in zip(after.finish, before.finish, strict=True))


def reorder(draft, classes):
    treewidth.reorder_frequent_edges(draft, classes, random.Random(0))


STEPS = {
    hub_tree: [
        (phases.move_small_edges, small_edges_are_cheap_and_free_of_conflicts),
        (tree.shift_frequent_edges, frequent_edges_are_shifted_above_their_floor),
        (tree.complete_frequent_edges, frequent_edges_are_completed_for_free),
        (phases.resolve_conflicts, no_conflict_is_left_and_no_edge_is_later),
    ],
    hub_3_tree: [
        (phases.move_small_edges, small_edges_are_cheap_and_free_of_conflicts),
        (reorder, frequent_edges_no_longer_meet),
        (treewidth.repair_large_edges, large_edges_pay_only_for_what_they_lost),
        (treewidth.lift_frequent_edges, conflicts_lie_above_the_floor),
        (phases.resolve_conflicts, no_conflict_is_left_and_no_edge_is_later),
    ],
}
each_step = pytest.mark.parametrize(
    ("family", "step"),
    [
        pytest.param(family, step, id=f"{family.__name__}-{phase.__name__}")
        for family, steps in STEPS.items()
        for step, (phase, _) in enumerate(steps)
    ],
)
seeds = st.integers(0, 199)


@lru_cache(maxsize=8)
def history(family, seed):
    """The round, and the state after the split and after each later phase."""
    problem, orientation, attempt, hub = family(random.Random(seed))
    classes = phases.round_and_classify(problem, orientation, attempt, hub)
    states = [State(classes, phases.split_and_color(classes, attempt)[0])]
    for phase, _ in STEPS[family]:
        states.append(states[-1].after(phase))
    return attempt, states


@each_step
@fewer(0.05)
@given(seeds)
def test_each_phase_does_what_is_claimed(family, step, seed):
    before, after = history(family, seed)[1][step : step + 2]
    assert after.draft.touched
    STEPS[family][step][1](before, after)


@each_step
def test_each_claim_fails_if_its_phase_is_skipped(family, step):
    before, after = history(family, 0)[1][step : step + 2]
    skipped = before.after(lambda draft, classes: None)
    skipped.draft.touched.update(after.draft.touched)
    with pytest.raises(AssertionError):
        STEPS[family][step][1](before, skipped)


@pytest.mark.parametrize("family", STEPS)
@fewer(0.05)
@given(seeds)
def test_rounding_and_splitting_leave_properly_colored_pieces_of_bounded_degree(family, seed):
    attempt, (state, *_) = history(family, seed)
    classes, thresholds = state.classes, attempt.thresholds
    given_demands = classes.original.demands.tolist()
    assert attempt.phases[0].jobs == (classes.rounded != given_demands).sum() > 0
    for rounded, demand in zip(classes.demands, given_demands, strict=True):
        assert demand <= rounded <= (1 + thresholds.precision) * demand
    assert all(map(state.of_kind, Kind))
    edges = classes.split_problem().edges
    degrees = Counter(edges.ravel().tolist())
    core = [job for job, ends in enumerate(edges.tolist()) if min(map(degrees.get, ends)) > 1]
    assert set(core) <= state.of_kind(Kind.LARGE)
    assert max(Counter(edges[core].ravel().tolist()).values(), default=0) < 10 < degrees[0]
    assert state.counts == classes.demands
    assert not conflicts(edges, state.colors)
    assert state.conflicts


@pytest.mark.parametrize("family", STEPS)
@pytest.mark.parametrize("repack", [True, False])
def test_the_final_pass_is_proper_and_cheaper(family, repack):
    state = history(family, 0)[1][-1]
    problem = state.classes.original
    coloring = phases.repack(state.draft, problem, repack)
    assert proper_cost(problem, coloring) < sum(state.draft.finish_times())


def test_repacking_is_dropped_where_it_would_cost_more():
    # First-fit moves the third edge to color 1, which delays both parallel edges.
    problem = on_edges([(0, 1), (1, 2), (3, 4), (2, 3), (2, 3)], [1, 1, 1, 2, 1])
    draft = ZonedColoring(
        Layers(Fraction(1)), [[(1, 1)], [(2, 2)], [(2, 2)], [(1, 1), (3, 3)], [(4, 4)]]
    )
    assert proper_cost(problem, first_fit(problem, range(5))) == 13
    assert proper_cost(problem, phases.repack(draft, problem, True)) == 12


def hand_made(edges, kinds, main):
    """A state with ε = 1 in which vertices are eliminated in the order of their numbers."""
    problem = on_edges(edges, [sum(high - low + 1 for low, high in ranks) for ranks in main])
    orientation = Orientation.along(problem, ints(range(problem.vertex_count)), None)
    classes = Classes(problem, orientation, Layers(Fraction(1)), problem.demands, ints(kinds))
    return State(classes, ZonedColoring(classes.layers, main))


def test_a_late_frequent_edge_is_lifted_for_free():
    before = hand_made(
        [(0, 1), (1, 2)], [Kind.LARGE, Kind.FREQUENT], [[(1, 50)], [(3, 4), (40, 41)]]
    )
    after = before.after(treewidth.lift_frequent_edges)
    assert after.draft.main[1] == [(40, 41)]
    assert after.new_zones(before) == {"lifted"}
    assert (after.finish, after.counts) == (before.finish, before.counts)


def test_two_frequent_edges_out_of_one_vertex_get_different_replacements():
    # Planar gives both "the first x(e) colors" of the same zone.
    kinds = [Kind.LARGE, Kind.LARGE, Kind.FREQUENT, Kind.FREQUENT]
    main = [[(5, 5)], [(6, 6)], [(5, 5)], [(6, 6)]]
    before = hand_made([(0, 2), (1, 2), (2, 3), (2, 4)], kinds, main)
    no_conflict_is_left_and_no_edge_is_later(before, before.after(phases.resolve_conflicts))


def spokes(count):
    """Two hubs that take their frequent edges in the same order, so that every pair conflicts."""
    edges = [(spoke, hub) for spoke in range(count) for hub in (count, count + 1)]
    main = [[(spoke + 1, spoke + 1)] for spoke, _ in edges]
    return hand_made(edges, [Kind.FREQUENT] * len(edges), main)


def test_few_edges_are_marked_on_average():
    state, marked = spokes(30), 0
    for seed in range(60):
        draft = state.draft.copy()
        treewidth.reorder_frequent_edges(draft, state.classes, random.Random(seed))
        marked += len(draft.extra)
    assert 0 < marked / (60 * 60) <= 2 / 30


def test_an_unlucky_draw_is_made_again(monkeypatch):
    state, shuffle, calls = spokes(60), random.Random.shuffle, []

    def idle_at_first(rng, turns):
        calls.append(turns)
        if len(calls) > 2:
            shuffle(rng, turns)

    monkeypatch.setattr(random.Random, "shuffle", idle_at_first)
    attempt = new_round(state.classes.original, frequent=59)
    attempt.log("split and color pieces", 120, sum(state.finish))
    drawn = treewidth.draw_until_cheap(state.draft, state.classes, attempt)
    assert len(calls) == 4
    assert len(attempt.phases) == 3
    assert drawn.nominal_cost() <= Fraction(7, 5) * sum(state.finish)
