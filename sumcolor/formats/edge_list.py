"""Edge lists: two names a line, then perhaps a weight or the attributes that NetworkX writes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain

from sumcolor.formats.choices import Choices
from sumcolor.formats.detection import other_graph_format
from sumcolor.formats.edge_lines import attributes_in, split_rows
from sumcolor.formats.fields import number_or_text, whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.formats.named_graph import NamedGraph
from sumcolor.formats.tables.headings import are_paired, meaning_of, plain_heading
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown, warn

_Line = tuple[int, list[str]]
# The attribute for each role that a heading can have.
_ATTRIBUTES = {
    "duration": "demand",
    "weight": "weight",
    "release": "release",
    "deadline": "deadline",
}
_HEADINGS = (
    "left right",
    "first second",
    "head tail",
    "tail head",
    "parent child",
    "start end",
    "node neighbor",
    "vertex neighbor",
)
_TITLE_ENDS = ("graph", "list", "edges", "conflicts", "pairs")
_NUMBERED = re.compile(r"\D*\d+")
_FIELDS = re.compile(r"[^\s,;]+")


def parse(source: Source, choices: Choices) -> Instance:
    if other := other_graph_format(source):
        raise InputError(f"this is no edge list; give --format {other}")
    rows = split_rows(source.text)
    graph, first = NamedGraph(), next(rows, None)
    if first is None:
        return graph.instance(choices)
    fields = [*first[1][:2], *_FIELDS.findall("".join(first[1][2:]))]
    kind = choices.first_line or _evident_kind(fields)
    headings = fields[2:] if kind == "heading" else []
    weighted = _add_edges(graph, chain([first] * (kind in (None, "edge")), rows), headings)
    if kind is None:
        _check_first_line(graph, first[0], fields)
    if kind == "sizes":
        with at_line(first[0]):
            _declare_vertices(graph, fields)
    instance = graph.instance(choices, declares_vertices=kind == "sizes")
    if weighted and not headings and instance.color == "edges":
        warn("the third column is read as the weight; for durations, use a table with a header")
    return instance


def _evident_kind(fields: Sequence[str]) -> str | None:
    """What the first line is, where it cannot be an edge."""
    if len(fields) == 1 and fields[0].isdecimal():
        return "sizes"
    meanings = list(map(meaning_of, fields))
    if [meaning and meaning.role for meaning in meanings[:2]] == ["source", "target"]:
        return "heading"
    named = all(meaning and meaning.role in _ATTRIBUTES for meaning in meanings[2:])
    return "heading" if len(fields) > 2 and named and not fields[2].startswith("{") else None


def _add_edges(graph: NamedGraph, rows: chain[_Line], headings: Sequence[str]) -> bool:
    """Whether some line has a bare number after its ends."""
    meanings = map(meaning_of, headings or ["weight"])
    names, weighted = (
        [_ATTRIBUTES.get(meaning.role) if meaning else None for meaning in meanings],
        False,
    )
    for heading in (heading for heading, name in zip(headings, names, strict=False) if not name):
        warn(f"ignored the column {shown(heading)}")
    for number, fields in rows:
        if len(fields) < 2:
            cause = "an edge needs two ends; is the file cut off, or does it need --format?"
            raise InputError(cause, f"line {number}")
        graph.add_edge(fields[0], fields[1], number)
        if len(fields) == 2:
            continue
        rest = fields[2].rstrip()
        if rest[0] == "{":
            for name, value in attributes_in(rest, number):
                graph.edges.set_on_last(name, value)
            continue
        weighted, cells = True, rest.split()
        if len(cells) > len(names) or (not headings and isinstance(number_or_text(rest), str)):
            cause = f"expected at most a number after the two ends, not {shown(rest)}"
            advice = "for names with spaces, put a comma or a tab between the ends"
            raise InputError(f"{cause}; {advice}", f"line {number}")
        for attribute, cell in zip(names, cells, strict=False):
            if attribute:
                graph.edges.set_on_last(attribute, cell)
    return weighted


def _check_first_line(graph: NamedGraph, line: int, fields: Sequence[str]) -> None:
    """A heading or the graph's sizes can pass for an edge."""
    first, others = fields[:2], set(graph.end_names[2:])
    if not others or any(field.startswith("{") for field in fields[2:3]):
        return
    if all(map(_is_size, fields)) and _sizes_fit(list(map(int, fields)), graph, others):
        other, flag = "the numbers of vertices and edges", "sizes"
    elif others.isdisjoint(first) and len(fields) == 2 and _is_heading(first, others):
        other, flag = "a heading", "heading"
    else:
        return
    raise InputError(
        f"{shown(' '.join(fields))} may be an edge or {other}; "
        f"give --first-line edge or --first-line {flag}",
        f"line {line}",
    )


def _is_size(field: str) -> bool:
    return field.isdecimal() and len(field) < 10


def _sizes_fit(sizes: Sequence[int], graph: NamedGraph, names: set[str]) -> bool:
    lines = len(graph.edges.lines) - 1
    if lines not in (sizes[0], sizes[-1], 2 * sizes[-1], sizes[-1] / 2):
        return False
    least = max(len(names), *(int(name) if _is_size(name) else 0 for name in names))
    if len(sizes) == 3:
        return sizes[0] == sizes[1] >= least and sizes[2] == lines
    vertices, edges = sizes
    if edges == lines and vertices >= len(names) and vertices >= least:
        return True
    # With exactly the vertices that occur, the edges may be counted twice, half, or first.
    exact = lines > 3 and len(names) > 3
    if exact and vertices == len(names) and edges in (2 * lines, lines / 2):
        return True
    return exact and (vertices, edges) == (lines, len(names)) and vertices > least


def _is_heading(first: Sequence[str], others: set[str]) -> bool:
    if not any(map(str.isdecimal, first)) and all(map(str.isdecimal, others)):
        return True
    if plain_heading(first[1]) in _TITLE_ENDS:
        return True
    if " ".join(map(plain_heading, first)) in _HEADINGS:
        return any(len(name) > 1 for name in others)
    if are_paired(*first):
        stem = first[0][:-1].lower()
        if not stem:
            return any(len(name) > 1 for name in others)
        return not any(name.lower().startswith(stem) for name in others)
    if any(map(_NUMBERED.fullmatch, first)):
        same_stem = (first[0][:-1], first[0][-1], first[1][-1]) == (first[1][:-1], "1", "2")
        return same_stem and not any(map(_NUMBERED.fullmatch, others))
    nouns = [meaning and meaning.role in ("job", "resources") for meaning in map(meaning_of, first)]
    return all(nouns) and not any(map(meaning_of, others))


def _declare_vertices(graph: NamedGraph, fields: Sequence[str]) -> None:
    """Numbered vertices count from 0 if that occurs, and else from 1."""
    sizes = [whole_number(field, "a size") for field in fields]
    lines, names = len(graph.edges.lines), list(dict.fromkeys(graph.end_names))
    if len(sizes) == 2 and sizes[1] != lines == sizes[0]:
        sizes.reverse()
    limits.check_size(count := sizes[0], limits.MAX_JOBS, "vertices")
    if len(sizes) > 1 and sizes[-1] not in (lines, 2 * lines, lines / 2):
        cause = f"the first line declares {sizes[-1]:,} edges, but there are {lines:,}"
        raise InputError(f"{cause}; is the file cut off?")
    if all(map(_is_size, names)):
        graph.end_names = [str(int(name)) for name in graph.end_names]
        start = int("0" not in graph.end_names)
        names = list(map(str, range(start, start + count)))
    elif len(names) != count:
        raise InputError(
            f"the first line declares {count:,} vertices, but {len(names):,} are named"
        )
    for name in names:
        graph.add_vertex(name, 1)
