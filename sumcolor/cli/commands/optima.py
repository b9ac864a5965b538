"""`sumcolor optima`."""

import math
from itertools import islice
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.certify.optima import Optima
from sumcolor.cli import options
from sumcolor.cli.output import ExitCode, note, number, print_json, print_table, say
from sumcolor.formats.choices import Choices
from sumcolor.formats.reading import read_with
from sumcolor.model.coloring import ColorSet
from sumcolor.model.windows import NEVER
from sumcolor.system.signals import deferred_stop

_JOBS_SHOWN, _COLORINGS_SHOWN = 60, 6


@options.with_reading()
def command(
    file: options.InstanceFile,
    reading: Choices,
    limit: Annotated[
        int, typer.Option(metavar="N", min=0, help="How many optimal colorings to list.")
    ] = 10,
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    json: options.Json = False,
) -> None:
    """Count the optimal colorings, and find the strength and each job's possible colors.

    Example: sumcolor optima examples/meetings.json --limit 3
    """
    instance = read_with(file, reading)
    with deferred_stop() as interrupted:
        found = api.optima(instance, limit, time_limit, seed=seed, workers=workers)
    if json:
        print_json(found.to_dict())
    else:
        _print(found)
    if found.cut_short:
        cause = "interrupted" if interrupted else "a limit came first"
        note(f"{cause}, so this is left open: {', '.join(found.cut_short)}")
        raise typer.Exit(ExitCode.INTERRUPTED if interrupted else ExitCode.NOT_REACHED)
    raise typer.Exit(ExitCode.INFEASIBLE if found.count == 0 else ExitCode.DONE)


def _print(found: Optima) -> None:
    if found.cost is None:
        say("infeasible: there is no coloring" if found.count == 0 else "the optimum is not proved")
        return
    count = f"at least {found.found:,}" if found.count is None else f"{found.count:,}"
    if found.count == math.inf:
        count = "infinitely many: a job that costs nothing can always go later"
    strength = "undecided" if found.strength is None else str(found.strength)
    print_table([("cost", number(found.cost)), ("optima", count), ("strength", strength)])
    if not found.colors:
        return
    say()
    shown = found.colorings[:_COLORINGS_SHOWN]
    heading = "colors seen so far" if "colors" in found.cut_short else "colors in some optimum"
    rows = [("job", heading, *(f"#{rank}" for rank in range(1, len(shown) + 1)))]
    for job, colors in islice(found.colors.items(), _JOBS_SHOWN):
        rows.append((str(job), _text(colors), *(str(coloring[job]) for coloring in shown)))
    print_table(rows)
    if len(found.colors) > _JOBS_SHOWN or len(found.colorings) > len(shown):
        say("--json gives every job, and every coloring up to --limit")


def _text(colors: ColorSet) -> str:
    return str(colors).replace(f"-{NEVER}", " and later")
