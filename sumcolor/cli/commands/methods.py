"""`sumcolor methods`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from sumcolor.cli import options
from sumcolor.cli.output import print_json, print_table, say
from sumcolor.engine.method import Method
from sumcolor.engine.table import METHODS
from sumcolor.model.instance import Instance


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="An instance to try them on.")
    ] = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    color: options.Color = None,
    objective: options.ObjectiveOption = None,
    preemptive: options.Preemptive = None,
    json: options.Json = False,
) -> None:
    """List the methods; with a file, which of them apply and what auto will do.

    Example: sumcolor methods examples/transfers.json
    """
    if file is not None:
        _explain(options.load_instance(file, format, color, objective, preemptive, encoding), json)
    elif json:
        keys = ("name", "kind", "applies_to", "guarantee", "source", "options")
        print_json({"methods": [{key: getattr(row, key) for key in keys} for row in METHODS]})
    else:
        print_table(line for row in METHODS for line in _description(row))


def _description(method: Method) -> Iterator[tuple[str, str]]:
    yield method.name, method.applies_to
    yield "  guarantee", method.guarantee
    if method.source:
        yield "  source", method.source
    for name, text in method.options.items():
        yield f"  --option {name}", text
    yield "", ""


def _explain(instance: Instance, json: bool) -> None:
    from sumcolor.engine.portfolio.plan import explain

    problem, rows = instance.problem, []
    for row in METHODS:
        reason = row.algorithm.why_not(problem) if problem.job_count else None
        rows.append(
            {
                "name": row.name,
                "applies": reason is None,
                "reason": reason,
                "guarantee": row.guarantee,
            }
        )
    steps = explain(problem)
    if json:
        print_json({"methods": rows, "auto": steps})
        return
    rows.sort(key=lambda row: not row["applies"])
    print_table(
        [("method", "applies", "guarantee, or why not")]
        + [
            (r["name"], "yes" if r["applies"] else "no", r["reason"] or r["guarantee"])
            for r in rows
        ]
    )
    say()
    say("auto will:")
    print_table((f"{count:>3}.", step) for count, step in enumerate(steps, 1))
