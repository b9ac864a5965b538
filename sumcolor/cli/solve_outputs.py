"""All that `solve` puts out, the solution first. One output that fails costs no other."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from sumcolor.cli.output import EXPECTED_FAULTS, ExitCode, described, note
from sumcolor.cli.rescue import report, rescue
from sumcolor.cli.solve_request import Destinations, missed_by_proof, missed_goals
from sumcolor.cli.solve_saving import Snapshot, SolutionFile, writing_seconds
from sumcolor.cli.solve_summary import print_summary
from sumcolor.engine.core.budget import Budget
from sumcolor.formats.files import (
    STANDARD_STREAM,
    WriteError,
    write_atomically,
)
from sumcolor.formats.solution import solution_bytes
from sumcolor.model.errors import InputError, NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Interrupted, Result
from sumcolor.system.signals import StopRequest, finishes
from sumcolor.system.streams import output_failure

_STREAM = Path(STANDARD_STREAM)
# How long after a signal a picture may still be drawn.
_DRAWING_SECONDS = 2.3
# How long after a signal the search for a refutation may take to wind up.
_WINDING_UP_SECONDS = 1.5


@dataclass
class Outputs:
    """Writes one run's result, and keeps count of what failed or was not reached."""

    asked: Destinations
    instance: Instance
    budget: Budget
    stop: StopRequest
    file: SolutionFile | None = field(init=False, default=None)
    _failures: list[ExitCode] = field(default_factory=list)
    _missed: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if (path := self.asked.solution) and path != _STREAM:
            self.file = SolutionFile(path, self.instance, self.budget)

    def seconds_to_keep(self, time_limit: float) -> float:
        """The part of the limit that is left unused, so that a large result is written in time."""
        if not (self.asked.solution or self.asked.json):
            return 0.0
        return max(0.0, min(time_limit / 8, writing_seconds(self.instance)))

    def best_of(self, solve: Callable[..., Result]) -> Result:
        """The run's result; after Ctrl-C or a fault, the best so far. A wrong claim is fatal."""
        snapshots: list[Snapshot] = []

        def watch(snapshot: Snapshot) -> None:
            snapshots.append(snapshot)
            if self.file:
                self.file.keep_saving(snapshot)

        try:
            return solve(watch=watch)
        except Interrupted as interruption:
            return interruption.result
        except SolverFaultError:
            if self.file and self.file.stop_saving():
                note(f"{self.file.place} has an earlier, checked coloring; do not trust its bound")
            raise
        except (InputError, NotApplicableError):
            raise
        except Exception as error:
            traceback.clear_frames(error.__traceback__)  # they may hold all the memory
            if not snapshots or (result := snapshots[0]()).cost is None:
                raise
            self._fail_by(error)
            result.details["stopped"] = "error"
            return result
        finally:
            if self.file:
                self.file.stop_saving()

    def put_out(self, result: Result) -> ExitCode:
        self._missed += missed_goals(result)
        steps = [self._save, self._write_proof, self._print, self._write_refutation, self._draw]
        for step in steps:
            try:
                step(result)
            except Exception as error:
                self._fail_by(error)
        if self.stop or result.details.get("interrupted"):
            note("interrupted: this is the best result so far")
            return ExitCode.INTERRUPTED
        for reason in self._missed:
            note(reason)
        if self._failures:
            return min(self._failures)
        if result.status == "infeasible":
            return ExitCode.INFEASIBLE
        return ExitCode.NOT_REACHED if self._missed else ExitCode.DONE

    def _fail_by(self, error: Exception) -> None:
        if isinstance(error, WriteError):
            self._fail(report(error, rescue(error)))
        elif isinstance(error, EXPECTED_FAULTS) and not isinstance(error, SolverFaultError):
            self._fail(described(error))
        else:
            self._fail(described(error), ExitCode.CHECK_FAILED)
            if sys.flags.dev_mode:
                traceback.print_exception(error)

    def _fail(self, message: str, code: ExitCode = ExitCode.BAD_INPUT) -> None:
        note(f"error: {message}")
        self._failures.append(code)

    def _save(self, result: Result) -> None:
        if self.file and (failure := self.file.save(result)):
            self._fail(failure)

    def _print(self, result: Result) -> None:
        saved_as = self.file.place if self.file else None
        if self.asked.json or self.asked.solution == _STREAM:
            write_atomically(_STREAM, solution_bytes(_STREAM, self.instance, result))
        else:
            print_summary(self.instance, result, saved_as)
        if saved_as is None and output_failure():
            name = Path("solution.json")
            lost = WriteError("", name, solution_bytes(name, self.instance, result))
            if place := rescue(lost):
                note(f"the result is saved as {place}")

    def _write_proof(self, result: Result) -> None:
        if self.asked.proof is None:
            return
        from sumcolor.formats.proof import write_proof

        if result.proof is None:
            note(f"the run ended without a proof, so {self.asked.proof} was not written")
            self._missed.append("no proof was found in time")
            return
        write_proof(self.asked.proof, result.proof)
        self._missed += missed_by_proof(result)

    def _write_refutation(self, result: Result) -> None:
        if self.asked.drat is None or self.stop:
            return
        scale = self.instance.cost_scale
        if result.answer is False and result.threshold is not None:
            cost = int(result.threshold * scale) + 1
        elif result.cost is not None:
            cost = int(result.cost * scale)
        else:
            self._missed.append("there is no coloring, and so no lower cost to refute")
            return
        from sumcolor.engine.proofs.drat import export_refutation

        (cnf, drat), written = self.asked.refutation, list[bool]()

        def refute() -> None:
            written.append(export_refutation(self.instance.problem, cost, cnf, drat, self.budget))

        if (
            not finishes(refute, lambda: self.stop.seconds_ago > _WINDING_UP_SECONDS)
            or not written[0]
        ):
            self._missed.append("no refutation of a lower cost was found in time")

    def _draw(self, result: Result) -> None:
        if (path := self.asked.plot) is None:
            return
        if result.coloring is None:
            note(f"there is no coloring, so {path} was not drawn")
            return

        def draw() -> None:
            from sumcolor.plot import picture_format
            from sumcolor.plot.solution import solution_picture

            write_atomically(path, solution_picture(self.instance, result, picture_format(path)))

        if not finishes(draw, lambda: self.stop.seconds_ago > _DRAWING_SECONDS):
            note(f"{path} was not drawn")
