"""A graph whose vertices have names, as the graph formats list it line by line."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.instance_json import parse_json
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ints
from sumcolor.model.draft import Draft, Items, Variant, constraint_rows, warn_if_unused
from sumcolor.model.errors import InputError
from sumcolor.model.features import job_constraints
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.problem import Colored
from sumcolor.model.values import checked_once, in_order_of_appearance, numbering, shown, warn

T = TypeVar("T")
ATTRIBUTES = ("demand", "duration", "weight", *job_constraints())
_NO_LIMIT = ("", "none", "nan", "inf", "+inf", "infinity")
_AS_JSON = str.maketrans("(){}", "[][]")


@dataclass
class Listed:
    """The vertices or the edges: the line of each, and attributes by name and then position."""

    lines: array[int] = field(default_factory=lambda: array("q"))
    attributes: dict[str, dict[int, Any]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    place: str = "line {}"

    def set_on_last(self, name: str, value: object) -> None:
        self.attributes.setdefault(name, {})[len(self.lines) - 1] = value

    def place_of(self, index: int) -> str:
        return self.place.format(self.lines[index])

    def items(self, ids: Sequence[str] | None) -> Items:
        demands = self._numbers(("demand", "duration"), values.positive_integer)
        constraints = {
            key: constraint_rows(key, [_limit(key, value) for value in given], self.place_of)
            for key in job_constraints()
            if (given := self._values((key,), None))
        }
        return Items(ids, demands, self._numbers(("weight",), values.weight), constraints)

    def unique(self, name: str) -> list[str] | None:
        """An attribute's values, if they can serve as ids."""
        texts = list(map(str, self.attributes.get(name, {}).values()))
        return texts if texts and len(set(texts)) == len(self.lines) else None

    def _values(self, names: Sequence[str], otherwise: object) -> list[Any] | None:
        """Of the first of these attributes that each has; None if none has any."""
        if not any(name in self.attributes or name in self.defaults for name in names):
            return None
        given: dict[int, Any] = {}
        for name in reversed(names):
            if name in self.defaults:
                given, otherwise = {}, self.defaults[name]
            given |= self.attributes.get(name, {})
        return [given.get(index, otherwise) for index in range(len(self.lines))]

    def _numbers(self, names: Sequence[str], check: Callable[[Any], T]) -> list[T] | None:
        if (given := self._values(names, 1)) is None:
            return None
        return checked_once(
            given,
            lambda value: check(number_or_text(value.strip()) if isinstance(value, str) else value),
            self.place_of,
        )


def _limit(key: str, value: object) -> object:
    """A window's value as in the instance file. A graph format may hold it only as text."""
    if not isinstance(value, str):
        return [value] if key == "allowed" and isinstance(value, int) else value
    text = value.strip()
    if not isinstance(number := number_or_text(text), str):
        return [number] if key == "allowed" else number
    if text.lower() in _NO_LIMIT:
        return None
    listed = text.translate(_AS_JSON).replace("None", "null")
    try:
        return parse_json(listed) if listed.startswith("[") else text
    except InputError:
        return text


def warn_of_unused(name: str, given: Iterable[object], color: Colored) -> None:
    """`given` are an attribute's values on what is not colored."""
    if name not in job_constraints():
        warn_if_unused(name, given, color)
    elif list(given):
        others = "vertices" if color == "edges" else "edges"
        warn(f"{name!r} is not used on {others}, since the {color} are colored")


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
            warn_of_unused(name, others.attributes.get(name, {}).values(), instance.color)
        return instance

    def _resolved(self, numbers: Mapping[str, int]) -> Ints:
        try:
            return np.fromiter(map(numbers.__getitem__, self.end_names), dtype=np.int64)
        except KeyError as error:
            place = self.edges.place_of(self.end_names.index(error.args[0]) // 2)
            raise InputError(f"unknown vertex {shown(error.args[0])}", place) from None
