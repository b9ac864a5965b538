"""The solution file of `solve`: saved now and then while the run lasts, and at its end."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sumcolor.cli.output import described, note
from sumcolor.cli.rescue import report, rescue
from sumcolor.engine.core.budget import Budget
from sumcolor.formats.files import WriteError, is_stream, write_atomically
from sumcolor.formats.solution import solution_bytes
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result

Snapshot = Callable[[], Result]

# A short run saves only once, at its end.
FIRST_SAVE_SECONDS = 2.0
SAVE_SECONDS = 15.0
# For each job, about what it takes to write it.
_WRITING_SECONDS = 2e-6
# A save slows the run down, so it keeps this many times its own length from the start and the end.
_CLEARANCE = 5


def writing_seconds(instance: Instance) -> float:
    return _WRITING_SECONDS * len(instance.jobs)


class SolutionFile:
    """`place` is where the latest result lies: `path`, or a spare file if that failed."""

    def __init__(self, path: Path, instance: Instance, budget: Budget) -> None:
        self.path, self._instance, self._budget = path, instance, budget
        self.place: Path | None = None
        self._writing, self._ended = threading.Lock(), threading.Event()

    def keep_saving(self, snapshot: Snapshot) -> None:
        """From now on save the best result regularly, for a run that is killed outright."""
        if not is_stream(self.path):
            with suppress(RuntimeError):  # no room for a thread
                threading.Thread(target=self._watch, args=[snapshot], name="sumcolor-save").start()

    def stop_saving(self) -> bool:
        """Says whether anything was saved."""
        with self._writing:
            self._ended.set()
        return self.place is not None

    def save(self, result: Result) -> str | None:
        """Save the final result. Returns what went wrong, if anything."""
        self.stop_saving()
        try:
            data = solution_bytes(self.path, self._instance, result)
        except (InputError, ImportError, MemoryError) as error:
            # As for a schedule that is too long for a workbook: JSON holds any, in least memory.
            plain = self.path.with_name(f"{self.path.name}.json")
            cause = described(error)
        else:
            return self._write(data)
        self.place = rescue(WriteError(cause, plain, solution_bytes(plain, self._instance, result)))
        return report(WriteError(cause, self.path), self.place)

    def _watch(self, snapshot: Snapshot) -> None:
        clearance = min(_CLEARANCE * writing_seconds(self._instance), SAVE_SECONDS * 2 / 3)
        wait, saved, warned = FIRST_SAVE_SECONDS + clearance, None, None
        while not self._ended.wait(wait) and self._budget.seconds_left > clearance:
            try:
                if (result := snapshot()).cost is None:
                    wait = FIRST_SAVE_SECONDS
                    continue
                wait = SAVE_SECONDS
                if saved == (result.cost, result.lower_bound) or not self._budget.seconds_left:
                    continue
                if (failure := self._save_unfinished(result)) is None:
                    saved = result.cost, result.lower_bound
            except Exception as error:  # The end of the run tries again, and then it counts.
                failure, wait = f"the result so far was not saved: {described(error)}", SAVE_SECONDS
            if failure and failure != warned:
                note(f"warning: {(warned := failure)}")

    def _save_unfinished(self, result: Result) -> str | None:
        result = replace(result, details=result.details | {"unfinished": True})
        data = solution_bytes(self.path, self._instance, result)
        with self._writing:
            return None if self._ended.is_set() else self._write(data)

    def _write(self, data: bytes) -> str | None:
        spare = None if self.place == self.path else self.place
        try:
            write_atomically(self.path, data)
            self.place, failure = self.path, None
        except WriteError as error:
            self.place = rescue(error)
            failure = report(error, self.place)
        if spare and self.place not in (None, spare):
            with suppress(OSError):
                spare.unlink()
        return failure
