"""`sumcolor generate`."""

from pathlib import Path
from typing import Annotated

import typer

from sumcolor.cli import family_options as family
from sumcolor.cli import options
from sumcolor.cli.output import print_json, print_table, say
from sumcolor.formats.files import STANDARD_STREAM, check_writable
from sumcolor.formats.instance_json import write_instance


@family.with_family_settings
def command(
    context: typer.Context,
    name: Annotated[
        str | None, typer.Argument(metavar="[FAMILY]", help="Leave out to list the families.")
    ] = None,
    size: Annotated[int, typer.Option(metavar="N", help="How many jobs, at most.")] = 20,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    objective: options.ObjectiveOption = None,
    preemptive: options.Preemptive = None,
    json: options.Json = False,
) -> None:
    """Write a seeded instance of a family.

    Example: sumcolor generate tree-edges --size 300 --max-demand 10 --seed 1 -o tree.json
    """
    from sumcolor.families import generate

    if name is None:
        _list_families(json)
        return
    destination = output or STANDARD_STREAM
    check_writable(destination)
    instance = generate(name, size, seed, **family.family_settings(context))
    write_instance(destination, instance)
    if str(destination) == STANDARD_STREAM:
        return
    if json:
        print_json({"family": name, "jobs": len(instance.jobs), "seed": seed, "file": str(output)})
    else:
        say(f"wrote {len(instance.jobs):,} jobs to {output}")


def _list_families(json: bool) -> None:
    from sumcolor.families.table import FAMILIES

    rows = [
        (row.name, row.summary, [f"--{name.replace('_', '-')}" for name in row.shape_settings])
        for row in FAMILIES.values()
    ]
    header = ("family", "jobs", "shape_options")
    if json:
        print_json({"families": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        lines = [(name, summary, " ".join(flags)) for name, summary, flags in rows]
        print_table([("family", "jobs", "shape options"), *lines])
