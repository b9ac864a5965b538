"""What a worker's heuristics keep from one call to the next."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from sumcolor.engine.core.task import Task

Kept = TypeVar("Kept")

# The work of a heuristic that is called without an amount.
BRIEF = 0.01


class _Memories(dict[tuple[int, object], Any]):
    """Workers share their findings, and differ in their seeds."""


def remembered(task: Task, make: Callable[[Task], Kept]) -> Kept:
    """`make(task)`, made once for each worker. It must not hold on to the task's budget."""
    with task.incumbent.lock:
        memories = task.findings.get(_Memories)
        if memories is None:
            memories = task.findings.keep(_Memories())
    if (task.seed, make) not in memories:
        memories[task.seed, make] = make(task)
    kept: Kept = memories[task.seed, make]
    return kept


def random_of(task: Task) -> np.random.Generator:
    return remembered(task, _seeded)


def _seeded(task: Task) -> np.random.Generator:
    return np.random.default_rng(task.seed)
