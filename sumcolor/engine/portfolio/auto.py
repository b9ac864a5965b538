"""`auto`: presolve, then an exact special case if one applies, else the general solvers."""

from __future__ import annotations

from bisect import bisect_right

from sumcolor.engine import gate
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.portfolio.parts import Parts
from sumcolor.engine.portfolio.plan import GENERAL_SOLVERS, Exact, next_step
from sumcolor.engine.portfolio.scheduler import solve_generally, take_turns
from sumcolor.engine.presolve.steps import Shrink, Split

_MOST_STEPS_SHOWN = 20


def solve(task: Task) -> None:
    _solve(task)
    if task.incumbent.coloring is not None:
        gate.always("tidy", task)


def _solve(task: Task) -> None:
    """Calls itself on smaller problems, to a depth that is logarithmic in their size."""
    gate.always("greedy", task)
    if not task.goal.proof:
        gate.attempt("tiny", task)
    if task.incumbent.coloring is None:
        gate.attempt("overload", task.within(task.budget.share(tuning.COUNTING_SHARE)))
    if task.finished:
        return
    step = next_step(task.problem, task.budget.work_left, task.parameters.switched_off)
    is_quick = isinstance(step, Exact) and step.work <= tuning.QUICK_METHOD
    if task.goal.threshold is not None and not (is_quick or isinstance(step, Shrink)):
        take_turns(task, tuning.DECIDING)
        if task.finished:
            return
    task.report.steps[:] = [str(step or GENERAL_SOLVERS)]
    if isinstance(step, Shrink):
        _solve_smaller(task, step)
        if not (step.keeps_optimum or task.finished):
            task.report.steps.append("settle the last digits with CP-SAT")
            take_turns(task, tuning.LAST_DIGITS)
    elif isinstance(step, Split):
        _solve_parts(task, step)
    elif step is None or not _solved_exactly(task, step):
        solve_generally(task)


def _solved_exactly(task: Task, step: Exact) -> bool:
    if step.after_trial:
        trial = task.budget.share(tuning.TRIAL_SHARE, max(tuning.LEAST_TRIAL, step.work / 2))
        solve_generally(task.within(trial))
    work = max(tuning.METHOD_SHARE * task.budget.work_left, tuning.LEAST_FOR_METHOD)
    gate.attempt(step.method, task.within(task.budget.part(work)))
    if not task.finished:
        task.report.steps.append(f"{step.method.name} gave up; run the general solvers")
    return task.finished


def _solve_smaller(task: Task, step: Shrink) -> None:
    inner = task.subtask(step.smaller, goal=_goal_below(task.goal, step))
    inner = inner.within(inner.budget.until(lambda: task.goal_met))
    whole, small = task.incumbent, inner.incumbent

    def report(_: str) -> None:
        if small.cost is not None and (whole.cost is None or step.cost_up(small.cost) < whole.cost):
            whole.offer(step.coloring_up(small.known_coloring), small.coloring_from or "")
        whole.take_bounds(small, step.cost_up, step.certificate_up)

    small.listener = report
    if whole.coloring is not None:
        small.offer(step.coloring_down(whole.coloring), whole.coloring_from or "")
    _solve(inner)
    _note_steps(task, [inner])


def _goal_below(goal: Goal, step: Shrink) -> Goal:
    if goal.threshold is None:
        return Goal(goal.epsilon if step.cost_up(0) == 0 else None)
    if goal.threshold >= 2**62:  # past what a range can search; the whole still ends the part
        return Goal()
    costs = range(max(goal.threshold, 0) + 1)
    return Goal(threshold=bisect_right(costs, goal.threshold, key=step.cost_up) - 1)


def _solve_parts(task: Task, step: Split) -> None:
    parts = Parts(task, step)
    # Work that the last parts leave over goes to those that were cut short.
    while (unsolved := parts.unsolved()) and not task.finished:
        cut_short = False
        for index, part in enumerate(unsolved):
            if not task.finished and not parts.is_solved(part):
                share = task.budget.share(_share(unsolved[index:]))
                _solve(parts.within(part, share))
                cut_short |= share.expired
        parts.report()
        if not cut_short:
            break
    _note_steps(task, parts.tasks)


def _share(waiting: list[Task]) -> float:
    """The first part's share of the work, by its size."""
    sizes = [part.problem.job_count for part in waiting]
    return max(sizes[0] / sum(sizes), tuning.LEAST_PART_SHARE / len(sizes))


def _note_steps(task: Task, inner_tasks: list[Task]) -> None:
    steps = (step for inner in reversed(inner_tasks) for step in inner.report.steps)
    task.report.steps += list(dict.fromkeys(steps))[:_MOST_STEPS_SHOWN]
