"""A graph whose vertices have names, as the graph formats list it line by line."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from sumcolor.formats.fields import number_or_text
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ints
from sumcolor.model.draft import Draft, Items, Variant, warn_if_unused
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.values import checked_once, in_order_of_appearance, numbering, shown

T = TypeVar("T")
ATTRIBUTES = ("demand", "weight")


@dataclass
class Listed:
    """The vertices or the edges: the line of each, and attributes by name and then position."""

    lines: array[int] = field(default_factory=lambda: array("q"))
    attributes: dict[str, dict[int, Any]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)

    def set_on_last(self, name: str, value: object) -> None:
        self.attributes.setdefault(name, {})[len(self.lines) - 1] = value

    def place_of(self, index: int) -> str:
        return f"line {self.lines[index]}"

    def items(self, ids: Sequence[str] | None) -> Items:
        demands = self._numbers("demand", values.positive_integer)
        return Items(ids, demands, self._numbers("weight", values.weight))

    def unique(self, name: str) -> list[str] | None:
        """An attribute's values, if they can serve as ids."""
        texts = list(map(str, self.attributes.get(name, {}).values()))
        return texts if texts and len(set(texts)) == len(self.lines) else None

    def _numbers(self, name: str, check: Callable[[Any], T]) -> list[T] | None:
        if name not in self.attributes and name not in self.defaults:
            return None
        given, default = self.attributes.get(name, {}), self.defaults.get(name, 1)
        return checked_once(
            [given.get(index, default) for index in range(len(self.lines))],
            lambda value: check(number_or_text(value.strip()) if isinstance(value, str) else value),
            self.place_of,
        )


class NamedGraph:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.end_names: list[str] = []
        self.vertices, self.edges = Listed(), Listed()

    def add_vertex(self, name: str, line: int) -> None:
        self.names.append(name)
        self.vertices.lines.append(line)
        limits.check_size(len(self.names), limits.MAX_JOBS, "vertices")

    def add_edge(self, source: str, target: str, line: int) -> None:
        self.end_names += source, target
        self.edges.lines.append(line)
        if len(self.end_names) > 2 * limits.MAX_LINKS:
            limits.check_size(len(self.edges.lines), limits.MAX_LINKS, "edges")

    def instance(self, variant: Variant, *, declares_vertices: bool = True) -> Instance:
        """Vertices go by their "label" and edges by their "id", where all have distinct ones."""
        if declares_vertices:
            ends = self._resolved(numbering(self.names, self.vertices.place_of))
            names = self.vertices.unique("label") or self.names
        else:
            names, ends = in_order_of_appearance(self.end_names)
        if variant.color == "edges":
            vertices, edges = Items(names), self.edges.items(self.edges.unique("id"))
        else:
            vertices, edges = self.vertices.items(names), Items()
        instance = instance_from_draft(Draft(vertices, ends.reshape(-1, 2), edges), variant)
        others = self.vertices if instance.color == "edges" else self.edges
        for name in ATTRIBUTES:
            warn_if_unused(name, others.attributes.get(name, {}).values(), instance.color)
        return instance

    def _resolved(self, numbers: Mapping[str, int]) -> Ints:
        try:
            return np.fromiter(map(numbers.__getitem__, self.end_names), dtype=np.int64)
        except KeyError as error:
            place = self.edges.place_of(self.end_names.index(error.args[0]) // 2)
            raise InputError(f"unknown vertex {shown(error.args[0])}", place) from None
