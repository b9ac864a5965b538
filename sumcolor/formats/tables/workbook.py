"""Reading an Excel workbook: each cell becomes the text that a table would have in its place."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from sumcolor.formats.choices import Choices
from sumcolor.formats.files import Source
from sumcolor.formats.tables.archive import Survey, surveyed
from sumcolor.formats.tables.headings import lacking_roles
from sumcolor.formats.tables.job_table import instance_from_sheet
from sumcolor.formats.tables.sheet import FAULT, TITLE_LINES, HeaderTest, Row, Sheet, first_header
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.timescale import clock_text
from sumcolor.model.values import shown, warn

# Excel keeps a length of a day or more as a date in January 1900.
_DAY_ZERO = datetime(1899, 12, 31)
_UNCOMPUTED = f"{FAULT}has a formula whose value was never saved; open the workbook and save it"
_LEADING_ZEROS = re.compile(r"0{2,20}")


def parse(source: Source, choices: Choices) -> Instance:
    from sumcolor.formats.matrix import instance_from_rows, is_matrix

    book = Workbook(source.data)
    names = book.names(choices.sheet)
    if len(names) == 1 and is_matrix(rows := book.rows(names[0])):
        return instance_from_rows(rows, choices)
    sheet = book.sheet(partial(lacking_roles, told=choices.columns), choices.sheet)
    with _on_sheet(sheet.name):
        return instance_from_sheet(sheet, choices)


@contextmanager
def _on_sheet(name: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        place = (error.place or "").replace("line ", "row ")
        raise InputError(error.cause, f"sheet {shown(name)}{', ' * bool(place)}{place}") from None


@contextmanager
def _damage_reported() -> Iterator[None]:
    """openpyxl raises whatever it meets in a damaged file, and warns of styles that it skips."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged: {shown(str(error))}") from None


class Workbook:
    def __init__(self, data: bytes) -> None:
        import openpyxl

        self._surveys = surveyed(data)
        with _damage_reported():
            stream = io.BytesIO(data)
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        self._rows: dict[str, list[Row]] = {}
        self._exact: set[str] = set()
        self._area = self._characters = 0

    def names(self, chosen: str | int | None) -> list[str]:
        """The chosen sheet, by its name or its number from 1; else all that are visible."""
        if chosen is None:
            return [name for name, sheet in self._sheets.items() if sheet.sheet_state == "visible"]
        known = {str(number): name for number, name in enumerate(self._sheets, 1)}
        if not isinstance(chosen, int):
            known |= {name.strip().casefold(): name for name in self._sheets}
        if (name := known.get(str(chosen).strip().casefold())) is None:
            raise InputError(f"there is no sheet {shown(chosen)}, only {shown(list(self._sheets))}")
        return [name]

    def sheet(self, test: HeaderTest, chosen: str | int | None = None) -> Sheet:
        """The one sheet that has such a header."""
        starts, errors = {}, []
        for name in filter(self.rows, self.names(chosen)):
            try:
                with _on_sheet(name):
                    starts[name] = first_header(islice(self.rows(name), TITLE_LINES), test)
            except InputError as error:
                errors.append(error)
        if len(starts) > 1:
            raise InputError(f"the sheets {shown(list(starts))} all hold tables; give --sheet NAME")
        if not starts:
            nearest = max(errors, key=lambda error: ", row" in str(error.place), default=None)
            raise nearest or InputError(
                "the workbook is empty" if chosen is None else "the sheet is empty"
            )
        name, start = starts.popitem()
        rows, survey = self.rows(name), self._survey(name)
        with _on_sheet(name):
            _fill_merged(rows[start + 1 :], survey)
            if survey.hidden_rows:
                warn(f"the sheet {shown(name)} has hidden rows, which are read like the others")
            return Sheet(rows[start], rows[start + 1 :], exact=self._exact, name=name)

    def _survey(self, name: str) -> Survey:
        return self._surveys.get(self._sheets[name]._worksheet_path, Survey())

    def rows(self, name: str) -> list[Row]:
        """Those that are not empty, all of one width."""
        if name not in self._rows:
            survey = self._survey(name)
            self._area += survey.rows * survey.columns
            limits.check_size(self._area, 2 * limits.MAX_LINKS, "cells up to the last filled one")
            with _damage_reported():
                self._rows[name] = list(self._read(self._sheets[name], survey))
        return self._rows[name]

    def _read(self, sheet: Any, survey: Survey) -> Iterator[Row]:
        if not survey.rows:
            return
        uncomputed: dict[int, list[int]] = {}
        for line, column in survey.uncomputed:
            uncomputed.setdefault(line, []).append(column - 1)
        previous = None
        for line, row in enumerate(sheet.iter_rows(1, survey.rows, 1, survey.columns), 1):
            if row is previous:  # openpyxl gives one and the same object for all absent rows
                continue
            previous, cells = row, ["" if c.value is None else self._text(c) for c in row]
            for column in uncomputed.get(line, ()):
                cells[column] = _UNCOMPUTED
            # Many cells can share one long text.
            self._characters += sum(map(len, cells))
            limits.check_size(self._characters, limits.MAX_FILE_BYTES, "characters in cells")
            if any(cells):
                yield line, cells

    def _text(self, cell: Any) -> str:
        value = cell.value
        if cell.data_type == "e":
            return f"{FAULT}holds the error {shown(value)}"
        if isinstance(value, str):
            return value.replace("_x000D_", "")
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            # Excel shows 15 digits, so that 0.1 + 0.2 is 0.3.
            text = str(value) if isinstance(value, int) else f"{value:.15g}"
            if _LEADING_ZEROS.fullmatch(cell.number_format) and text.isdecimal():
                text = text.zfill(len(cell.number_format))
            self._exact.add(text)
            return text
        return _time_text(value, cell.number_format)


def _time_text(value: date | time | timedelta, number_format: str) -> str:
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta):
        seconds = Fraction(value // timedelta(milliseconds=1), 1000)
        return "-" * (seconds < 0) + clock_text(abs(seconds), precise=True, padded=True)
    if not isinstance(value, datetime):
        return value.isoformat()
    is_day = value.time() == time() and "h" not in number_format.lower()
    return value.date().isoformat() if is_day else value.isoformat(" ")


def _fill_merged(rows: list[Row], survey: Survey) -> None:
    """A cell that is merged down a column belongs to each of its rows."""
    by_line, characters = dict(rows), 0
    for (top, column), (bottom, _) in survey.merged:
        if top in by_line and column <= survey.columns:
            below = range(top + 1, min(bottom, survey.rows) + 1)
            characters += len(below) * (len(by_line[top][column - 1]) + 1)
            limits.check_size(characters, limits.MAX_FILE_BYTES, "characters in merged cells")
            for line in filter(by_line.__contains__, below):
                by_line[line][column - 1] = by_line[top][column - 1]
