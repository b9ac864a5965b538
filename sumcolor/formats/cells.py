"""Writing tables in which a user's text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

# Control and direction characters, spaces that trimming would lose, and a backslash that would
# pass for the escape of one of these.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]|^\s|\s\Z"
    r"|\\(?=u[0-9a-f]{4})"
)
# A spreadsheet set to another separator starts a new cell after a comma or a semicolon.
_FORMULA_START = re.compile(r"""(?:^|(?<=[,;]))(?=[\s"]*[=+\-@＝＋－＠'])""")
_PLAIN = re.compile(r"[\w .:/>#()-]*")
_SUSPECT = re.compile(r"[^\w .:/>#()-]|^[ -]| \Z")
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def safe_cell(value: object) -> str:
    r"""Text that is neither a formula nor a terminal escape. Distinct texts stay distinct.

    >>> print(safe_cell("=1+1"), safe_cell("a\x1b[2J"), safe_cell("Zürich"))
    '=1+1 a\u001b[2J Zürich
    """
    text = str(value)
    if not _SUSPECT.search(text):
        return text
    return _FORMULA_START.sub("'", _UNSAFE.sub(_spelled_out, text))


def safe_text(value: object) -> str:
    """For a workbook, whose cells are marked as text: only what XML cannot hold is spelled out."""
    return _EXCEL_ESCAPE.sub(_spelled_out, _UNSAFE.sub(_spelled_out, str(value)))


def _spelled_out(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def table_bytes(rows: Iterable[Iterable[object]], separator: str = ",") -> bytes:
    """Rows of numbers and safe cells, in UTF-8, marked as such where a spreadsheet needs it."""
    table = io.StringIO()
    csv.writer(table, delimiter=separator, lineterminator="\n").writerows(rows)
    text = table.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def column_cells(values: Iterable[object], separator: str) -> list[str]:
    """Safe cells, quoted where they need it. Ordinary names pass in one search."""
    texts = list(map(str, values))
    joined = "_".join(["", *texts, ""])
    if _PLAIN.fullmatch(joined) and not any(edge in joined for edge in ("_ ", " _", "_-")):
        return texts
    safe = map(safe_cell, texts)
    return ['"' + c.replace('"', '""') + '"' if separator in c or '"' in c else c for c in safe]
