"""Telling a file's format: by content that only one format has, then by name, then by shape."""

from __future__ import annotations

import re

from sumcolor.formats.decoding import decoded
from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import Source, split_lines
from sumcolor.model.errors import InputError

SUFFIXES = {
    ".json": "json",
    ".csv": "csv",
    ".tsv": "tsv",
    ".col": "dimacs",
    ".clq": "dimacs",
    ".dimacs": "dimacs",
    ".b": "dimacs-binary",
    ".gr": "pace",
    ".g6": "graph6",
    ".graph6": "graph6",
    ".s6": "sparse6",
    ".sparse6": "sparse6",
    ".graphml": "graphml",
    ".gml": "gml",
    ".edges": "edge-list",
    ".edgelist": "edge-list",
    ".el": "edge-list",
}
_HEAD_BYTES = 2**18
_BINARY_DIMACS = re.compile(rb"\d{1,9}\r?\n[cp]\s")
_TAILLARD_TITLE = re.compile(r"\s*(nb_jobs|number of jobs)", re.IGNORECASE)
_SIGNATURES = {
    "json": r'\{\s*"',
    "graphml": r"<(\?xml|graphml|!--|!doctype)",
    "gml": r"((creator|version)\s.*\s+)*graph\s*\[",
    "dimacs": r"p\s+[a-z]+\s+[\d.]+\s+[\d.]+\s*$",
    "graph6": r">>(graph6|sparse6|digraph6)<<",
}


def detect_format(source: Source) -> str:
    """The name of the format. Raises `InputError` where the content fits none, or two."""
    if _BINARY_DIMACS.match(source.data):
        return "dimacs-binary"
    head = decoded(source.data[:_HEAD_BYTES], source.encoding, exact=False)
    lines = [line for line in map(str.strip, split_lines(head)) if line]
    if not lines and len(source.data) <= _HEAD_BYTES:
        raise InputError("the file is empty")
    lines = [line for line in lines if line[0] not in "#%"]
    first = next((at for at, line in enumerate(lines) if not re.match(r"[cC](\s|$)", line)), 0)
    opening = "\n".join(lines[first : first + 10])
    for name, signature in _SIGNATURES.items():
        if re.match(signature, opening, re.IGNORECASE | re.MULTILINE):
            return name
    if opening.startswith("s td "):
        raise InputError("this is a tree decomposition, not an instance")
    if source.suffix in SUFFIXES:
        return SUFFIXES[source.suffix]
    return _by_shape(head, lines[:-1] if len(source.data) > _HEAD_BYTES and lines[1:] else lines)


def _by_shape(head: str, lines: list[str]) -> str:
    from sumcolor.formats.graph6 import is_graph6
    from sumcolor.formats.job_table import has_header

    rows = [line.split() for line in lines]
    if rows and is_graph6(rows[0]):
        return "graph6"
    if rows and lines[0][0] in "{[":
        return "json"
    if has_header(head):
        return "csv"
    if len(rows) > 1 and len(rows[0]) == 2 and len(rows[1]) > 4 and ":" in rows[1][-1]:
        return "coflow"
    if _TAILLARD_TITLE.match(head) or _is_matrix_under_its_size(rows):
        return "open-shop"
    if any(re.match(r"p\s+(edges?|col|band|tw)\s+\d+\s+\d", line, re.I) for line in lines):
        return "dimacs"
    if rows and all(_is_edge(row) for row in rows):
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


def _is_edge(row: list[str]) -> bool:
    """Two names, then at most a number or the attributes that NetworkX writes."""
    if len(row) < 2 or any(mark in field for field in row[:2] for mark in ",;\x00"):
        return False
    if len(row) == 2 or row[2].startswith("{"):
        return True
    return len(row) == 3 and not isinstance(number_or_text(row[2]), str)
