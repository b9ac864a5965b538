"""`sumcolor verify`."""

from pathlib import Path
from typing import Annotated

import typer

from sumcolor.certify.check.verification import Verification, verify_claim
from sumcolor.cli import options
from sumcolor.cli.output import ExitCode, gap, number, print_json, say
from sumcolor.formats.solution import read_solution
from sumcolor.model.proof import ProofError


def command(
    file: options.InstanceFile,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A JSON or CSV solution.")],
    proof: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A proof of the lower bound.")
    ] = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    color: options.Color = None,
    objective: options.ObjectiveOption = None,
    preemptive: options.Preemptive = None,
    json: options.Json = False,
) -> None:
    """Check a solution, and with --proof its lower bound.

    Example: sumcolor verify examples/transfers.json solution.json
    """
    instance = options.load_instance(file, format, color, objective, preemptive, encoding)
    claim = read_solution(solution, instance, encoding)
    if proof is None:
        verdict = verify_claim(instance, claim, None)
    else:
        from sumcolor.formats.proof import read_proof

        try:
            verdict = verify_claim(instance, claim, read_proof(proof))
        except ProofError as error:
            verdict = Verification(f"the proof is refused: {error}")
    if json:
        print_json(verdict.to_dict())
    else:
        say(_sentence(verdict))
    raise typer.Exit(ExitCode.DONE if verdict else ExitCode.CHECK_FAILED)


def _sentence(verdict: Verification) -> str:
    cost, bound = verdict.cost, verdict.verified_bound
    if not verdict or cost is None:
        return f"invalid: {verdict.reason}"
    if bound is None:
        return f"valid: cost {number(cost)}; no lower bound was checked, as no proof was given"
    if verdict.optimal:
        return f"valid and optimal: cost {number(cost)}, and the proof shows that none is lower"
    return f"valid: cost {number(cost)}; the proof shows {number(bound)} (gap {gap(cost, bound)})"
