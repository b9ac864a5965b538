"""The one scheduler: workers take the turns of `tuning.py`, and share one incumbent."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from sumcolor.engine import gate
from sumcolor.engine.core.kernel import compiler_loaded
from sumcolor.engine.core.task import Task
from sumcolor.engine.core.threads import POLL_SECONDS, Worker
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.portfolio.tuning import Turn

Turns = Sequence[Turn]


def solve_generally(task: Task) -> None:
    """One worker proves while the others search."""
    others = worker_count(task) - 1
    proving, searching = (*tuning.BOUNDING, *tuning.CLOSING, *tuning.SEARCHING), tuning.SEARCHING
    if task.incumbent.certified_only:
        side_by_side(task, [tuning.PROVING, *[tuning.BESIDE_PROVING] * others])
    elif not others:
        side_by_side(task, [(*tuning.OPENING, *tuning.LONE_START, *proving)])
    elif tuning.suits_cpsat(task):
        closing = (*tuning.OPENING, *tuning.CLOSING_FEW, *searching)
        bounding = (*tuning.SHARED_START, *tuning.BOUNDING, *searching)
        side_by_side(task, [closing, bounding, *[searching] * (others - 1)], head_start=True)
    else:
        side_by_side(task, [(*tuning.OPENING, *proving), *[searching] * others])


def worker_count(task: Task) -> int:
    memberships = len(task.problem.resources.members)
    each = tuning.WORKER_BYTES + tuning.WORKER_BYTES_PER_MEMBERSHIP * memberships
    return min(task.parameters.workers, max(2, int(tuning.MOST_BYTES_FOR_WORKERS / each)))


def take_turns(task: Task, turns: Turns) -> None:
    for turn in turns:
        if task.finished:
            return
        if not turn.when(task):
            continue
        most = turn.most(task) if callable(turn.most) else turn.most
        budget, bound = task.budget.share(turn.share, most), task.incumbent.bound
        gate.attempt(turn.component, task.within(budget), **turn.arguments)
        if turn.again and budget.expired and _is_closing(task, bound):
            longer = task.within(task.budget.share(turn.again))
            gate.attempt(turn.component, longer, **turn.arguments)


def side_by_side(task: Task, plans: Sequence[Turns], head_start: bool = False) -> None:
    """Returns as soon as the goal is met, even if a worker is still inside the compiler."""
    task = replace(task, parameters=replace(task.parameters, workers=1))
    if len(plans) == 1:
        take_turns(task, plans[0])
        return
    shared = task.budget.part()
    budgets, workers = shared.for_workers(len(plans)), list[Worker]()
    try:
        for index, (budget, turns) in enumerate(zip(budgets, plans, strict=True)):
            work = partial(_work, task.within(budget, index), turns, head_start and index > 0)
            try:
                workers.append(Worker(work))
            except (RuntimeError, MemoryError) as error:  # no room for another thread
                gate.drop(f"worker {index + 1}", error, task)
                break
        if not workers:
            take_turns(task, plans[0])
        while (busy := [worker for worker in workers if worker.is_alive()]) and not task.goal_met:
            busy[0].join(POLL_SECONDS / 4)
            for worker in workers:
                worker.raise_error()
    finally:
        shared.cancel()
        shared.gather(budgets)
    for worker in workers:
        worker.raise_error()


def _work(task: Task, turns: Turns, waits: bool) -> None:
    start = time.monotonic() + tuning.HEAD_START_SECONDS
    while waits and not (compiler_loaded() or task.finished) and time.monotonic() < start:
        time.sleep(POLL_SECONDS / 4)
    take_turns(task, turns)


def _is_closing(task: Task, earlier_bound: int) -> bool:
    if (cost := task.incumbent.cost) is None:
        return True
    wide = max(tuning.SMALL_GAP * cost, tuning.SHRINKING * (cost - earlier_bound))
    return cost - task.incumbent.bound <= wide
