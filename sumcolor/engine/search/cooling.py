"""The clock of an annealing run: short kernel calls, so that the deadline is kept."""

from __future__ import annotations

import time
from collections.abc import Iterator

from sumcolor.engine.core.task import Task

_LONGEST_CALL = 0.02
_FEWEST_CALLS = 40


def cooling(task: Task, seconds: float) -> Iterator[tuple[int, float]]:
    """Yield how many rounds to do next, and the progress from 0 to 1, for this long."""
    seconds = min(seconds, task.budget.work_left)
    call, rounds, spent = min(_LONGEST_CALL, seconds / _FEWEST_CALLS), 1, 0.0
    while spent < seconds and not task.finished:
        began = time.monotonic()
        yield rounds, spent / seconds
        took = max(time.monotonic() - began, 1e-6)
        # A first call that had to compile does not use up the run.
        spent += took if spent else min(took, call)
        task.budget.spend(took)
        rounds = max(1, min(4 * rounds, round(rounds * call / took)))


def between(first: float, last: float, progress: float) -> float:
    """Geometric interpolation."""
    return float(first * (last / first) ** progress)
