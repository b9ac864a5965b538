"""Pajek networks. The NetworkX reader needs a line for each vertex, and names none in errors."""

from __future__ import annotations

import re
from itertools import pairwise

from sumcolor.formats.fields import number_or_text, whole_number
from sumcolor.formats.files import Source
from sumcolor.formats.named_graph import ATTRIBUTES, Listed, NamedGraph
from sumcolor.model import limits
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

_FIELD = re.compile(r'"([^"]*+)"|(\S++)')
_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def parse(source: Source, variant: Variant) -> Instance:
    reader = _Reader()
    for number, line in source.lines(has_names=True):
        fields = ["".join(pair) for pair in _FIELD.findall(line)] if '"' in line else line.split()
        if fields and not fields[0].startswith(("%", "#")):
            try:
                reader.read(fields, number)
            except InputError as error:
                raise InputError(error.cause, f"line {number}") from None
    return reader.finished().instance(variant)


class _Reader:
    def __init__(self) -> None:
        self.graph = NamedGraph()
        self.section = ""
        self.count: int | None = None
        # In a network of two modes, the vertices of the first come first.
        self.first_mode = 0
        self.vertex_lines: dict[int, tuple[int, list[str]]] = {}
        self.matrix_rows = 0
        self.matrix_pairs: set[tuple[int, int]] = set()

    def read(self, fields: list[str], line: int) -> None:
        if fields[0].startswith("*"):
            self._start_section(fields)
        elif self.count is None:
            raise InputError(f"expected '*Vertices N', not {shown(fields[0])}")
        elif self.section == "*vertices":
            if self.vertex_lines.setdefault(self._vertex(fields[0]), (line, fields))[0] != line:
                raise InputError(f"vertex {fields[0]} is repeated")
        elif self.section == "*matrix":
            self._read_matrix_row(fields, line)
        elif self.section.endswith("list"):
            for other in fields[1:]:
                self._add_edge(self._vertex(fields[0]), self._vertex(other), line)
        elif len(fields) < 2:
            raise InputError("an edge needs two ends; is the file cut off?")
        else:
            self._add_edge(self._vertex(fields[0]), self._vertex(fields[1]), line)
            if len(fields) > 2 and not isinstance(number_or_text(fields[2]), str):
                self.graph.edges.set_on_last("weight", fields[2])
            _set_attributes(self.graph.edges, fields[2:])

    def _start_section(self, fields: list[str]) -> None:
        self._check_matrix()
        self.section, self.matrix_rows = fields[0].lower(), 0
        if self.section not in _SECTIONS:
            raise InputError(f"the section {shown(fields[0])} is not read; save only the network")
        if self.section == "*vertices":
            if self.count is not None:
                raise InputError("there is a second network")
            self.count = whole_number("".join(fields[1:2]), "the number of vertices")
            self.first_mode = whole_number(
                "".join(fields[2:3]) or "0", "the size of the first mode"
            )
            limits.check_size(self.count, limits.MAX_JOBS, "vertices")

    def _vertex(self, field: str) -> int:
        vertex = whole_number(field, "a vertex")
        if not 0 < vertex <= (self.count or 0):
            raise InputError(f"unknown vertex {shown(vertex)}: the header allows 1 to {self.count}")
        return vertex

    def _add_edge(self, source: int, target: int, line: int) -> None:
        self.graph.add_edge(str(source), str(target), line)

    def _read_matrix_row(self, fields: list[str], line: int) -> None:
        self.matrix_rows += 1
        row, width = self._vertex(str(self.matrix_rows)), (self.count or 0) - self.first_mode
        if len(fields) != width:
            raise InputError(f"expected {width:,} numbers, not {len(fields):,}")
        for column, field in enumerate(fields, self.first_mode + 1):
            if isinstance(value := number_or_text(field), str):
                raise InputError(f"expected a number, not {shown(field)}")
            if value and (column, row) not in self.matrix_pairs:
                self.matrix_pairs.add((row, column))
                self._add_edge(row, column, line)
                self.graph.edges.set_on_last("weight", field)

    def _check_matrix(self) -> None:
        if self.section == "*matrix" and self.matrix_rows != (self.first_mode or self.count):
            raise InputError(f"the matrix has {self.matrix_rows:,} rows; is the file cut off?")

    def finished(self) -> NamedGraph:
        if self.count is None:
            raise InputError("there is no line '*Vertices N'")
        self._check_matrix()
        for vertex in range(1, self.count + 1):
            line, fields = self.vertex_lines.get(vertex, (1, []))
            self.graph.add_vertex(str(vertex), line)
            if len(fields) > 1:
                self.graph.vertices.set_on_last("label", fields[1])
                _set_attributes(self.graph.vertices, fields[2:])
        return self.graph


def _set_attributes(listed: Listed, fields: list[str]) -> None:
    for name, value in pairwise(fields):
        if name in ATTRIBUTES:
            listed.set_on_last(name, value)
