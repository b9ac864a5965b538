"""Watches one call of `solve`: its progress, its patience, the signals, and why it stopped."""

from __future__ import annotations

import time
from collections.abc import Callable

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.model.instance import Instance
from sumcolor.model.result import Progress
from sumcolor.system.signals import StopRequest, finishes

# How long the engine may go on after a signal. A large result needs the time to be written.
_SECONDS_AFTER_SIGNAL, _SECONDS_AFTER_SIGNAL_IF_LARGE, _LARGE = 2.0, 0.3, 50_000


class Supervisor:
    """`budget` is `whole`, but also ends with the patience, or when the callback says so."""

    def __init__(
        self,
        instance: Instance,
        whole: Budget,
        patience: float,
        callback: Callable[[Progress], bool | None] | None,
    ) -> None:
        self._instance, self._whole = instance, whole
        self._patience, self._callback = patience, callback
        self._began = self._last_change = time.monotonic()
        self._stopped_by: str | None = None
        self._raised: BaseException | None = None
        self.budget = whole.until(self._has_stopped)
        self.history: list[Progress] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def run(self, task: Task, work: Callable[[], None], interrupted: StopRequest) -> None:
        """Do the work on the task, and note in its details why it stopped."""
        best, is_large = task.incumbent, task.problem.job_count > _LARGE

        def is_overdue() -> bool:
            wait = _SECONDS_AFTER_SIGNAL_IF_LARGE if is_large else _SECONDS_AFTER_SIGNAL
            can_end = best.cost is not None or bool(task.problem.constraints)
            return can_end and interrupted.seconds_ago > wait

        best.listener = lambda source: self._record(task, source)
        try:
            # These have steps that cannot be cut short, but can be left behind.
            if task.goal.proof or is_large:
                finishes(work, is_overdue)
            else:
                work()
            reason = "interrupted" if interrupted else self._why_stopped(task)
        finally:
            self._whole.cancel()
            with best.lock:  # a worker may outlive the run
                best.listener = None
        if self._raised is not None:
            raise self._raised
        task.report.details["stopped"] = reason

    def _has_stopped(self) -> bool:
        if self._stopped_by is None and time.monotonic() > self._last_change + self._patience:
            self._stopped_by = "patience"
        return self._stopped_by is not None

    def _record(self, task: Task, source: str) -> None:
        best, unscaled = task.incumbent, self._instance.unscaled
        self._last_change = time.monotonic()
        cost = None if best.cost is None else unscaled(best.cost)
        step = Progress(self._last_change - self._began, cost, unscaled(best.bound), source)
        if self.history and self.history[-1][1:3] == step[1:3]:
            return
        self.history.append(step)
        try:
            if self._callback is not None and self._callback(step):
                self._stopped_by = "callback"
        except BaseException as error:  # the caller's own: it must not pass for a component's
            self._raised, self._stopped_by = error, "callback"

    def _why_stopped(self, task: Task) -> str:
        if task.goal_met:
            return "goal met"
        if self._stopped_by is not None:
            return self._stopped_by
        if self._whole.work_allowed == 0:
            return "work limit"
        return "time limit" if self._whole.seconds_left == 0 else "nothing left to try"
