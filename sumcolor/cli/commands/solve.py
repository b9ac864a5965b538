"""`sumcolor solve`."""

from pathlib import Path
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.cli import options
from sumcolor.cli.live import live_line
from sumcolor.cli.solve_outputs import Destinations, Outputs
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.registry import method_named
from sumcolor.formats.solution import read_solution
from sumcolor.model.result import Interrupted
from sumcolor.system.signals import deferred_stop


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
    settings = options.parse_options(option)
    method_named(method)
    asked = Destinations(output, proof, drat, plot, json)
    asked.check(file, [start])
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
    with deferred_stop(budget.cancel) as stop:
        code = Outputs(asked, instance, budget, stop).put_out(result)
    raise typer.Exit(code)
