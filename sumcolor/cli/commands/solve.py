"""`sumcolor solve`."""

import time
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.cli import options
from sumcolor.cli.live import live_line, logged
from sumcolor.cli.output import note
from sumcolor.cli.solve_outputs import Outputs
from sumcolor.cli.solve_request import Destinations
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.registry import method_named
from sumcolor.formats.choices import Choices
from sumcolor.formats.fields import number_or_text
from sumcolor.formats.reading import read_with
from sumcolor.formats.solution import read_solution
from sumcolor.model.values import exact_number
from sumcolor.system.signals import deferred_stop


@options.with_reading()
def command(
    file: options.InstanceFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write the solution: .json, .csv, .tsv, .xlsx."
        ),
    ] = None,
    method: options.MethodName = "auto",
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    epsilon: options.Epsilon = None,
    threshold: Annotated[
        str | None,
        typer.Option(metavar="COST", help="Only decide whether some coloring costs at most this."),
    ] = None,
    work_limit: Annotated[
        float | None,
        typer.Option(metavar="UNITS", help="Stop after this much work; a unit is about a second."),
    ] = None,
    patience: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop when nothing has improved for this long."),
    ] = None,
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
    *,
    reading: Choices,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Log what each component does, to standard error.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Find the best coloring, and a lower bound on the optimum.

    Example: sumcolor solve examples/transfers.json -o schedule.csv --plot schedule.png
    """
    began, budget = time.monotonic(), Budget(time_limit)
    settings = options.parse_options(option)
    most = None if threshold is None else exact_number(number_or_text(threshold), "--threshold")
    method_named(method)
    asked = Destinations(output, proof, drat, plot, json)
    asked.check(file, [start, reading.replan])
    try:
        instance = read_with(file, reading)
        first = start and read_solution(start, instance, reading.encoding)
    except KeyboardInterrupt:
        note("interrupted while reading: there is no result")
        raise
    with deferred_stop(budget.cancel) as stop:
        outputs = Outputs(asked, instance, budget, stop)
        with logged() if verbose else live_line() as callback:
            solve = partial(
                api.solve,
                instance,
                method,
                time_limit,
                epsilon=epsilon,
                threshold=most,
                work_limit=work_limit,
                patience=patience,
                seed=seed,
                workers=workers,
                start=first,
                options=settings,
                proof=proof is not None,
                callback=callback,
                elapsed=time.monotonic() - began + outputs.seconds_to_keep(time_limit),
            )
            result = outputs.best_of(solve)
        raise typer.Exit(outputs.put_out(result))
