"""Sharing time among tactics, of which none is best on all problems."""

from __future__ import annotations

import time
from collections.abc import Callable

from sumcolor.engine.core.task import Task

# Works for about the given seconds, offers what it finds, and returns the cost that it reached.
Tactic = Callable[[float], float]

_GROWTH = 3
# A refiner's calls are this much shorter than a start's.
_SHORTER = 6
_REWARD, _FORGETTING = 4.0, 0.85


def race(task: Task, starts: list[Tactic], refiners: list[Tactic], patience: float) -> None:
    """Rounds of growing length: the starts, of which the better half stays, then the refiners.

    Ends early once rounds are longer than `patience` seconds and bring nothing.
    """
    size = task.problem.job_count + len(task.problem.resources.members) / 50
    seconds, favors = max(0.002, 1e-4 * size), [1.0] * len(refiners)
    while not task.finished:
        before = task.incumbent.known_cost
        seconds = min(seconds, task.budget.work_left / (1.5 * max(1, len(starts))))
        costs = {start: start(seconds) for start in starts if not task.finished}
        _refine(task, refiners, favors, max(1, len(starts)) * seconds, seconds / _SHORTER)
        if seconds > patience and task.incumbent.known_cost == before:
            return
        starts = sorted(costs, key=costs.__getitem__)[: (len(costs) + 1) // 2]
        seconds *= _GROWTH
        if task.budget.work_left < seconds:
            _refine(task, refiners, favors, task.budget.work_left, seconds / _SHORTER**2)


def _refine(
    task: Task, refiners: list[Tactic], favors: list[float], seconds: float, call: float
) -> None:
    """Each refiner gets time in proportion to its favor. Success prolongs the phase."""
    spent, end = [0.0] * len(refiners), time.monotonic() + seconds
    while time.monotonic() < end and not task.finished:
        index = min(range(len(refiners)), key=spent.__getitem__)
        before, began = task.incumbent.known_cost, time.monotonic()
        refiners[index](call)
        spent[index] += (time.monotonic() - began) / favors[index]
        favors[index] = 1 + (favors[index] - 1) * _FORGETTING
        if task.incumbent.known_cost < before:
            favors[index] += _REWARD
            end = max(end, time.monotonic() + seconds / 2)
