"""All that `solve` puts out, the solution first. One output that fails costs no other."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from sumcolor.cli.output import EXPECTED_FAULTS, ExitCode, described, note, print_json
from sumcolor.cli.rescue import report, rescue
from sumcolor.cli.solve_saving import SolutionFile
from sumcolor.cli.solve_summary import print_summary
from sumcolor.engine.core.budget import Budget
from sumcolor.formats.files import STANDARD_STREAM, WriteError, check_outputs, write_atomically
from sumcolor.model.errors import InputError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.system.signals import StopRequest, finishes
from sumcolor.system.streams import output_failure

_STREAM = Path(STANDARD_STREAM)
# How long after a signal a picture may still be drawn.
_DRAWING_SECONDS = 2.5
# How long after a signal the search for a refutation may take to wind up.
_WINDING_UP_SECONDS = 1.5


@dataclass(frozen=True)
class Destinations:
    """What the command line asks for."""

    solution: Path | None
    proof: Path | None
    drat: Path | None
    plot: Path | None
    json: bool

    @property
    def refutation(self) -> list[Path]:
        return [Path(f"{self.drat}.cnf"), Path(f"{self.drat}.drat")] if self.drat else []

    def check(self, instance_file: Path, earlier_solutions: list[Path | None]) -> None:
        """Whatever can be refused is refused before the long work."""
        others = [self.proof, self.plot, *self.refutation]
        check_outputs([self.solution, *others], [instance_file])
        check_outputs(others, earlier_solutions)
        if self.proof == _STREAM:
            raise InputError("a proof needs a file, as standard output holds the result", "--proof")
        if self.plot:
            from sumcolor.plot import picture_format

            picture_format(self.plot)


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
        if self.asked.solution not in (None, _STREAM):
            self.file = SolutionFile(Path(str(self.asked.solution)), self.instance)

    def put_out(self, result: Result) -> ExitCode:
        self._missed += _missed_goals(result)
        steps = [self._save, self._write_proof, self._print, self._write_refutation, self._draw]
        for step in steps:
            with self.going_on():
                step(result)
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

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """An error inside is reported and sets the exit code, but ends only the block."""
        try:
            yield
        except WriteError as error:
            self._fail(report(error, rescue(error)))
        except Exception as error:
            bug = isinstance(error, SolverFaultError) or not isinstance(error, EXPECTED_FAULTS)
            self._fail(described(error), ExitCode.CHECK_FAILED if bug else ExitCode.BAD_INPUT)

    def _fail(self, message: str, code: ExitCode = ExitCode.BAD_INPUT) -> None:
        note(f"error: {message}")
        self._failures.append(code)

    def _save(self, result: Result) -> None:
        if self.file and (failure := self.file.save(result)):
            self._fail(failure)

    def _print(self, result: Result) -> None:
        saved_as = self.file.place if self.file else None
        if self.asked.json or self.asked.solution == _STREAM:
            print_json(result.to_dict())
        else:
            print_summary(self.instance, result, saved_as)
        if saved_as is None and output_failure():
            from sumcolor.formats.solution import solution_bytes

            name = Path("solution.json")
            lost = WriteError("", name, solution_bytes(name, self.instance, result))
            if place := rescue(lost):
                note(f"the result is saved as {place}")

    def _write_proof(self, result: Result) -> None:
        if self.asked.proof is None:
            return
        from sumcolor.formats.proof import write_proof

        if result.proof is None:
            self._missed.append("no proof was found in time")
            return
        write_proof(self.asked.proof, result.proof)
        if result.cost is not None:
            shown = Fraction(str(result.details["proof_bound"]))
            if result.cost > (1 + Fraction(str(result.details.get("epsilon", 0)))) * shown:
                self._missed.append(
                    "the proof shows a lower bound, but not that the cost is optimal"
                )

    def _write_refutation(self, result: Result) -> None:
        if self.asked.drat is None or self.stop:
            return
        if result.cost is None:
            self._missed.append("there is no coloring, and so no lower cost to refute")
            return
        from sumcolor.engine.proofs.drat import export_refutation

        cost, written = int(result.cost * self.instance.cost_scale), list[bool]()
        cnf, drat = self.asked.refutation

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


def _missed_goals(result: Result) -> Iterator[str]:
    if result.status == "unknown":
        yield "the limit came before any coloring, or a proof that there is none"
    elif result.status != "infeasible" and result.details.get("epsilon_met") is False:
        yield f"epsilon {result.details['epsilon']} was not reached"
