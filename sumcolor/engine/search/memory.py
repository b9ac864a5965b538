"""What a worker's heuristics keep from one call to the next."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.model.coloring import Coloring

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


def first_coloring(task: Task) -> Coloring:
    """The incumbent when this was first asked. Runs that all start from it can be compared."""
    return remembered(task, _incumbent)


def _incumbent(task: Task) -> Coloring:
    return task.incumbent.known_coloring


def _seeded(task: Task) -> np.random.Generator:
    return np.random.default_rng(task.seed)
