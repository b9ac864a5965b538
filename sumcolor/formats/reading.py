"""Reading an instance in any format."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module

from sumcolor.formats.detection import detect_format
from sumcolor.formats.files import FilePath, Source, display_name, opened
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Colored, Objective
from sumcolor.model.values import unknown

# Each format's module, which has `parse(source, variant)` and is imported when first needed.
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
) -> Instance:
    """The instance in a file, which may be gzipped; "-" is standard input.

    Without `format`, the name and the content tell it. `color`, `objective` and `preemptive`
    override the file. `encoding` is for text that is in neither UTF-8 nor UTF-16.
    Raises `InputError`, and reports whatever it ignores as an `InputWarning`.
    """
    variant = Variant(color, objective, preemptive)
    with opened(path, encoding) as source:
        return _parse(_module_name(source, format), source, variant)


def read_many(
    path: FilePath,
    format: str | None = None,
    *,
    color: Colored | None = None,
    objective: Objective | None = None,
    preemptive: bool | None = None,
    encoding: str | None = None,
) -> Iterator[tuple[str, Instance | InputError]]:
    """Each instance in a file with its name, or the error in its place: none stops the rest.

    A graph6 or sparse6 file holds a graph a line, named "FILE:LINE". Others hold one, "FILE".
    """
    variant, name = Variant(color, objective, preemptive), display_name(path)
    try:
        with opened(path, encoding) as source:
            module = _module_name(source, format)
            only = None if module == "graph6" else _parse(module, source, variant)
        if only is not None:
            yield name, only
            return
        from sumcolor.formats.graph6 import parse_each

        for line, outcome in parse_each(source, variant):
            yield f"{name}:{line}", outcome
    except InputError as error:
        yield name, error.in_file(name)


def _module_name(source: Source, format: str | None) -> str:
    if format is not None and format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    return FORMATS[format or detect_format(source)]


def _parse(module: str, source: Source, variant: Variant) -> Instance:
    instance: Instance = import_module(f"sumcolor.formats.{module}").parse(source, variant)
    return instance
