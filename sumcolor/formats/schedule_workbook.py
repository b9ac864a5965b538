"""A schedule as an Excel workbook, with times that Excel knows as times."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from sumcolor.formats.cells import safe_text
from sumcolor.formats.columns import as_list
from sumcolor.formats.schedule import claim_from_sheet, lacking_columns
from sumcolor.formats.schedule_columns import schedule_columns
from sumcolor.formats.tables.workbook import Workbook
from sumcolor.model.claim import ClaimedSolution
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.model.scalars import plain_number
from sumcolor.model.timescale import DAY, Timescale

_MOST_ROWS = 2**20 - 1
_LONGEST_TEXT = 32_767
# Excel keeps 15 digits of a number.
_EXACT_BELOW = 10**15
_WIDEST_COLUMN = 60
_COLOR_COLUMNS = ("start", "finish", "duration")


class _Formatted(NamedTuple):
    value: datetime | timedelta
    number_format: str


def workbook_bytes(instance: Instance, result: Result, coloring: Coloring) -> bytes:
    """The sheet "Schedule", with the times first, and the sheet "Summary"."""
    import openpyxl

    if len(coloring.lows) > _MOST_ROWS:
        rows = f"{len(coloring.lows):,} rows, and a sheet holds {_MOST_ROWS:,}"
        raise InputError(f"the schedule has {rows}; write it as .csv")
    time = partial(_time, instance.timescale)
    columns = schedule_columns(instance, coloring, lambda names: list(map(safe_text, names)), time)
    headings = sorted(columns, key=_COLOR_COLUMNS.__contains__)
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "sumcolor"
    _add_sheet(book, "Schedule", {heading: as_list(columns[heading]) for heading in headings})
    keys, texts = zip(*_summary(instance, result), strict=True)
    _add_sheet(book, "Summary", {"item": keys, "value": list(map(safe_text, texts))})
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def parse_workbook(data: bytes, instance: Instance, *, earlier: bool) -> ClaimedSolution:
    return claim_from_sheet(Workbook(data).sheet(lacking_columns), instance, earlier=earlier)


def _summary(instance: Instance, result: Result) -> list[tuple[str, object]]:
    rows: list[tuple[str, object]] = [("status", result.status)]
    if result.cost is not None:
        rows += [(f"cost ({instance.objective})", plain_number(result.cost))]
        rows += [("lower bound", plain_number(result.lower_bound))]
    if flow := result.flow_time:
        rows += [("flow time", plain_number(flow.total))]
    if result.conflict is not None:
        rows += [("conflict", "; ".join(map(str, result.conflict))), ("why", result.explanation)]
    rows += [("read as", line) for line in instance.how_read]
    return [*rows, ("start, finish", "a job's first and last color, counted from 1")]


def _time(scale: Timescale | None, time: int, is_end: bool) -> object:
    if scale is None:
        return time
    text, style = scale.text(time, is_end=is_end), scale.style
    if style == "number":
        return float(text) if len(text) <= 15 else text
    seconds = scale.seconds(time) - DAY * (is_end and style == "days")
    if seconds.denominator > 1 or seconds >= datetime.max.toordinal() * DAY:
        return text
    elapsed, precise = timedelta(seconds=int(seconds)), ":ss" * (text.count(":") - 1)
    if style in ("elapsed", "clock"):
        return _Formatted(elapsed, ("[hh]:mm" if style == "clock" else "[h]:mm") + precise)
    if (moment := datetime.min + elapsed).year <= 1900:
        return text
    return _Formatted(moment, "yyyy-mm-dd" + (f" hh:mm{precise}" if style == "dated" else ""))


def _add_sheet(book: Any, title: str, columns: dict[str, Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet, left = book.create_sheet(title), Alignment(horizontal="left")

    def cell(value: Any) -> Any:
        if isinstance(value, _Formatted):
            made = WriteOnlyCell(sheet)
            made.value = value.value
            made.number_format, made.alignment = value.number_format, left
        elif isinstance(value, str) or abs(value) >= _EXACT_BELOW:
            # Else "=1+1" would be a formula, and "#N/A" an error.
            made = WriteOnlyCell(sheet, str(value)[:_LONGEST_TEXT])
            made.data_type, made.number_format = "s", "@"
        else:
            return value
        return made

    for number, (heading, values) in enumerate(columns.items(), 1):
        texts = (v.number_format if isinstance(v, _Formatted) else str(v) for v in values[:1_000])
        width = min(max(map(len, [heading, *texts])) + 3, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    headings = list(map(cell, columns))
    for heading_cell in headings:
        heading_cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(headings)
    for row in zip(*columns.values(), strict=True):
        sheet.append(list(map(cell, row)))
