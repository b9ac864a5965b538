"""`sumcolor solve`."""

from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.cli import options
from sumcolor.cli.live import live_line
from sumcolor.cli.output import ExitCode, gap, note, number, print_json, print_table, say
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.registry import method_named
from sumcolor.formats.files import STANDARD_STREAM, check_outputs, write_atomically
from sumcolor.formats.solution import read_solution, write_solution
from sumcolor.model.errors import InputError, Interrupted
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result

_JOBS_SHOWN = 30
_STREAM = Path(STANDARD_STREAM)


def command(
    file: options.InstanceFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write the solution: .json, .csv or .tsv."
        ),
    ] = None,
    method: options.MethodName = "auto",
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    epsilon: options.Epsilon = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    start: Annotated[
        Path | None, typer.Option(metavar="SOLUTION", help="A solution to improve on.")
    ] = None,
    option: options.MethodOptions = None,
    proof: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a proof of the lower bound.")
    ] = None,
    drat: Annotated[
        Path | None,
        typer.Option(metavar="PREFIX", help="Refute any lower cost in PREFIX.cnf and PREFIX.drat."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the result as .svg or .png.")
    ] = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    color: options.Color = None,
    objective: options.ObjectiveOption = None,
    preemptive: options.Preemptive = None,
    json: options.Json = False,
) -> None:
    """Find the best coloring, and a lower bound on the optimum.

    Example: sumcolor solve examples/transfers.json -o schedule.csv --plot schedule.png
    """
    budget = Budget(time_limit)
    refutation = [Path(f"{drat}.cnf"), Path(f"{drat}.drat")] if drat else []
    # Whatever can be refused is refused before the long work.
    settings = options.parse_options(option)
    method_named(method)
    # Only the solution may replace the start.
    check_outputs([proof, plot, *refutation], [start])
    check_outputs([output, proof, plot, *refutation], [file])
    if proof == _STREAM:
        raise InputError("a proof needs a file, as standard output holds the result", "--proof")
    if plot:
        from sumcolor.plot import picture_format

        picture_format(plot)
    instance = options.load_instance(file, format, color, objective, preemptive, encoding)
    first = start and read_solution(start, instance, encoding)
    try:
        with live_line() as callback:
            result = api.solve(
                instance,
                method,
                # Reading has had its share; a limit that is no number is refused as given.
                budget.seconds_left if time_limit >= 0 else time_limit,
                epsilon=epsilon,
                seed=seed,
                workers=workers,
                start=first,
                options=settings,
                proof=proof is not None,
                callback=callback,
            )
    except Interrupted as interruption:
        result = interruption.result
        budget.cancel()
    missed = []
    if result.details.get("epsilon_met") is False:
        missed.append(f"epsilon {result.details['epsilon']} was not reached")
    if output and output != _STREAM:
        write_solution(output, instance, result)
    if proof and not _write_proof(proof, instance, result):
        missed.append("the proof shows a lower bound, but not that the cost is optimal")
    if refutation and not _write_refutation(refutation, instance, result, budget):
        missed.append("no refutation of a lower cost was found in time")
    if plot:
        _write_plot(plot, instance, result)
    if json or output == _STREAM:
        print_json(result.to_dict())
    else:
        _print_result(instance, result, output)
    if result.details.get("interrupted"):
        note("interrupted: this is the best result so far")
        raise typer.Exit(ExitCode.INTERRUPTED)
    for reason in missed:
        note(reason)
    raise typer.Exit(ExitCode.NOT_REACHED if missed else ExitCode.DONE)


def _write_proof(path: Path, instance: Instance, result: Result) -> bool:
    """Write the proof, and say whether it shows all that was asked for."""
    from sumcolor.formats.proof import write_proof

    assert result.proof is not None
    write_proof(path, result.proof)
    shown = Fraction(str(result.details["proof_bound"]))
    return result.cost <= (1 + Fraction(str(result.details.get("epsilon", 0)))) * shown


def _write_refutation(
    paths: list[Path], instance: Instance, result: Result, budget: Budget
) -> bool:
    from sumcolor.engine.proofs.drat import export_refutation

    cost = int(result.cost * instance.cost_scale)
    return export_refutation(instance.problem, cost, paths[0], paths[1], budget)


def _write_plot(path: Path, instance: Instance, result: Result) -> None:
    from sumcolor.plot import picture_format
    from sumcolor.plot.solution import solution_picture

    write_atomically(path, solution_picture(instance, result, picture_format(path)))


def _print_result(instance: Instance, result: Result, output: Path | None) -> None:
    details = result.details
    rows = [
        ("status", result.status),
        ("cost", f"{number(result.cost)} ({instance.objective})"),
        (
            "lower bound",
            f"{number(result.lower_bound)} (gap {gap(result.cost, result.lower_bound)})",
        ),
    ]
    if "proof_bound" in details:
        rows.append(("proof shows", str(details["proof_bound"])))
    if result.guarantee is not None:
        rows.append(("guarantee", f"at most {result.guarantee:.4g} × optimum"))
    sources = f"coloring: {details['coloring_from']}; bound: {details.get('bound_from', 'none')}"
    rows += [("method", f"{result.method} ({sources})"), ("time", f"{result.seconds:.2f} s")]
    if "cut_short" in details:
        rows.append(("note", details["cut_short"]))
    if output:
        rows.append(("written to", str(output)))
    print_table(rows)
    if result.coloring and not output:
        say()
        print_table([("job", "colors"), *islice(result.coloring.items(), _JOBS_SHOWN)])
        if (hidden := len(result.coloring) - _JOBS_SHOWN) > 0:
            say(f"and {hidden:,} more; -o FILE writes them all")
