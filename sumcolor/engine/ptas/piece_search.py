"""The pieces that the dynamic program leaves: other methods color them, and prove the ratio."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from sumcolor.engine import gate
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.ptas.intervals import Colors
from sumcolor.engine.ptas.rounds import Round
from sumcolor.model.problem import Problem

# A coarse round orders so few edges exactly, for so much work. The last round has no such limit.
_MOST_ORDERED, _WORK_TO_ORDER = 30, 0.2
# The phases that follow need a little of the work.
_SHARE = 0.95


@dataclass(frozen=True)
class ColoredPieces:
    """`allowed` is the most that the solvers' proved ratios let the colors cost."""

    colors: list[Colors]
    bound: int
    allowed: Fraction | int


def search_pieces(
    problem: Problem, attempt: Round, epsilon: Fraction, is_whole: bool
) -> ColoredPieces:
    """If the pieces are the whole graph, their bounds and certificates are the instance's own."""
    whole = attempt.task
    weight = int(whole.problem.weights[0]) if is_whole else 0
    work = _SHARE * whole.budget.work_left
    task = whole.subtask(whole.problem if weight else problem, work, Goal(epsilon))
    best = task.incumbent
    if weight:
        best.listener = lambda _: whole.incumbent.take_bounds(best)
    solver, rounds = "weight-split", 300 if attempt.is_last else 30
    gate.attempt(solver, task.within(task.budget.share(0.3)), rounds=rounds)
    for quick in ("greedy", "shortest-first"):
        if not task.goal_met:
            gate.run(quick, task)
    if best.coloring is None:
        raise OutOfTimeError
    if attempt.is_last and not task.finished:
        solver = "auto"
        gate.attempt(solver, task)
    elif problem.job_count <= _MOST_ORDERED and not task.finished:
        solver = "finish-order"
        gate.attempt("order-tree", task.within(task.budget.part(_WORK_TO_ORDER)))
    if weight and whole.budget.expired:  # no phase will run, and none has anything to do
        whole.incumbent.offer(best.coloring, best.coloring_from or solver)
    attempt.piece_solvers[solver] += problem.job_count
    # Shortest-first alone is within twice its bound.
    ratio = 1 + epsilon if task.goal_met else max(1 + epsilon, Fraction(2))
    unit = weight or 1
    return ColoredPieces(list(best.coloring), best.bound // unit, ratio * best.bound / unit)
