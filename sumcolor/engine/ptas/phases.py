"""The phases that the schemes for trees and for partial k-trees share.

An edge that moves to an extra zone uses the zone of its head's color. Edges into different
vertices of one color never meet, so conflicts only ever lie in the main zone.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from sumcolor.engine.ptas import lemmas
from sumcolor.engine.ptas.classes import Classes, Kind, all_large, classify, round_demands
from sumcolor.engine.ptas.intervals import common, union
from sumcolor.engine.ptas.lemmas import Lemma, Step
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.pieces import color_pieces
from sumcolor.engine.ptas.rounds import Round
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring, ZoneName
from sumcolor.engine.ptas.zones import Layers
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

Phase = Callable[[ZonedColoring, Classes], None]


def round_and_classify(
    problem: Problem, orientation: Orientation, attempt: Round, hub: int
) -> Classes:
    """Rounding only serves to sort out small and frequent edges: without any, it is undone."""
    thresholds = attempt.thresholds
    layers = Layers(thresholds.precision)
    rounded, kinds = problem.demands, np.full_like(problem.demands, Kind.LARGE)
    if not all_large(problem, thresholds):
        raised, demand_classes = round_demands(problem.demands, layers)
        kinds = classify(orientation.heads, demand_classes, thresholds, hub)
        if (kinds != Kind.LARGE).any():
            rounded = raised
    classes = Classes(problem, orientation, layers, rounded, kinds, attempt.task.budget)
    attempt.log("round demands", int((rounded != problem.demands).sum()), None)
    attempt.claim(
        "round demands", "no demand grows by more than 1 + ε", classes.growth, 1 + layers.precision
    )
    return classes


def check_classes(name: str, classes: Classes, attempt: Round, hub: int) -> None:
    """Splitting pays only if it leaves few large edges, and is cheap only for crowded classes."""
    if not attempt.is_checked:
        return
    thresholds, demands = attempt.thresholds, classes.demands
    large = max((len(jobs) for _, jobs in classes.entering(Kind.LARGE)), default=0)
    most = max(hub - 1, thresholds.frequent * thresholds.gap)
    attempt.claim(name, "at most F × gap large edges enter a hub", large, most)
    crowds = (Counter(demands[job] for job in jobs) for _, jobs in classes.entering(Kind.FREQUENT))
    if fewest := min((min(crowd.values()) for crowd in crowds), default=0):
        attempt.claim(
            name, "a frequent class has more than F edges", thresholds.frequent + 1, fewest
        )


def split_and_color(classes: Classes, attempt: Round) -> tuple[ZonedColoring, int]:
    """Color the pieces, each on its own. Also returns the lower bound that they prove.

    Splitting only removes conflicts, so it cannot raise the optimum.
    """
    name, splits = "split and color pieces", len(classes.split_jobs) > 0
    epsilon = attempt.epsilon / 2 if splits else attempt.epsilon
    is_whole = attempt.is_whole and not splits and classes.growth == 1
    pieces = color_pieces(
        classes.split_problem(), classes.orientation.rank, attempt, epsilon, is_whole
    )
    draft = ZonedColoring(classes.layers, pieces.colors)
    cost = sum(draft.finish_times())
    attempt.claim(
        name, "the pieces cost at most their solvers' ratio × their bound", cost, pieces.allowed
    )
    if attempt.starts_late:
        wait = math.ceil(
            2 * classes.floor(int(classes.rounded.argmax())) / classes.layers.precision
        )
        draft.main = [[(low + wait, high + wait) for low, high in runs] for runs in draft.main]
    attempt.log(name, len(draft.main), sum(draft.finish_times()))
    return draft, math.ceil(pieces.bound / classes.optimum_growth())


def move_small_edges(draft: ZonedColoring, classes: Classes) -> None:
    """The small edges into a vertex go to an extra zone, shortest first."""
    for head, jobs in classes.entering(Kind.SMALL):
        draft.move(zone_of("small", head, classes), [(job, draft.main[job]) for job in jobs])


def resolve_conflicts(draft: ZonedColoring, classes: Classes) -> None:
    """The edges into a frequent edge's tail give up the colors that they share with it.

    Those colors are above the frequent edge's `floor`, and their replacements are not.
    """
    entering = dict(classes.entering(Kind.LARGE, Kind.FREQUENT))
    for tail, frequent in classes.leaving(Kind.FREQUENT):
        moves = [
            (job, shared)
            for leaving in frequent
            for job in entering.get(tail, ())
            if (shared := common(draft.main[job], draft.main[leaving]))
        ]
        draft.move(zone_of("resolved", tail, classes), moves)


def repack(draft: ZonedColoring, problem: Problem, by_first_fit: bool) -> Coloring:
    """Close the colors that zones and rounding left unused. The cost never rises.

    In the order in which they finish, the edges take the lowest colors still free. That can
    cost more, and then only the colors that no edge uses are taken out.
    """
    finish = draft.finish_times()
    if by_first_fit:
        coloring = first_fit(problem, sorted(range(len(finish)), key=finish.__getitem__))
        if problem.cost(coloring) <= sum(finish):
            return coloring
    return draft.coloring(problem.demands)


def run_phase(
    name: str, phase: Phase, lemma: Lemma, draft: ZonedColoring, classes: Classes, attempt: Round
) -> None:
    """Change the draft, and hold the change to the loss that the lemma allows."""
    before = draft.copy() if attempt.is_checked else None
    phase(draft, classes)
    if before is not None and draft.touched:
        step, finish = Step(classes, before, draft), draft.nominal_finish_times()
        allowances = list(lemma(step))
        others = set(range(len(finish))).difference(*(jobs for jobs, _ in allowances))
        for claim, groups in (
            ("the edges that it moves cost no more than its lemma allows", allowances),
            ("it delays no other edge", [([job], step.finish[job]) for job in sorted(others)]),
        ):
            if costs := [(sum(finish[job] for job in jobs), most) for jobs, most in groups if jobs]:
                attempt.claim(name, claim, *max(costs, key=lambda pair: pair[0] - pair[1]))
    log_phase(name, draft, attempt)


def log_phase(name: str, draft: ZonedColoring, attempt: Round) -> None:
    """Record the jobs that the draft changed since the last phase, and its cost now."""
    cost = sum(draft.finish_times()) if draft.touched else attempt.phases[-1].cost
    attempt.log(name, len(draft.touched), cost)
    draft.touched.clear()


def finish_with_conflicts_resolved(
    draft: ZonedColoring, classes: Classes, attempt: Round
) -> Coloring:
    """The last phase of both schemes, and the final pass."""
    run_phase("resolve conflicts", resolve_conflicts, lemmas.no_delay, draft, classes, attempt)
    return close_unused_colors(draft, classes.original, attempt)


def close_unused_colors(draft: ZonedColoring, problem: Problem, attempt: Round) -> Coloring:
    name, finish = "close unused colors", draft.finish_times()
    if attempt.is_checked:
        most = (1 + draft.layers.precision * len(draft.opened)) * draft.nominal_cost()
        attempt.claim(
            name, "before it, the zones add a factor of at most 1 + εℓ", sum(finish), most
        )
    coloring = repack(draft, problem, attempt.options.repack)
    cost = problem.cost(coloring)
    moved = sum(old != new for old, new in zip(finish, coloring.finish_times.tolist(), strict=True))
    attempt.log(name, moved, cost)
    attempt.claim(name, "it does not raise the cost", cost, sum(finish))
    return coloring


def zone_of(purpose: str, head: int, classes: Classes) -> ZoneName:
    return purpose, classes.orientation.vertex_colors[head]


def conflicting_below(draft: ZonedColoring, classes: Classes) -> set[int]:
    """The frequent edges that share a color with an edge into their tail."""
    entering = dict(classes.entering(Kind.LARGE, Kind.FREQUENT))
    found: set[int] = set()
    for tail, frequent in classes.leaving(Kind.FREQUENT):
        if tail in entering:
            below = union(draft.main[job] for job in entering[tail])
            found.update(job for job in frequent if common(draft.main[job], below))
    return found
