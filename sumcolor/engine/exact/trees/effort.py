"""The time and memory of a pass over a forest, known before it starts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import INTERPRETED_STEPS
from sumcolor.model.arrays import Floats, Ints, ints

MAX_BYTES = 1.2e9
# The budget is checked between vertices only, so one vertex may take a few seconds at most.
MAX_STEPS_AT_A_VERTEX = 3e9
STEPS_PER_BATCH = 3e7
# What a vertex costs beyond its inner loops.
STEPS_PER_VERTEX = 30

SETUP_SECONDS = 5e-4
INTERPRETED_STEP_SECONDS = 5e-7
COMPILED_STEP_SECONDS = 3e-9
LOADING_SECONDS = 0.7

_TOO_LARGE = "the degrees or the demands are too large"


@dataclass(frozen=True, eq=False)
class Effort:
    """The inner-loop steps at each vertex, and the bytes of all tables."""

    steps: Floats
    table_bytes: float

    @cached_property
    def total_steps(self) -> float:
        return float(self.steps.sum()) + STEPS_PER_VERTEX * len(self.steps)

    @property
    def seconds(self) -> float:
        return seconds_for(self.total_steps)

    def why_too_large(self) -> str | None:
        if self.table_bytes > MAX_BYTES:
            return f"{_TOO_LARGE}: its tables would need more than {MAX_BYTES / 1e9} GB"
        if self.steps.max(initial=0) > MAX_STEPS_AT_A_VERTEX:
            return f"{_TOO_LARGE}: one vertex would take {self.steps.max():.0e} steps"
        return None

    def batches(self, vertices: Ints, budget: Budget) -> Iterator[Ints]:
        """`vertices` in runs of about a tenth of a second, for as long as the budget lasts."""
        batch_of = np.cumsum(self.steps[vertices] + STEPS_PER_VERTEX) // STEPS_PER_BATCH
        for batch in np.split(ints(vertices), np.flatnonzero(np.diff(batch_of)) + 1):
            budget.check(COMPILED_STEP_SECONDS * (self.steps[batch] + STEPS_PER_VERTEX).sum())
            yield batch


def seconds_for(steps: float) -> float:
    """The time of a kernel with this many inner-loop steps."""
    if steps <= INTERPRETED_STEPS:
        return SETUP_SECONDS + INTERPRETED_STEP_SECONDS * steps
    return LOADING_SECONDS + COMPILED_STEP_SECONDS * steps
