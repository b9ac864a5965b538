"""`sumcolor methods`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from sumcolor.cli import options
from sumcolor.cli.output import print_json, print_table, say
from sumcolor.engine import gate
from sumcolor.engine.core.component import Method
from sumcolor.engine.registry import COMPONENTS, METHODS
from sumcolor.formats.choices import Choices
from sumcolor.formats.reading import read_with
from sumcolor.model.instance import Instance


@options.with_reading()
def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="An instance to try them on.")
    ] = None,
    *,
    reading: Choices,
    json: options.Json = False,
    components: Annotated[
        bool, typer.Option("--components", help="List all that --option NAME=off can switch off.")
    ] = False,
) -> None:
    """List the methods; with a file, which of them apply and what auto will do.

    Example: sumcolor methods examples/transfers.json
    """
    if components:
        _list_components(json)
    elif file is not None:
        _explain(read_with(file, reading), json)
    elif json:
        keys = ("name", "kind", "applies_to", "guarantee", "source", "options")
        print_json({"methods": [{key: getattr(row, key) for key in keys} for row in METHODS]})
    else:
        print_table(line for row in METHODS for line in _description(row))


def _list_components(json: bool) -> None:
    rows = [(row.name, row.role, sorted(row.handles)) for row in COMPONENTS.values()]
    if json:
        keys = ("name", "role", "handles")
        print_json({"components": [dict(zip(keys, row, strict=True)) for row in rows]})
    else:
        lines = ((name, role, ", ".join(handles)) for name, role, handles in rows)
        print_table([("component", "role", "handles"), *lines])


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
        reason = gate.refusal(row, problem) if problem.job_count else None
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
