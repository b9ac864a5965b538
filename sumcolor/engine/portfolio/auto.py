"""`auto`: presolve, then an exact special case if one applies, else the general portfolio."""

from __future__ import annotations

import math
from contextlib import suppress

from sumcolor.engine.core.run import OutOfTimeError, Run
from sumcolor.engine.portfolio.parts import Parts
from sumcolor.engine.portfolio.plan import Exact, Shrink, Split, next_step
from sumcolor.engine.portfolio.tidy import tidied
from sumcolor.engine.search import greedy
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.problem import Problem

_MOST_STEPS_SHOWN = 20


def why_not(problem: Problem) -> str | None:
    return None


def estimate_seconds(problem: Problem) -> float:
    return math.inf


def solve(run: Run) -> None:
    _solve(run)
    with run.lock:
        coloring = tidied(run.problem, run.best_coloring)
        if not run.offer(coloring, "closing needless gaps"):
            run.coloring = coloring


def _solve(run: Run) -> None:
    """Calls itself on smaller problems, to a depth that is logarithmic in their size."""
    greedy.solve(run)
    if run.finished:
        return
    step = next_step(run.problem, run.budget.seconds_left)
    run.details["steps"] = [str(step or "run search, the lower bounds and CP-SAT side by side")]
    with suppress(OutOfTimeError):
        if isinstance(step, Shrink):
            _solve_smaller(run, step)
        elif isinstance(step, Split):
            _solve_parts(run, step)
        elif step is None or not _solved_exactly(run, step):
            _solve_generally(run)


def _solve_generally(run: Run) -> None:
    from sumcolor.engine.portfolio.lanes import run_lanes

    run_lanes(run)


def _solved_exactly(run: Run, step: Exact) -> bool:
    """Estimates are rough, so a method that takes far longer leaves some time to the others."""
    if step.after_trial:
        _solve_generally(run.lane(min(max(1.0, step.seconds / 2), 0.1 * run.budget.seconds_left)))
        if run.finished:
            return True
    left = run.budget.seconds_left
    seconds = max(0.8 * left, min(left, 15.0))
    with suppress(OutOfTimeError, NotApplicableError):
        step.method.algorithm.solve(run.lane(seconds))
    if not run.finished:
        run.details["steps"].append(f"{step.method.name} gave up; run the general solvers")
    return run.finished


def _solve_smaller(run: Run, step: Shrink) -> None:
    def report(inner: Run, source: str) -> None:
        if inner.coloring is not None and step.cost_up(inner.best_cost) < run.best_cost:
            run.offer(step.coloring_up(inner.coloring), inner.details["coloring_from"])
        run.raise_bound(step.cost_up(inner.bound), source)
        if run.goal_met:
            inner.budget.cancel()

    inner = run.child(step.smaller)
    inner.epsilon = run.epsilon if step.cost_up(0) == 0 else None
    inner.on_improvement = report
    inner.offer(step.coloring_down(run.best_coloring), run.details["coloring_from"])
    _solve(inner)
    _note_steps(run, [inner])


def _solve_parts(run: Run, step: Split) -> None:
    parts = Parts(run, step.parts)
    # Time that the last parts leave over goes to those that were cut short.
    while (unsolved := parts.unsolved()) and not run.finished:
        for index, part in enumerate(unsolved):
            if not run.finished and not parts.is_solved(part):
                part.budget = run.budget.part(_share(unsolved[index:]) * run.budget.seconds_left)
                _solve(part)
        parts.report()
    _note_steps(run, parts.runs)


def _share(waiting: list[Run]) -> float:
    """The first part's share of the time: by size, but not so little that nothing can start."""
    sizes = [part.problem.job_count for part in waiting]
    return max(sizes[0] / sum(sizes), 0.25 / len(sizes))


def _note_steps(run: Run, inner_runs: list[Run]) -> None:
    steps = (step for inner in reversed(inner_runs) for step in inner.details.get("steps", []))
    run.details["steps"] += list(dict.fromkeys(steps))[:_MOST_STEPS_SHOWN]
