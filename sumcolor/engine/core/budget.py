"""What a task may spend. Counted work paces a run; the clock only ends it.

A unit of work is about a second on one core. Each component counts what it does, in steps,
iterations or a solver's deterministic time, so the count does not depend on the machine's load.
"""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from sumcolor.engine.core.errors import OutOfTimeError

# The work of one step of an inner loop: compiled, in NumPy per element, and in plain Python.
KERNEL_STEP, ARRAY_STEP, PYTHON_STEP = 2e-9, 1e-8, 2e-7
# What `check` charges if it is told nothing: a turn of a loop of a few lines.
_TURN = 25 * PYTHON_STEP
# A fast machine ends its plan before the deadline. This share of the plan then stays in view.
_OVERTIME = 0.1


@dataclass
class _Meter:
    """The work of one worker. Work that others did beside it is `parallel`."""

    spent: float = 0.0
    parallel: float = 0.0


class Budget:
    """A deadline and an allowance of work. A part ends no later than the whole.

    Without a limit on work, the work is planned as if a second did one unit. `elapsed` seconds
    are already gone: they bring the deadline nearer, and leave the plan as it is.
    """

    def __init__(
        self, seconds: float = math.inf, work: float = math.inf, elapsed: float = 0.0
    ) -> None:
        self._deadline = time.monotonic() + seconds - elapsed
        self._plan = seconds if work == math.inf else math.inf
        self._meter, self._last_work = _Meter(), work
        self._whole: Budget | None = None
        self._ends_when: Callable[[], bool] | None = None

    @property
    def seconds_left(self) -> float:
        """For a solver's own deadline. Never share out work by it."""
        if self._ends_when is not None and self._ends_when():
            return 0.0
        own = max(0.0, self._deadline - time.monotonic())
        return own if self._whole is None else min(own, self._whole.seconds_left)

    @property
    def work_allowed(self) -> float:
        """The work after which this budget expires; infinite if only the clock ends it."""
        return max(0.0, self._last_work - self._meter.spent)

    @property
    def work_left(self) -> float:
        """The work to plan with."""
        if self._last_work < math.inf:
            return self.work_allowed
        return max(self._plan - self._meter.spent, _OVERTIME * self._plan)

    @property
    def work_done(self) -> float:
        """By this worker since the run began, and by the workers that it has gathered."""
        return self._meter.spent + self._meter.parallel

    @property
    def expired(self) -> bool:
        return self._meter.spent >= self._last_work or self.seconds_left == 0

    def spend(self, work: float) -> None:
        self._meter.spent += work

    def check(self, work: float = _TURN) -> None:
        """Count this work, and raise `OutOfTimeError` if the budget has ended."""
        self._meter.spent += work
        if self.expired:
            raise OutOfTimeError

    def cancel(self) -> None:
        self._deadline = -math.inf

    def part(self, work: float = math.inf) -> Budget:
        part = copy.copy(self)
        part._whole, part._ends_when, part._deadline = self, None, math.inf
        part._last_work = min(self._last_work, self._meter.spent + work)
        return part

    def share(self, fraction: float, most: float = math.inf) -> Budget:
        """A part with this fraction of the work left. All of it lasts until the deadline."""
        return self.part(most if fraction >= 1 else min(fraction * self.work_left, most))

    def until(self, condition: Callable[[], bool]) -> Budget:
        """A part that also ends once `condition` holds."""
        part = self.part()
        part._ends_when = condition
        return part

    def for_workers(self, count: int) -> list[Budget]:
        """A part for each of some workers that run side by side. `gather` them afterwards."""
        parts = [self.part() for _ in range(count)]
        for part in parts:
            part._meter = _Meter(self._meter.spent)
        return parts

    def gather(self, parts: list[Budget]) -> None:
        """Go on from where the busiest of these workers stopped."""
        done = [part._meter.spent - self._meter.spent for part in parts]
        self._meter.parallel += sum(done) - max(done) + sum(p._meter.parallel for p in parts)
        self._meter.spent += max(done)
