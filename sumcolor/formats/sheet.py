"""A table as a spreadsheet saves it: any separator, a title above, numbers in any locale."""

from __future__ import annotations

import csv
import re
import unicodedata
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import split_lines
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import PlaceOf, checked_once, shown

T = TypeVar("T")
# Each column's own name, with its other names from the most to the least telling.
Columns = Mapping[str, Sequence[str]]
Layouts = Sequence[Sequence[str]]

SEPARATORS = ",;\t|"
_TITLE_LINES = 100
_HEADER_LENGTH = 100_000
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNIT_WORD = re.compile(r"(in)?(ms|s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|slots|[kmgt]b)$")
_GROUPED = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?"),
}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")


class Sheet:
    """The rows under the first line that names all the columns of one of the `layouts`."""

    def __init__(self, text: str, columns: Columns, layouts: Layouts) -> None:
        self.header_line, self.separator, self.header = find_header(text, columns, layouts)
        self.positions = _positions(self.header, columns, f"line {self.header_line}")
        self.lines = array("q")
        self._cells: list[str] = []
        self._read_rows(text)

    def _read_rows(self, text: str) -> None:
        width, header = len(self.header), self.header
        for line, row in _rows(text, self.separator, self.header_line):
            # Pasting exports together repeats the header.
            if not "".join(row).strip() or row == header:
                continue
            if len(row) != width:
                row = self._fitted(row, line)
            self._cells += row
            self.lines.append(line)
            if len(self.lines) > limits.MAX_JOBS or len(self._cells) > 2 * limits.MAX_LINKS:
                most = f"{limits.MAX_JOBS:,} rows and {2 * limits.MAX_LINKS:,} cells"
                raise InputError(f"too large: the limits are {most}", f"line {line}")
        for position in (at for at, name in enumerate(header) if at and not name.strip()):
            for row_number, cell in enumerate(self._cells[position::width]):
                if cell.strip():
                    raise self._stray_cell(cell, self.lines[row_number])

    def _fitted(self, row: list[str], line: int) -> list[str]:
        width = len(self.header)
        for cell in filter(str.strip, row[width:]):
            raise self._stray_cell(cell, line)
        return row[:width] + [""] * (width - len(row))

    def _stray_cell(self, cell: str, line: int) -> InputError:
        advice = f"a cell that holds {self.separator!r} needs double quotes around it"
        return InputError(f"{shown(cell)} stands under no heading; {advice}", f"line {line}")

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def other_headings(self) -> list[str]:
        """The headings of the columns that were not asked for."""
        used = set(self.positions.values())
        return [
            name.strip() for at, name in enumerate(self.header) if at not in used and name.strip()
        ]

    def place_of(self, column: str) -> PlaceOf:
        heading = shown(self.header[self.positions[column]].strip())
        return lambda row: f"line {self.lines[row]}, column {heading}"

    def raw(self, column: str) -> list[str]:
        return self._cells[self.positions[column] :: len(self.header)]

    def texts(self, column: str) -> list[str]:
        return list(map(str.strip, self.raw(column)))

    def filled(self, column: str) -> list[str]:
        cells = self.texts(column)
        if "" in cells:
            raise InputError("the cell is empty", self.place_of(column)(cells.index("")))
        return cells

    def numbers(self, column: str, check: Callable[[Any], T]) -> list[T]:
        def number(cell: str) -> T:
            return check(self._number(cell))

        return checked_once(self.filled(column), number, self.place_of(column))

    def optional_numbers(self, column: str, check: Callable[[Any], T]) -> list[T | None]:
        def number(cell: str) -> T | None:
            return check(self._number(cell)) if cell else None

        return checked_once(self.texts(column), number, self.place_of(column))

    def _number(self, cell: str) -> int | Decimal | str:
        if cell.isdecimal():
            return number_or_text(cell)
        readings = _readings(cell)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), cell)
        if self._decimal_mark is None:
            small, large = sorted(readings.values())
            raise InputError(
                f"{shown(cell)} is ambiguous: it may be {small.normalize():f} or {large}; "
                "write it without a thousands separator, or with a fourth decimal"
            )
        return readings[self._decimal_mark]

    numeric_columns: Sequence[str] = ()

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the other numbers show; failing that, a point in a comma-separated file."""
        cells = {c for name in self.numeric_columns if name in self for c in self.texts(name)}
        marks = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}
        if not marks and self.separator == "," and not any("," in cell for cell in cells):
            return "."
        return marks.pop() if len(marks) == 1 else None


def _readings(cell: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark with which it is a number."""
    text = _GROUPING_SPACE.sub("", cell.replace("−", "-"))
    readings = {}
    for mark, grouping in (".,", ",."):
        value = number_or_text(text.replace(grouping, "").replace(mark, "."))
        if not isinstance(value, str) and _GROUPED[mark].fullmatch(text):
            readings[mark] = Decimal(value)
    return readings


def _rows(text: str, separator: str, skipped: int) -> Iterator[tuple[int, list[str]]]:
    lines = (line + "\n" for line in islice(split_lines(text), skipped, None))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    line = skipped + 1
    try:
        for row in reader:
            if skipped + reader.line_num > line and text.count('"') % 2:
                raise csv.Error("a double quote is not closed")
            yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}", f"line {line}") from None


def find_header(text: str, columns: Columns, layouts: Layouts) -> tuple[int, str, list[str]]:
    """The header's line number, its separator and its cells."""
    names = {name: column for column, others in columns.items() for name in (column, *others)}
    nearest: tuple[int, str | None, list[str]] = (0, None, [])
    lines = ((at, line) for at, line in enumerate(split_lines(text), 1) if line.strip(" ,;\t"))
    for number, line in islice(lines, _TITLE_LINES):
        for separator in SEPARATORS:
            if separator not in line or len(line) > _HEADER_LENGTH:
                continue
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            found = {names.get(_known_name(cell, names)) for cell in cells} - {None}
            missing = min(([c for c in layout if c not in found] for layout in layouts), key=len)
            if not missing:
                return number, separator, cells
            if len(found) > nearest[0]:
                nearest = len(found), f"line {number}", missing
    wanted = " or ".join(repr(",".join(layout)) for layout in layouts)
    if nearest[1] is None:
        raise InputError(f"found no header with the columns {wanted}")
    lacking = " or ".join(map(repr, nearest[2]))
    raise InputError(f"the header has no column {lacking}; it needs {wanted}", nearest[1])


def plain_heading(heading: str) -> str:
    """A heading without case, accents, spaces, punctuation or a unit in brackets."""
    return "".join(
        filter(str.isalnum, unicodedata.normalize("NFKD", _UNIT.sub("", heading)))
    ).lower()


def _known_name(heading: str, names: Mapping[str, object]) -> str:
    name = plain_heading(heading)
    if name in names:
        return name
    words = re.split(r"[\s_/-]+", heading.strip().lower())
    for count in (1, 2):
        if _UNIT_WORD.match("".join(words[-count:])):
            name = plain_heading("".join(words[:-count]))
            if name in names:
                return name
    return ""


def _positions(header: Sequence[str], columns: Columns, place: str) -> dict[str, int]:
    """Where each column is. Its own name wins over its other names; a tie is ambiguous."""
    positions = {}
    for column, others in columns.items():
        ranks = {name: rank for rank, name in enumerate((column, *others))}
        names = [_known_name(heading, ranks) for heading in header]
        found = sorted((ranks[name], at) for at, name in enumerate(names) if name)
        if len(found) > 1 and found[0][0] == found[1][0]:
            first, second = (shown(header[at]) for _, at in found[:2])
            raise InputError(f"both {first} and {second} could be the column {column!r}", place)
        if found:
            positions[column] = found[0][1]
    return positions
