"""`ptas-tree`: Marx's scheme for the edges of a forest (Trees, Theorem 6.1).

Edges are directed towards the root, so the edges that enter a vertex are its child edges, and
a vertex's color is its parity.
"""

from __future__ import annotations

from functools import partial
from itertools import groupby

from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas import lemmas, phases
from sumcolor.engine.ptas.classes import Classes, Kind
from sumcolor.engine.ptas.intervals import Supply, size, union
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.rounds import (
    Round,
    RoundResult,
    outside_the_schemes,
    promised_epsilon,
    refine,
)
from sumcolor.engine.ptas.thresholds import SchemeOptions, Thresholds
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.problem import Problem

_NO_FOREST = "the graph has a cycle"


def why_not(problem: Problem) -> str | None:
    return outside_the_schemes(problem) or (None if rooted_forest(problem) else _NO_FOREST)


def solve(task: Task) -> None:
    options = SchemeOptions.from_options(task.parameters.options)
    scheme = partial(color_forest, orientation=towards_roots(task.problem))
    refine(task, options, scheme, Thresholds.of_trees_paper(promised_epsilon(task)))


def towards_roots(problem: Problem) -> Orientation:
    forest = rooted_forest(problem)
    assert forest is not None
    return Orientation.along(problem, forest.order[::-1], width=1)


def color_forest(problem: Problem, attempt: Round, orientation: Orientation) -> RoundResult:
    """Phases 1 to 6, once."""
    classes = phases.round_and_classify(problem, orientation, attempt, attempt.thresholds.hub)
    phases.check_classes("split and color pieces", classes, attempt, attempt.thresholds.hub)
    draft, bound = phases.split_and_color(classes, attempt)
    for name, phase, lemma in (
        ("move small edges", phases.move_small_edges, lemmas.small_edges),
        ("shift frequent edges", shift_frequent_edges, lemmas.shifted_edges),
        ("complete frequent edges", complete_frequent_edges, lemmas.completed_edges),
    ):
        phases.run_phase(name, phase, lemma, draft, classes, attempt)
    coloring = phases.finish_with_conflicts_resolved(draft, classes, attempt)
    return RoundResult(coloring, bound, was_split=len(classes.split_jobs) > 0)


def shift_frequent_edges(draft: ZonedColoring, classes: Classes) -> None:
    """Phase 4: the frequent child edges of a vertex share out their colors again, shortest first.

    Each gets only colors above 2x/ε, and only 1 − 2ε/5 of its demand x; at coarse thresholds
    the colors can run out sooner. A vertex none of whose frequent edges conflicts is left alone.
    """
    conflicting = phases.conflicting_below(draft, classes)
    up, down = (2 * classes.layers.precision / 5).as_integer_ratio()
    for _, jobs in classes.entering(Kind.FREQUENT):
        if conflicting.isdisjoint(jobs):
            continue
        supply = Supply(union(draft.main[job] for job in jobs))
        for demand, alike in groupby(jobs, key=classes.demands.__getitem__):
            for earlier, job in enumerate(alike):
                # Rounding the running total keeps inequalities (8) and (9).
                held_back = (earlier + 1) * demand * up // down - earlier * demand * up // down
                draft.recolor(job, supply.take(demand - held_back, classes.floor(job)))


def complete_frequent_edges(draft: ZonedColoring, classes: Classes) -> None:
    """Phase 5: what a frequent edge lacks comes from an extra zone, shortest edge first."""
    for head, jobs in classes.entering(Kind.FREQUENT):
        lacking = ((job, classes.demands[job] - size(draft.main[job])) for job in jobs)
        draft.fill(phases.zone_of("completed", head, classes), lacking)
