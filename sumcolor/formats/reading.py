"""Reading an instance in any format."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, time, timedelta
from importlib import import_module
from itertools import chain, islice
from typing import Any

from sumcolor.formats.choices import Choices, DateOrder, DecimalMark, FirstLine, Remarks, Rows
from sumcolor.formats.detection import detect_format
from sumcolor.formats.files import FilePath, Source, display_name, opened
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Id, Instance
from sumcolor.model.problem import Colored, Objective
from sumcolor.model.values import unknown, warn

# Each format's module, which has `parse(source, choices)` and is imported when first needed.
FORMATS = {
    "json": "instance_json",
    "csv": "tables.job_table",
    "tsv": "tables.job_table",
    "xlsx": "tables.workbook",
    "dimacs": "dimacs",
    "dimacs-binary": "dimacs_binary",
    "pace": "dimacs",
    "graph6": "graph6",
    "sparse6": "graph6",
    "graphml": "graphml",
    "gml": "gml",
    "edge-list": "edge_list",
    "konect": "konect",
    "adjacency-list": "adjacency_list",
    "adjacency-matrix": "matrix",
    "matrix-market": "matrix_market",
    "metis": "metis",
    "pajek": "pajek",
    "node-link": "node_link",
    "toronto": "toronto",
    "coflow": "coflow",
    "open-shop": "open_shop",
    "orders": "orders",
}
_TABLES = ("tables.job_table", "tables.workbook")
# The choices that only some readers use.
_USED_BY = {
    **dict.fromkeys(("columns", "rows", "separators", "remarks", "decimal"), _TABLES),
    **dict.fromkeys(("time_step", "origin"), _TABLES),
    "sheet": ("tables.workbook",),
    "first_line": ("edge_list",),
    "port_rate": ("coflow",),
}


def read(
    path: FilePath,
    format: str | None = None,
    *,
    color: Colored | None = None,
    objective: Objective | None = None,
    preemptive: bool | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    rows: Rows | None = None,
    separators: str | None = None,
    remarks: Remarks | None = None,
    decimal: DecimalMark | None = None,
    time_step: str | timedelta | None = None,
    origin: str | date | time | None = None,
    date_order: DateOrder | None = None,
    first_line: FirstLine | None = None,
    port_rate: str | float | None = None,
    closed: Sequence[str] = (),
    replan: FilePath | None = None,
    keep: Sequence[Id] = (),
    now: str | int | date | time | None = None,
) -> Instance:
    """The instance in a file, which may be gzipped; "-" is standard input.

    Without `format`, the name and the content tell it. `color`, `objective` and `preemptive`
    override the file. `encoding` is for text that is in neither UTF-8 nor UTF-16. `columns` maps
    a table's headings to their roles, as `--column` does, and each later argument is the flag of
    its name. Raises `InputError`, and reports whatever it ignores as an `InputWarning`.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    return read_with(given.pop("path"), Choices(**given))


def read_with(path: FilePath, choices: Choices) -> Instance:
    with opened(path, choices.encoding) as source:
        instance = _parse(_module_name(source, choices), source, choices)
    return _with_calendar(instance, choices)


def read_many(
    path: FilePath, format: str | None = None, **choices: Any
) -> Iterator[tuple[str, Instance | InputError]]:
    """`read_each`, with the arguments of `read`."""
    return read_each(path, Choices(format=format, **choices))


def read_each(path: FilePath, choices: Choices) -> Iterator[tuple[str, Instance | InputError]]:
    """Each instance in a file with its name, or the error in its place: none stops the rest.

    A graph6 or sparse6 file holds a graph a line, named "FILE:LINE". Others hold one, "FILE".
    """
    name = display_name(path)
    try:
        with opened(path, choices.encoding) as source:
            each = instances_in(source, choices)
            first = list(islice(each, 1))  # Only reading belongs inside, not the caller's work.
        yield from chain(first, each)
    except InputError as error:
        yield name, error.in_file(name)


def instances_in(source: Source, choices: Choices) -> Iterator[tuple[str, Instance | InputError]]:
    """`read_each` of an open file. Only an error in a line of graph6 is yielded, not raised."""
    if (module := _module_name(source, choices)) != "graph6":
        yield source.name, _with_calendar(_parse(module, source, choices), choices)
        return
    from sumcolor.formats.graph6 import parse_each

    for line, outcome in parse_each(source, choices):
        if isinstance(outcome, Instance):
            outcome = _with_calendar(outcome, choices)
        yield f"{source.name}:{line}", outcome


def has_a_graph_a_line(source: Source, choices: Choices) -> bool:
    return FORMATS.get(choices.format or detect_format(source, choices)) == "graph6"


def _with_calendar(instance: Instance, choices: Choices) -> Instance:
    if not choices.closed and choices.replan is None:
        return instance
    from sumcolor.formats.closed_hours import with_calendar

    return with_calendar(instance, choices)


def _module_name(source: Source, choices: Choices) -> str:
    format = choices.format
    if format is not None and format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    format = format or detect_format(source, choices)
    for name, readers in _USED_BY.items():
        if getattr(choices, name) and FORMATS[format] not in readers:
            flag = "column" if name == "columns" else name.replace("_", "-")
            warn(f"--{flag} is not used, since the format is {format}")
    return FORMATS[format]


def _parse(module: str, source: Source, choices: Choices) -> Instance:
    instance: Instance = import_module(f"sumcolor.formats.{module}").parse(source, choices)
    return instance
