"""Formats that are known but not read, each with a way to convert it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sumcolor.model.errors import InputError

_BY_NETWORKX = "convert it in Python with networkx.write_graphml(networkx.read_{}(FILE), NEW)"
_BY_IGRAPH = "convert it in Python with igraph.read(FILE, {!r}).write_graphml(NEW)"
_AS_TABLE = "save it as a table with the columns 'exam,student'"
# What each is, the endings of its name, how its content starts, and what to do.
_FORMATS = (
    (
        "a Graphviz DOT file",
        (".dot", ".gv"),
        r"(//.*\s+|/\*(?s:.*?)\*/\s*)?(strict\s+)?(di)?graph\b[^\[\n]*\s*\{(?!['}])",
        "convert it with Graphviz: gv2gml FILE -o NEW.gml",
    ),
    ("a GEXF file", (".gexf",), r"(<\?xml[^>]*>\s*)?<gexf", _BY_NETWORKX.format("gexf")),
    ("a LEDA graph", (".gw", ".leda"), r"LEDA\.GRAPH", _BY_NETWORKX.format("leda")),
    ("a UCINET DL file", (".dl",), r"dl\b[\s,]+n[rm]?\s*=", _BY_IGRAPH.format("dl")),
    ("an LGL file", (".lgl",), None, _BY_IGRAPH.format("lgl")),
    ("in the Trivial Graph Format", (".tgf",), None, "save it from yEd as GraphML"),
    ("an hMETIS hypergraph", (".hgr",), None, "drop its first line, and give --format toronto"),
    ("a TSPLIB file", (".tsp", ".hcp"), None, "save its edges, two names a line"),
    ("an ITC 2007 exam file", (".exam",), r"\[Exams:\d+\]", _AS_TABLE),
    (
        "a Harwell-Boeing matrix",
        (".rb", ".rua", ".rsa", ".hb"),
        None,
        "convert it in Python with scipy.io.mmwrite(NEW, scipy.io.hb_read(FILE))",
    ),
    (
        "the list of a Toronto instance's exams, with their numbers of students",
        (".crs",),
        r"0001\s+[1-9]\d*\s+0002\s+[1-9]\d*\s+0003\s+[1-9]",
        "the conflicts are in the .stu file beside it, so give that",
    ),
)


def refuse_by_content(opening: str) -> None:
    for what, _, start, advice in _FORMATS:
        if start and re.match(start, opening[:2_000], re.IGNORECASE):
            raise InputError(f"this is {what}, which sumcolor does not read; {advice}")


def refuse_by_name(suffix: str) -> None:
    for what, suffixes, _, advice in _FORMATS:
        if suffix in suffixes:
            raise InputError(
                f"by its name, this is {what}, which sumcolor does not read; {advice}. "
                "If it is something else, give --format"
            )


def refuse_by_shape(lines: Sequence[str]) -> None:
    """The Trivial Graph Format lists numbered vertices, a line '#', and edges between them."""
    if "#" in lines[1:-1]:
        middle = lines.index("#", 1)
        vertices = [line.split()[0] for line in lines[:middle]]
        ends = {end for line in lines[middle + 1 :] for end in line.split()[:2]}
        if "#" not in vertices and len(set(vertices)) == middle and ends <= set(vertices):
            raise InputError(
                "this is in the Trivial Graph Format, which sumcolor does not read; save it from "
                "yEd as GraphML. If it is an edge list, give --format edge-list"
            )
