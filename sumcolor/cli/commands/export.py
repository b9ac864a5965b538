"""`sumcolor export`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from sumcolor.cli import options
from sumcolor.cli.output import print_json, print_table
from sumcolor.engine.export import ModelFormat, check_bound, export_model
from sumcolor.formats.choices import Choices
from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import STANDARD_STREAM, check_outputs, suffix_of, write_atomically
from sumcolor.formats.reading import read_with
from sumcolor.model.errors import InputError
from sumcolor.model.values import exact_number


@options.with_reading()
def command(
    file: options.InstanceFile,
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="FILE", help="A .cnf, .wcnf or .lp file to write."),
    ] = Path(STANDARD_STREAM),
    to: Annotated[
        ModelFormat | None, typer.Option(help="The kind of model, if the name does not say.")
    ] = None,
    bound: Annotated[
        str | None, typer.Option(metavar="COST", help="For cnf: the highest cost to allow.")
    ] = None,
    *,
    reading: Choices,
    json: options.Json = False,
) -> None:
    """Write a CNF, WCNF or LP model for another solver.

    Example: sumcolor export examples/meetings.json -o meetings.cnf --bound 61
    """
    piped, kind = str(output) == STANDARD_STREAM, to or _kind_of(output)
    if piped and json:
        raise InputError("--json needs standard output, so give the model a file with -o")
    most = None if bound is None else exact_number(number_or_text(bound), "--bound")
    check_bound(kind, most)
    check_outputs([output], [file])
    instance = read_with(file, reading)
    model = export_model(instance, kind, most)
    write_atomically(output, model.content)
    counts = {"variables": model.variables, "constraints": model.constraints}
    if json:
        print_json({"model": kind, **counts, "cost_scale": model.cost_scale})
    elif not piped:
        rows = [("model", str(kind)), *((name, f"{count:,}") for name, count in counts.items())]
        if model.cost_scale > 1:
            rows.append(("cost", f"the model's optimum ÷ {model.cost_scale}"))
        print_table([*rows, ("written to", str(output))])


def _kind_of(output: Path) -> ModelFormat:
    suffix = suffix_of(output)
    if suffix not in (".cnf", ".wcnf", ".lp"):
        raise InputError("give -o a name that ends in .cnf, .wcnf or .lp, or give --to")
    return cast("ModelFormat", suffix[1:])
