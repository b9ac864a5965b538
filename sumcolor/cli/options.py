"""The options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from sumcolor.formats.reading import FORMATS, read
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Colored, Objective

InstanceFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="The instance, or - for standard input.")
]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help=f"If it cannot be told: {', '.join(FORMATS)}."),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The file's code page, such as cp1250."),
]
Color = Annotated[
    Colored | None, typer.Option("--color", help="What to color; overrides the file.")
]
ObjectiveOption = Annotated[
    Objective | None, typer.Option("--objective", help="What to minimise; overrides the file.")
]
Preemptive = Annotated[
    bool | None,
    typer.Option(
        "--preemptive/--non-preemptive",
        help="Whether a job's colors may have gaps; overrides the file.",
        show_default=False,
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
MethodName = Annotated[
    str, typer.Option("--method", metavar="NAME", help="A name from `sumcolor methods`.")
]
TimeLimit = Annotated[
    float,
    typer.Option("--time-limit", metavar="SECONDS", help="When to stop with the best so far."),
]
Epsilon = Annotated[
    float | None,
    typer.Option("--epsilon", metavar="E", help="Stop once cost ≤ (1 + E) × optimum is proved."),
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, help="The seed of random choices.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="Cores to use; all by default.")
]
MethodOptions = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="NAME=VALUE", help="A setting of the method; repeatable."),
]


def load_instance(
    file: Path,
    format: str | None = None,
    color: Colored | None = None,
    objective: Objective | None = None,
    preemptive: bool | None = None,
    encoding: str | None = None,
) -> Instance:
    return read(
        file, format, color=color, objective=objective, preemptive=preemptive, encoding=encoding
    )


def parse_options(settings: list[str] | None) -> dict[str, str]:
    options = {}
    for setting in settings or []:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {setting!r}", "--option")
        options[name] = value
    return options
