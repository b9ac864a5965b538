"""`sumcolor verify`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sumcolor.certify.check.verification import Verification, verify_claim
from sumcolor.cli import options
from sumcolor.cli.output import ExitCode, gap, number, print_json, say
from sumcolor.formats.choices import Choices
from sumcolor.formats.proof import read_proof
from sumcolor.formats.reading import read_with
from sumcolor.formats.solution import read_solution
from sumcolor.model.claim import ClaimedSolution
from sumcolor.model.errors import InputError
from sumcolor.model.proof import ProofError


@options.with_reading()
def command(
    file: options.InstanceFile,
    solution: Annotated[
        Path | None,
        typer.Argument(metavar="SOLUTION", help="A solution or a schedule; optional with --proof."),
    ] = None,
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A proof of a lower bound, or of infeasibility."),
    ] = None,
    require_optimal: Annotated[
        bool, typer.Option("--require-optimal", help="Fail unless the proof reaches the cost.")
    ] = False,
    *,
    reading: Choices,
    json: options.Json = False,
) -> None:
    """Check a solution, a proof of a lower bound or of infeasibility, or both.

    Example: sumcolor verify examples/transfers.json solution.json
    """
    if solution is None and (proof is None or require_optimal):
        raise InputError("give a SOLUTION" + ("" if require_optimal else ", or --proof, or both"))
    instance = read_with(file, reading)
    claim = None if solution is None else read_solution(solution, instance, reading.encoding)
    try:
        given = None if proof is None else read_proof(proof)
    except ProofError as error:
        verdict = Verification(f"the proof is refused: {error}")
    else:
        with _progress_line() as progress:
            verdict = verify_claim(instance, claim, given, require_optimal, progress)
    if json:
        print_json(verdict.to_dict())
    else:
        say(_sentence(verdict, claim))
    raise typer.Exit(ExitCode.DONE if verdict else ExitCode.CHECK_FAILED)


@contextmanager
def _progress_line() -> Iterator[Callable[[float], None] | None]:
    """On a terminal, a line that shows that a long check is moving."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    done = 0.0

    def advance(work: float) -> None:
        nonlocal done
        done += work
        status.update(f"checking the proof: {done:.1f} units of work done; Ctrl-C stops")

    with Console(stderr=True).status("checking") as status:
        yield advance


def _sentence(verdict: Verification, claim: ClaimedSolution | None) -> str:
    cost, bound = verdict.cost, verdict.verified_bound
    if not verdict:
        return f"invalid: {verdict.reason}"
    if verdict.infeasible:
        sentence = "valid and infeasible: the proof shows that there is no coloring"
        if claim is None or claim.conflict is None:
            return sentence
        link = "even" if verdict.conflict_verified else "but not that there is none"
        return f"{sentence}, {link} of the jobs named as the conflict"
    if cost is None:
        return f"valid: the proof shows that no coloring costs less than {number(bound or 0)}"
    if bound is None:
        return f"valid: cost {number(cost)}; no lower bound was checked, as no proof was given"
    if verdict.optimal:
        return f"valid and optimal: cost {number(cost)}, and the proof shows that none is lower"
    sentence = (
        f"valid: cost {number(cost)}; the proof shows {number(bound)} (gap {gap(cost, bound)})"
    )
    if claim is not None and claim.status == "optimal":
        return f"{sentence}, and so not that it is optimal, as the solution states"
    return sentence
