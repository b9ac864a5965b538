"""The options that several commands share."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from sumcolor.formats.choices import Choices, DateOrder, DecimalMark, FirstLine, Remarks, Rows
from sumcolor.formats.reading import FORMATS
from sumcolor.model.errors import InputError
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


def _flag(kind: Any, help: str, metavar: str | None = None) -> Any:
    return Annotated[kind | None, typer.Option(help=help, metavar=metavar)]


_VARIANT_FLAGS = {"color": Color, "objective": ObjectiveOption, "preemptive": Preemptive}
# Each sets the field of `Choices` that has its name.
READING_FLAGS = {
    "format": Format,
    "encoding": Encoding,
    **_VARIANT_FLAGS,
    "column": _flag(
        list[str],
        "What a table's column is: job, duration, resources, deadline, ignore…; repeatable.",
        "HEADING=ROLE",
    ),
    "sheet": _flag(str, "The workbook's sheet, by name or number.", "NAME"),
    "rows": _flag(Rows, "What the rows are, where a table names a job more than once."),
    "separators": _flag(str, "The characters between the names in a cell, such as ';/'.", "MARKS"),
    "remarks": _flag(Remarks, "Whether what follows a name, as in 'Hoist (50%)', is part of it."),
    "decimal": _flag(DecimalMark, "The decimal mark of a table's numbers."),
    "time_step": _flag(str, "How long a color lasts, such as 15min.", "LENGTH"),
    "origin": _flag(str, "The clock time or date at which the plan starts.", "TIME"),
    "date_order": _flag(DateOrder, "Whether 01/02/2026 has the day or the month first."),
    "first_line": _flag(FirstLine, "What the first line of an edge list is."),
    "port_rate": _flag(str, "Turns a coflow trace's arrivals into releases.", "MB/S"),
    "closed": _flag(
        list[str],
        "When a resource or everyone is closed, such as 12:00-13:00 or oven=9-16; repeatable.",
        "[RESOURCE=]TIMES",
    ),
    "replan": _flag(Path, "An earlier solution, for --keep and --now.", "SOLUTION"),
    "keep": _flag(list[str], "A job that stays where it is in that solution; repeatable.", "JOB"),
    "now": _flag(str, "Keep the jobs that have begun by this time; the others wait.", "TIME"),
}
Command = Callable[..., None]


def with_reading(*, variant: bool = True) -> Callable[[Command], Command]:
    """Put the flags for reading a file in place of a command's parameter `reading: Choices`.

    Without `variant`, the flags for what is colored and minimised are left out.
    """
    flags = {n: flag for n, flag in READING_FLAGS.items() if variant or n not in _VARIANT_FLAGS}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_choices(**arguments: Any) -> None:
            given = {name: arguments.pop(name) for name in flags}
            given["columns"] = _roles(given.pop("column"))
            chosen = {name: value for name, value in given.items() if value is not None}
            command(**arguments, reading=Choices(**chosen))

        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters: list[inspect.Parameter] = []
        for name, own in inspect.signature(command, eval_str=True).parameters.items():
            if name == "reading":
                parameters += (
                    inspect.Parameter(flag, keyword, default=None, annotation=annotation)
                    for flag, annotation in flags.items()
                )
            else:
                parameters.append(own.replace(kind=keyword))
        vars(with_choices)["__signature__"] = inspect.Signature(parameters)
        with_choices.__annotations__ = {p.name: p.annotation for p in parameters}
        return with_choices

    return decorate


def _roles(settings: list[str] | None) -> dict[str, str]:
    roles: dict[str, str] = {}
    for setting in settings or []:
        heading, equals, role = setting.rpartition("=")
        if not equals:
            raise InputError(f"expected HEADING=ROLE, not {setting!r}", "--column")
        if roles.setdefault(heading, role) != role:
            raise InputError(f"{heading!r} is given two roles", "--column")
    return roles


def parse_options(settings: list[str] | None) -> dict[str, str]:
    options = {}
    for setting in settings or []:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {setting!r}", "--option")
        options[name] = value
    return options
