"""Reading an instance in any format."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from importlib import import_module
from typing import Any

from sumcolor.formats.choices import Choices, DateOrder, DecimalMark, FirstLine, Remarks, Rows
from sumcolor.formats.detection import detect_format
from sumcolor.formats.files import FilePath, Source, display_name, opened
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Colored, Objective
from sumcolor.model.values import unknown

# Each format's module, which has `parse(source, choices)` and is imported when first needed.
FORMATS = {
    "json": "instance_json",
    "csv": "job_table",
    "tsv": "job_table",
    "dimacs": "dimacs",
    "dimacs-binary": "dimacs_binary",
    "pace": "dimacs",
    "graph6": "graph6",
    "sparse6": "graph6",
    "graphml": "graphml",
    "gml": "gml",
    "edge-list": "edge_list",
    "coflow": "coflow",
    "open-shop": "open_shop",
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
        return _parse(_module_name(source, choices.format), source, choices)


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
            module = _module_name(source, choices.format)
            only = None if module == "graph6" else _parse(module, source, choices)
        if only is not None:
            yield name, only
            return
        from sumcolor.formats.graph6 import parse_each

        for line, outcome in parse_each(source, choices):
            yield f"{name}:{line}", outcome
    except InputError as error:
        yield name, error.in_file(name)


def _module_name(source: Source, format: str | None) -> str:
    if format is not None and format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    return FORMATS[format or detect_format(source)]


def _parse(module: str, source: Source, choices: Choices) -> Instance:
    instance: Instance = import_module(f"sumcolor.formats.{module}").parse(source, choices)
    return instance
