"""`ptas-treewidth`: Marx's scheme for the edges of a partial k-tree (Planar, Theorem 3).

After the split, a frequent edge can conflict at its tail with another frequent edge that leaves
it (type 2), with a large edge that leaves it (type 3), and with an edge that enters it (type 4).
"""

from __future__ import annotations

import os
import random
from dataclasses import replace
from functools import partial
from itertools import combinations, groupby
from typing import Any

from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas import lemmas, phases
from sumcolor.engine.ptas.classes import Classes, Kind
from sumcolor.engine.ptas.intervals import Colors, Supply, common, last, union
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
from sumcolor.engine.structure.treewidth import check_decomposition
from sumcolor.formats.pace_td import read_decomposition
from sumcolor.model.errors import InputError
from sumcolor.model.problem import Problem

# All of them fail with a chance of at most 2^-64.
_MOST_DRAWS = 64


def why_not(problem: Problem) -> str | None:
    return outside_the_schemes(problem)


def solve(task: Task) -> None:
    options = SchemeOptions.from_options(task.parameters.options)
    if "decomposition" in task.parameters.options:
        orientation = _given_orientation(task.problem, task.parameters.options["decomposition"])
    else:
        orientation = Orientation.computed(task.problem, task.budget)
    task.report.details.update(width=orientation.width, outdegree=orientation.outdegree)
    width = max([orientation.outdegree, *(color - 1 for color in orientation.vertex_colors)])
    paper = Thresholds.of_planar_paper(promised_epsilon(task), width)
    refine(task, options, partial(color_partial_k_tree, orientation=orientation), paper)


def color_partial_k_tree(problem: Problem, attempt: Round, orientation: Orientation) -> RoundResult:
    """Phases 1 to 8, once."""
    classes = phases.round_and_classify(problem, orientation, attempt, hub=0)
    attempt.log("classify edges", len(classes.split_jobs), None)
    phases.check_classes("classify edges", classes, attempt, hub=0)
    draft, bound = phases.split_and_color(classes, attempt)
    run = partial(phases.run_phase, classes=classes, attempt=attempt)
    run("move small edges", phases.move_small_edges, lemmas.small_edges, draft)
    draft = draw_until_cheap(draft, classes, attempt)
    run("lift frequent edges", lift_frequent_edges, lemmas.lifted_edges, draft)
    coloring = phases.finish_with_conflicts_resolved(draft, classes, attempt)
    return RoundResult(coloring, bound, was_split=len(classes.split_jobs) > 0)


def draw_until_cheap(draft: ZonedColoring, classes: Classes, attempt: Round) -> ZonedColoring:
    """Phases 5 and 6, again until they add at most twice what is expected of them.

    By Markov's inequality, every other draw or more succeeds.
    """
    rng = random.Random(attempt.task.seed)
    rarity = classes.layers.precision * (attempt.thresholds.frequent + 1)
    allowed = draft.nominal_cost() * (1 + 12 * classes.orientation.outdegree / rarity)
    for _ in range(_MOST_DRAWS):
        classes.budget.check()
        drawn, trial = draft.copy(), replace(attempt, phases=attempt.phases[-1:])
        run = partial(phases.run_phase, draft=drawn, classes=classes, attempt=trial)
        reorder = partial(reorder_frequent_edges, rng=rng)
        run("reorder frequent edges", reorder, lemmas.reordered_edges)
        run("repair large edges", repair_large_edges, lemmas.repaired_edges)
        if (cost := drawn.nominal_cost()) <= allowed:
            break
    attempt.phases.extend(trial.phases[1:])
    attempt.claim(
        "reorder frequent edges",
        "with the repairs, it adds at most twice the expectation",
        cost,
        allowed,
    )
    return drawn


def reorder_frequent_edges(draft: ZonedColoring, classes: Classes, rng: random.Random) -> None:
    """Phase 5: the frequent edges of one class into a vertex take their turns in random order.

    Those that still have a type 2 conflict are marked, and go to an extra zone.
    """
    for _, jobs in classes.entering(Kind.FREQUENT):
        supply = Supply(union(draft.main[job] for job in jobs))
        for demand, alike in groupby(jobs, key=classes.demands.__getitem__):
            turns = list(alike)
            rng.shuffle(turns)
            for job in turns:
                draft.recolor(job, supply.take(demand))
    marked: set[int] = set()
    for _, jobs in classes.leaving(Kind.FREQUENT):
        for one, other in combinations(jobs, 2):
            if common(draft.main[one], draft.main[other]):
                marked.update((one, other))
    for head, jobs in classes.entering(Kind.FREQUENT):
        moves = [(job, draft.main[job]) for job in jobs if job in marked]
        draft.move(phases.zone_of("marked", head, classes), moves)


def repair_large_edges(draft: ZonedColoring, classes: Classes) -> None:
    """Phase 6: a large edge exchanges the colors of its type 3 conflicts for extra ones.

    The edges into a vertex are served in the order in which they finish.
    """
    frequent_colors = {
        tail: union(draft.main[job] for job in jobs)
        for tail, jobs in classes.leaving(Kind.FREQUENT)
    }
    lost: dict[int, Colors] = {
        job: common(draft.main[job], frequent_colors[tail])
        for tail, jobs in classes.leaving(Kind.LARGE)
        if tail in frequent_colors
        for job in jobs
    }
    for head, jobs in classes.entering(Kind.LARGE):
        losers = sorted(filter(lost.get, jobs), key=lambda job: last(draft.main[job]))
        draft.move(phases.zone_of("repaired", head, classes), [(job, lost[job]) for job in losers])


def lift_frequent_edges(draft: ZonedColoring, classes: Classes) -> None:
    """Phase 7: a frequent edge with a type 4 conflict leaves the main zone up to its floor.

    If it finishes late enough, it exchanges those colors at no cost. Else it is low, and goes
    to an extra zone altogether; few edges of a class can be low.
    """
    conflicting = phases.conflicting_below(draft, classes)
    for head, jobs in classes.entering(Kind.FREQUENT):
        low, lifted = [], []
        for job in filter(conflicting.__contains__, jobs):
            ranks, floor = draft.main[job], classes.floor(job)
            if last(ranks) * classes.layers.precision <= 2 * floor:
                low.append((job, ranks))
            else:
                lifted.append((job, common(ranks, [(1, floor)])))
        draft.move(phases.zone_of("low", head, classes), low)
        draft.move(phases.zone_of("lifted", head, classes), lifted)


def _given_orientation(problem: Problem, path: Any) -> Orientation:
    if not isinstance(path, str | os.PathLike):
        raise InputError("expected the path of a PACE .td file", "option decomposition")
    decomposition = read_decomposition(str(path))
    try:
        check_decomposition(decomposition, problem.vertex_count, problem.edges)
    except InputError as error:
        raise error.in_file(str(path)) from None
    return Orientation.of_decomposition(problem, decomposition)
