"""What a `solve` command line asks for, and which of it a result falls short of."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from sumcolor.formats.files import STANDARD_STREAM, FilePath, check_outputs
from sumcolor.model.errors import InputError
from sumcolor.model.result import Result


@dataclass(frozen=True)
class Destinations:
    """Where the result goes."""

    solution: Path | None
    proof: Path | None
    drat: Path | None
    plot: Path | None
    json: bool

    @property
    def refutation(self) -> list[Path]:
        return [Path(f"{self.drat}.cnf"), Path(f"{self.drat}.drat")] if self.drat else []

    def check(self, instance_file: Path, earlier_solutions: list[FilePath | None]) -> None:
        """Whatever can be refused is refused before the long work."""
        others = [self.proof, self.plot, *self.refutation]
        check_outputs([self.solution, *others], [instance_file])
        check_outputs(others, earlier_solutions)
        if self.proof == Path(STANDARD_STREAM):
            raise InputError("a proof needs a file, as standard output holds the result", "--proof")
        if self.plot:
            from sumcolor.plot import picture_format

            picture_format(self.plot)


def missed_goals(result: Result) -> Iterator[str]:
    if result.threshold is not None:
        if result.answer is None:
            yield "the threshold was not decided"
    elif result.status == "unknown":
        yield "the limit came before any coloring, or a proof that there is none"
    elif result.status != "infeasible" and result.details.get("epsilon_met") is False:
        yield f"epsilon {result.details['epsilon']} was not reached"


def missed_by_proof(result: Result) -> Iterator[str]:
    if result.details.get("verified"):
        return
    shown = Fraction(str(result.details.get("proof_bound") or 0))
    if result.status == "infeasible":
        yield "the proof does not show that there is no coloring"
    elif result.threshold is not None:
        if result.answer is False and shown <= result.threshold:
            yield "the proof shows a lower bound, but none above the threshold"
    elif (result.cost or 0) > (1 + Fraction(str(result.details.get("epsilon", 0)))) * shown:
        yield "the proof shows a lower bound, but not that the cost is optimal"
