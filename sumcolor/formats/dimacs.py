"""DIMACS graphs in text, as they are found in the wild, and the PACE .gr dialect."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

import numpy as np

from sumcolor.formats.fields import number_or_text, whole_number
from sumcolor.formats.files import FilePath, Source, opened
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.draft import Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.problem import Problem
from sumcolor.model.values import positive_integer, shown, warn
from sumcolor.model.windows import allowed_row

_GRAPH_KINDS = ("edge", "edges", "col", "band", "graph", "tw", "td", "ds", "cep")
# How the graph was made: its dimension, a vertex's coordinates, and a generator's parameter.
_NOTES = ("d", "v", "x")


def parse(source: Source, variant: Variant) -> Instance:
    graph = DimacsGraph(source.lines())
    return graph.instance(graph.listed_edges(), variant)


def read_graph_with_lists(path: FilePath) -> tuple[Instance, list[list[int] | None]]:
    """A graph, and for each vertex in order its allowed colors; None if it has no `f` line."""
    with opened(path) as source:
        graph = DimacsGraph(source.lines())
        lists, graph.lists = graph.lists, {}
        instance = graph.instance(graph.listed_edges(), Variant())
    return instance, [lists.get(vertex) for vertex in range(graph.vertex_count)]


class DimacsGraph:
    """What the lines say, with vertices numbered from 0."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        self.kind = ""
        self.vertex_count = self.declared_edges = 0
        self.ends = array("q")
        self.demands: dict[int, int] = {}
        self.lists: dict[int, list[int]] = {}
        self.has_distances = False
        for number, line in lines:
            if fields := line.split():
                try:
                    self._read_line(fields)
                except InputError as error:
                    raise InputError(error.cause, f"line {number}") from None
        if not self.kind:
            raise InputError("there is no header such as 'p edge 5 4'")

    def _read_line(self, fields: list[str]) -> None:
        letter = fields[0].lower()
        if letter == "e" and self.kind:
            self._read_edge(fields[1:])
        elif letter[0] in "c#%" or letter in _NOTES:
            pass
        elif letter == "p":
            self._read_header(fields[1:])
        elif not self.kind:
            raise InputError(f"expected a header such as 'p edge 5 4', not {shown(fields[0])}")
        elif letter[0].isdecimal() and len(fields) <= 2:
            self._read_edge(fields)
        elif letter == "n":
            self._read_demand(fields[1:])
        elif letter == "f":
            self._read_list(fields[1:])
        else:
            raise InputError(f"a line starts with c, p, e, n, f, d, v or x, not {shown(fields[0])}")

    def _read_header(self, fields: list[str]) -> None:
        if self.kind:
            raise InputError("there is a second header")
        if fields and fields[0].lower() in ("cnf", "wcnf"):
            raise InputError("this is a formula, not a graph; `sumcolor reduce` reads formulas")
        if len(fields) != 3 or fields[0].lower() not in _GRAPH_KINDS:
            raise InputError("the header must read 'p edge VERTICES EDGES'")
        self.kind = fields[0].lower()
        self.vertex_count = whole_number(fields[1], "the number of vertices")
        self.declared_edges = whole_number(fields[2], "the number of edges")
        limits.check_size(self.vertex_count, limits.MAX_JOBS, "vertices")
        limits.check_size(self.declared_edges, limits.MAX_LINKS, "edges")

    def _vertex(self, field: str) -> int:
        plain = field.isdecimal() and len(field) < 10
        vertex = int(field) if plain else whole_number(field, "a vertex")
        if not 0 < vertex <= self.vertex_count:
            raise InputError(
                f"unknown vertex {shown(vertex)}: the header allows 1 to {self.vertex_count}"
            )
        return vertex - 1

    def _read_edge(self, fields: list[str]) -> None:
        if len(fields) < 2:
            raise InputError("an edge needs two ends; is the file cut off?")
        if len(fields) > 2:
            if len(fields) > 3 or isinstance(number_or_text(fields[2]), str):
                raise InputError("an edge must read 'e VERTEX VERTEX'")
            self.has_distances = True
        self.ends.append(self._vertex(fields[0]))
        self.ends.append(self._vertex(fields[1]))
        if len(self.ends) > 2 * limits.MAX_LINKS:
            limits.check_size(len(self.ends) // 2, limits.MAX_LINKS, "edges")

    def _read_demand(self, fields: list[str]) -> None:
        if len(fields) != 2:
            raise InputError("a demand must read 'n VERTEX DEMAND'")
        demand = positive_integer(number_or_text(fields[1]))
        if self.demands.setdefault(self._vertex(fields[0]), demand) != demand:
            raise InputError(f"vertex {fields[0]} is repeated, with another demand")

    def _read_list(self, fields: list[str]) -> None:
        if not fields:
            raise InputError("a list must read 'f VERTEX COLOR…'")
        if (vertex := self._vertex(fields[0])) in self.lists:
            raise InputError(f"vertex {fields[0]} has a second list")
        colors = {positive_integer(number_or_text(field), "a color") for field in fields[1:]}
        self.lists[vertex] = sorted(colors)

    def listed_edges(self) -> Ints:
        """The edges of the `e` lines, once their number is seen to fit the header."""
        ends = ints(np.frombuffer(self.ends, dtype=np.int64)).reshape(-1, 2)
        self._check_edge_count(ends)
        if self.has_distances:
            warn("ignored the distances on edges and the loops: they are bandwidth data")
            return ints(ends[ends[:, 0] != ends[:, 1]])
        return ends

    def _check_edge_count(self, ends: Ints) -> None:
        """Headers count the lines, or the distinct edges, or each edge twice."""
        found, declared = len(ends), self.declared_edges
        counts = f"the header declares {declared:,} edges, but there are {found:,}"
        if 2 * found == declared > 0 and self.kind != "tw":
            warn(f"{counts}; taking it that the header counts each twice")
        elif found < declared:
            raise InputError(f"{counts}; is the file cut off?")
        elif found > declared != len(self._distinct(ends)):
            warn(f"{counts}; reading them all")

    def _distinct(self, ends: Ints) -> Ints:
        return Problem.of(self.vertex_count, ends).edges

    def instance(self, ends: Ints, variant: Variant) -> Instance:
        """An edge listed twice is one edge, also where edges are colored."""
        vertices = Items(range(1, self.vertex_count + 1))
        if self.demands:
            vertices.demands = [self.demands.get(v, 1) for v in range(self.vertex_count)]
        if 0 < len(self.demands) < self.vertex_count:
            lacking = self.vertex_count - len(self.demands)
            warn(f"no 'n' line for {lacking:,} of the vertices; their demand is 1")
        if self.lists:
            rows = {v: allowed_row((c, c) for c in colors) for v, colors in self.lists.items()}
            allowed = (rows.get(vertex, ()) for vertex in range(self.vertex_count))
            vertices.constraints["allowed"] = Ragged.of(allowed)
        simple = self._distinct(ends) if variant.color == "edges" else ends
        return instance_from_draft(Draft(vertices, simple), variant)
