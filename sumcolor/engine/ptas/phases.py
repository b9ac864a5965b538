"""The phases that the schemes for trees and for partial k-trees share.

An edge that moves to an extra zone uses the zone of its head's color. Edges into different
vertices of one color never meet, so conflicts only ever lie in the main zone.
"""

from __future__ import annotations

import math

import numpy as np

from sumcolor.engine.ptas.classes import Classes, Kind, all_large, classify, round_demands
from sumcolor.engine.ptas.intervals import common, union
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.pieces import color_pieces
from sumcolor.engine.ptas.rounds import Round
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring, ZoneName
from sumcolor.engine.ptas.zones import Layers
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem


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
    attempt.claim("rounding raises a demand by at most 1 + ε", classes.growth, 1 + layers.precision)
    return classes


def split_and_color(classes: Classes, attempt: Round) -> tuple[ZonedColoring, int]:
    """Color the pieces, each on its own. Also returns the lower bound that they prove.

    Splitting only removes conflicts, so it cannot raise the optimum.
    """
    epsilon = attempt.epsilon / 2 if len(classes.split_jobs) else attempt.epsilon
    main, bound = color_pieces(classes.split_problem(), classes.orientation.rank, attempt, epsilon)
    draft = ZonedColoring(classes.layers, main)
    attempt.log("split and color pieces", len(main), sum(draft.finish_times()))
    return draft, math.ceil(bound / classes.optimum_growth())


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


def repack(draft: ZonedColoring, problem: Problem, attempt: Round) -> Coloring:
    """Close the colors that zones and rounding left unused. The cost never rises.

    In the order in which they finish, the edges take the lowest colors still free. That can
    cost more, and then only the colors that no edge uses are taken out.
    """
    finish = draft.finish_times()
    coloring = None
    if attempt.options.repack:
        coloring = first_fit(problem, sorted(range(len(finish)), key=finish.__getitem__))
    if coloring is None or problem.cost(coloring) > sum(finish):
        coloring = draft.coloring(problem.demands)
    cost = problem.cost(coloring)
    moved = sum(old != new for old, new in zip(finish, coloring.finish_times.tolist(), strict=True))
    attempt.log("close unused colors", moved, cost)
    attempt.claim("closing unused colors does not raise the cost", cost, sum(finish))
    return coloring


def log_phase(name: str, draft: ZonedColoring, attempt: Round) -> None:
    """Record the jobs that the draft changed since the last phase, and its cost now."""
    cost = sum(draft.finish_times()) if draft.touched else attempt.phases[-1].cost
    attempt.log(name, len(draft.touched), cost)
    draft.touched.clear()


def finish_with_conflicts_resolved(
    draft: ZonedColoring, classes: Classes, attempt: Round
) -> Coloring:
    """The last phase of both schemes, and the final pass."""
    before = draft.nominal_cost()
    resolve_conflicts(draft, classes)
    log_phase("resolve conflicts", draft, attempt)
    attempt.claim("resolving conflicts delays no edge", draft.nominal_cost(), before)
    return repack(draft, classes.original, attempt)


def zone_of(purpose: str, head: int, classes: Classes) -> ZoneName:
    return purpose, classes.orientation.vertex_colors[head]


def floor(job: int, classes: Classes) -> int:
    """2k·x(e)/ε: the rank above which a frequent edge's conflicts can be resolved for free.

    The factor k, which Planar leaves out, is for the other frequent edges out of its tail.
    """
    up, down = classes.layers.precision.as_integer_ratio()
    return 2 * classes.orientation.outdegree * classes.demands[job] * down // up


def conflicting_below(draft: ZonedColoring, classes: Classes) -> set[int]:
    """The frequent edges that share a color with an edge into their tail."""
    entering = dict(classes.entering(Kind.LARGE, Kind.FREQUENT))
    found: set[int] = set()
    for tail, frequent in classes.leaving(Kind.FREQUENT):
        if tail in entering:
            below = union(draft.main[job] for job in entering[tail])
            found.update(job for job in frequent if common(draft.main[job], below))
    return found
