"""Edge lists: two names a line, then perhaps a weight or the attributes that NetworkX writes."""

from __future__ import annotations

import ast
from functools import lru_cache

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import Source
from sumcolor.formats.job_table import COLUMNS
from sumcolor.formats.named_graph import ATTRIBUTES, NamedGraph
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Id, Instance
from sumcolor.model.values import identifier, shown, warn

_LONGEST_ATTRIBUTES = 10_000


def parse(source: Source, variant: Variant) -> Instance:
    graph, has_bare_numbers = NamedGraph(), False
    for number, line in source.lines(has_names=True):
        if "#" in line or "," in line or ";" in line:
            line = _plain(line)
        fields = line.split(None, 2)
        if not fields or fields[0][0] == "%" or (not graph.end_names and _is_header(fields)):
            continue
        if len(fields) < 2:
            raise InputError("an edge needs two ends; is the file cut off?", f"line {number}")
        graph.add_edge(fields[0], fields[1], number)
        if len(fields) == 2:
            continue
        if fields[2][0] == "{":
            for name, value in _attributes(fields[2].rstrip(), number):
                graph.edges.set_on_last(name, value)
        else:
            has_bare_numbers = True
            graph.edges.set_on_last("weight", _weight(fields[2].rstrip(), number))
    _check_first_line(graph)
    instance = graph.instance(variant, declares_vertices=False)
    if has_bare_numbers and instance.color == "edges":
        warn("the third column is read as the weight; for durations, use a table with a header")
    return instance


def _plain(line: str) -> str:
    """The line without its comment, and with spaces between its fields."""
    fields, brace, attributes = line.partition("{")
    fields, comment, _ = f" {fields}".replace("\t#", " #").partition(" #")
    if ";" in fields or len(fields.split()) < 2 or ", " in fields:
        fields = fields.replace(";" if ";" in fields else ",", " ")
    return fields if comment else fields + brace + attributes


def _is_header(fields: list[str]) -> bool:
    names = [field.lower() for field in fields]
    ends = zip(("source", "target"), names, strict=False)
    is_header = len(names) > 1 and all(name in (end, *COLUMNS[end]) for end, name in ends)
    return is_header and [name.strip() for name in names[2:]] in ([], ["weight"])


def _weight(text: str, line: int) -> object:
    if isinstance(weight := number_or_text(text), str):
        cause = f"expected at most a number after the two ends, not {shown(text)}"
        raise InputError(cause, f"line {line}")
    return weight


def _attributes(text: str, line: int) -> tuple[tuple[str, Id], ...]:
    found = _literal_attributes(text) if len(text) <= _LONGEST_ATTRIBUTES else None
    if found is None:
        cause = f"expected attributes such as {{'demand': 2}}, not {shown(text)}"
        raise InputError(cause, f"line {line}")
    return found


@lru_cache(maxsize=4096)
def _literal_attributes(text: str) -> tuple[tuple[str, Id], ...] | None:
    try:
        found = ast.literal_eval(text).items()
        kept = (*ATTRIBUTES, "id")
        return tuple((name, identifier(str(value))) for name, value in found if name in kept)
    except (ValueError, TypeError, SyntaxError, AttributeError, MemoryError, RecursionError):
        return None


def _check_first_line(graph: NamedGraph) -> None:
    """A title or the graph's size can pass for an edge, so say when the first line looks odd."""
    names = graph.end_names
    if len(names) < 6 or not all(map(str.isdecimal, names[2:])):
        return
    first = f"{graph.edges.place_of(0)}, {shown(' '.join(names[:2]))}, is read as an edge"
    if not names[0].isdecimal() and not names[1].isdecimal():
        warn(f"{first}; if it is a title, put '#' before it")
    elif names[1] == str(len(names) // 2 - 1) and names[0] == str(len(set(names[2:]))):
        warn(f"{first}; if it counts the vertices and edges, put '#' before it")
