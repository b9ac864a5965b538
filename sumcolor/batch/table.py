"""A batch's rows as JSON, as a spreadsheet, or for LaTeX."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sumcolor.batch.latex import latex_table
from sumcolor.batch.runs import Row
from sumcolor.formats.cells import safe_cell, table_bytes
from sumcolor.formats.instance_json import json_bytes
from sumcolor.model.scalars import plain_number

_COLUMNS = (
    *("name", "status", "jobs", "cost", "lower_bound", "guarantee", "seconds"),
    *("solution", "message"),
)


def table_document(rows: Sequence[Row]) -> dict[str, Any]:
    records = [{column: _value(row, column) for column in _COLUMNS} for row in rows]
    statuses = dict(Counter(row.status for row in rows))
    return {"instances": len(rows), "statuses": statuses, "rows": records}


def table_cells(rows: Sequence[Row]) -> list[list[Any]]:
    """The headings, and a line for each row."""
    saved = any(row.solution for row in rows)
    columns = [column for column in _COLUMNS if saved or column != "solution"]
    lines = ([_value(row, column) for column in columns] for row in rows)
    return [columns, *(["" if cell is None else cell for cell in line] for line in lines)]


def table_file(rows: Sequence[Row], suffix: str) -> bytes:
    if suffix == ".json":
        return json_bytes(table_document(rows))
    header, *lines = table_cells(rows)
    if suffix == ".tex":
        return latex_table([heading.replace("_", " ") for heading in header], lines)
    safe = ([safe_cell(cell) for cell in line] for line in (header, *lines))
    return table_bytes(safe, "\t" if suffix == ".tsv" else ",")


def _value(row: Row, column: str) -> Any:
    value = getattr(row, column)
    exact = column in ("cost", "lower_bound") and value is not None
    return plain_number(value) if exact else value
