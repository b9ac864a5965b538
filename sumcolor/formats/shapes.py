"""Telling formats apart that have no mark of their own, by the shape of their lines."""

from __future__ import annotations

import re

from sumcolor.formats.decoding import decoded
from sumcolor.formats.files import Source
from sumcolor.model.errors import InputError

_TAILLARD_TITLE = re.compile(r"\s*(nb_jobs|number of jobs)", re.IGNORECASE)
_NAME = r"[^\s,;\x00]++"
_SPACED_EDGE = re.compile(rf"{_NAME}\s+{_NAME}(\s+(\{{.*|#.*|[+-]?[\d.]+([eE][+-]?\d+)?))?")


def by_shape(source: Source, head: str, lines: list[str]) -> str:
    from sumcolor.formats.graph6 import is_graph6

    rows = [line.split() for line in lines]
    if rows and is_graph6(rows[0]):
        return "graph6"
    if rows and lines[0][0] in "{[":
        return "json"
    if len(rows) > 1 and len(rows[0]) == 2 and len(rows[1]) > 4 and ":" in rows[1][-1]:
        return "coflow"
    if _TAILLARD_TITLE.match(head) or _is_matrix_under_its_size(rows):
        return "open-shop"
    if any(re.match(r"p\s+(edges?|col|band|tw)\s+\d+\s+\d", line, re.I) for line in lines):
        return "dimacs"
    if is_matrix(source, head):
        return "adjacency-matrix"
    if rows and all(field.isdecimal() for row in rows for field in row):
        return _of_whole_numbers(source, rows)
    if rows and all(len(row) == 3 and row[0] == "e" for row in rows):
        raise InputError("these are DIMACS edges, but there is no header such as 'p edge 5 4'")
    if lines and _are_edges(lines):
        return "edge-list"
    if len(rows) > 1 and any(all(mark in line for line in lines[-2:]) for mark in ",;\t"):
        return "csv"
    raise InputError("cannot tell the format from the name or the content; give --format")


def _is_matrix_under_its_size(rows: list[list[str]]) -> bool:
    if not rows or not all(field.isdecimal() and len(field) < 20 for row in rows for field in row):
        return False
    header_rows = 1 if len(rows[0]) == 2 else 2
    size, matrix = [int(field) for row in rows[:header_rows] for field in row], rows[header_rows:]
    if len(size) != 2 or not matrix or any(len(row) != size[1] for row in matrix[:-1] or matrix):
        return False
    if size[1] > 3 or header_rows == 2:
        return True
    if size[1] == 2 and size[0] == len(matrix):
        raise InputError("this may be an edge list or an open shop; give --format")
    return size[0] == len(matrix)


def _of_whole_numbers(source: Source, rows: list[list[str]]) -> str:
    """Lines of numbers may be edges with weights, a vertex's neighbors, or a student's exams."""
    has_sizes = len(rows[0]) == 1 or rows[0][-1] == str(len(rows) - 1)
    body = rows[1:] if has_sizes and len(set(map(len, rows[1:]))) == 1 else rows
    widths, fields = set(map(len, body)), {field for row in rows for field in row}
    if widths == {2}:
        return "edge-list"
    if len(set(map(len, fields))) == 1 and any(len(f) > 2 and f[0] == "0" for f in fields):
        return "toronto"
    lists = {row[0]: row[1:] for row in body}
    mutual = all(head in lists.get(other, ()) for head in lists for other in lists[head][:3])
    if widths == {3} and not (mutual and len(lists) == len(body) > 2):
        return "edge-list"
    if source.suffix == ".graph" and widths != {3}:
        return "metis"
    heads = {row[0] for row in rows}
    if widths == {2, 3} and len(heads) < len(rows) and any(r[2:] and r[2] < r[1] for r in body):
        return "edge-list"
    raise InputError(
        "a line may be an edge with a weight, a vertex with its neighbors, or a student's exams; "
        "give --format edge-list, konect (with a time after the weight), adjacency-list or "
        "toronto, or for a matrix of times open-shop or orders"
    )


def _are_edges(lines: list[str]) -> bool:
    """Two names, then at most a number or the attributes that NetworkX writes."""
    from sumcolor.formats.tables.headings import lacking_roles

    first = lines[0].split()
    is_heading = len(first) > 2 and lacking_roles(first[:2], {})[1] is None
    return is_heading or all(map(_SPACED_EDGE.fullmatch, lines)) or are_separated_pairs(lines)


def are_separated_pairs(lines: list[str]) -> bool:
    """Pairs such as "Port Ash,Leeby", of which the first is evidently no unknown header."""
    from sumcolor.formats.edge_lines import split_rows

    try:
        rows = [fields for _, fields in split_rows("\n".join(lines))]
    except InputError:
        return False
    if not rows or any(len(row) < 2 or "".join(row[2:])[:1] not in "{" for row in rows):
        return False
    others = {name for row in rows[1:] for name in row[:2]}
    return len(rows[0]) > 2 or any(name.isdecimal() or name in others for name in rows[0])


def is_matrix(source: Source, head: str) -> bool:
    from sumcolor.formats import matrix

    line_count = max(source.data.count(b"\n"), source.data.count(b"\r")) + 1
    if not matrix.may_be_matrix(head, line_count):
        return False
    return matrix.is_matrix(
        list(matrix.rows_in(decoded(source.data, source.encoding, exact=False)))
    )


def is_metis(source: Source, rows: list[list[str]]) -> bool:
    """Its counts and its symmetry make it unmistakable, except on the very smallest graphs."""
    from sumcolor.formats.metis import draft_of

    if not rows or not 2 <= len(rows[0]) <= 4 or not all(map(str.isdecimal, rows[0])):
        return False
    if len(rows[0][0]) > 8 or len(rows) - 1 > int(rows[0][0]) or len(rows) < 3:
        return False
    try:
        return len(draft_of(source).ends) > 0
    except InputError:
        return False
