"""A table as a spreadsheet saves it: any separator, a title above, numbers in any locale."""

from __future__ import annotations

import csv
import re
from array import array
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from sumcolor.formats.fields import number_or_text
from sumcolor.formats.files import split_lines
from sumcolor.formats.headings import Columns, Layouts, candidates, find_header
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import PlaceOf, checked_once, shown

T = TypeVar("T")

# For each decimal mark, a number in which the other mark separates thousands.
_GROUPED = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?"),
}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")


class Sheet:
    """The rows under the first line that names all the columns of one of the `layouts`.

    The `numeric` columns share one decimal mark. A `repeatable` column may occur many times.
    """

    def __init__(
        self,
        text: str,
        columns: Columns,
        layouts: Layouts,
        *,
        numeric: Collection[str] = (),
        repeatable: Collection[str] = (),
    ) -> None:
        self.header_line, self._separator, self._header = find_header(text, columns, layouts)
        self._numeric = numeric
        self._positions: dict[str, list[int]] = {}
        for column, others in columns.items():
            if found := candidates(self._header, (column, *others)):
                self._place_column(column, found, column in repeatable)
        self.lines = array("q")
        self._cells: list[str] = []
        self._read_rows(text)

    def _place_column(self, column: str, found: list[tuple[int, int]], repeatable: bool) -> None:
        if not repeatable and len(found) > 1 and found[0][0] == found[1][0]:
            first, second = (shown(self._header[at]) for _, at in found[:2])
            cause = f"both {first} and {second} could be the column {column!r}"
            raise InputError(cause, f"line {self.header_line}")
        self._positions[column] = [at for _, at in (found if repeatable else found[:1])]

    def _read_rows(self, text: str) -> None:
        header, width = self._header, len(self._header)
        most_rows = min(limits.MAX_JOBS, 2 * limits.MAX_LINKS // width)
        for line, row in self._rows(text):
            # Pasting exports together repeats the header.
            if not "".join(row).strip() or row == header:
                continue
            if len(row) != width:
                self._refuse_stray_cells(row[width:], line)
                row = row[:width] + [""] * (width - len(row))
            self._cells += row
            self.lines.append(line)
            if len(self.lines) > most_rows:
                limits.check_size(len(self.lines), most_rows, f"rows of {width} cells")
        # A first column without a heading holds row numbers, as pandas writes them.
        for position in (at for at in range(1, width) if not header[at].strip()):
            for line, cell in zip(self.lines, self._column(position), strict=True):
                self._refuse_stray_cells([cell], line)

    def _rows(self, text: str) -> Iterator[tuple[int, list[str]]]:
        skipped, separator = self.header_line, self._separator
        lines = (line + "\n" for line in islice(split_lines(text), skipped, None))
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line = skipped + 1
        try:
            for row in reader:
                following = skipped + reader.line_num + 1
                if following > line + 1 and any(map(self._holds_a_row, row)):
                    raise csv.Error("a double quote is not closed")
                yield line, row
                line = following
        except csv.Error as error:
            raise InputError(f"not a valid table: {error}", f"line {line}") from None

    def _holds_a_row(self, cell: str) -> bool:
        return "\n" in cell and cell.count(self._separator) >= len(self._header) - 1

    def _refuse_stray_cells(self, cells: list[str], line: int) -> None:
        for cell in filter(str.strip, cells):
            advice = f"a cell that holds {self._separator!r} needs double quotes around it"
            raise InputError(f"{shown(cell)} stands under no heading; {advice}", f"line {line}")

    def __contains__(self, column: str) -> bool:
        return column in self._positions

    def disregard(self, *columns: str) -> None:
        for column in columns:
            self._positions.pop(column, None)

    def last_row(self) -> list[str]:
        """Its cells that are not empty."""
        return [cell.strip() for cell in self._cells[-len(self._header) :] if cell.strip()]

    def drop_last_row(self) -> None:
        del self._cells[-len(self._header) :], self.lines[-1]

    def heading(self, column: str) -> str:
        return self._header[self._positions[column][0]].strip()

    def place_of(self, column: str) -> PlaceOf:
        return lambda row: f"line {self.lines[row]}, column {shown(self.heading(column))}"

    def _column(self, position: int) -> list[str]:
        return self._cells[position :: len(self._header)]

    def other_columns(self) -> dict[str, list[str]]:
        """The columns that were not asked for, by heading."""
        used = {at for positions in self._positions.values() for at in positions}
        unused = ((at, name.strip()) for at, name in enumerate(self._header) if at not in used)
        return {name: self._column(at) for at, name in unused if name}

    def repeated(self, column: str) -> Iterator[tuple[str, list[str]]]:
        """The heading and the cells of each occurrence of a repeatable column."""
        for at in sorted(self._positions[column]):
            yield self._header[at].strip(), list(map(str.strip, self._column(at)))

    def texts(self, column: str) -> list[str]:
        return list(map(str.strip, self._column(self._positions[column][0])))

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
        found = readings(cell)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), cell)
        if self._decimal_mark is None:
            small, large = map(float, sorted(found.values()))
            raise InputError(
                f"{shown(cell)} is ambiguous: it may be {small:g} or {large:g}; "
                "write it without a thousands separator, or with a fourth decimal"
            )
        return found[self._decimal_mark]

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the other numbers show; failing that, a point in a comma-separated file."""
        cells = {cell for name in self._numeric if name in self for cell in self.texts(name)}
        marks = {next(iter(found)) for found in map(readings, cells) if len(found) == 1}
        if not marks and self._separator == "," and not any("," in cell for cell in cells):
            return "."
        return marks.pop() if len(marks) == 1 else None


def readings(cell: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark with which it is a number."""
    text = _GROUPING_SPACE.sub("", cell.replace("−", "-"))
    found = {}
    for mark, grouping in ((".", ","), (",", ".")):
        value = number_or_text(text.replace(grouping, "").replace(mark, "."))
        if not isinstance(value, str) and _GROUPED[mark].fullmatch(text):
            found[mark] = Decimal(value)
    return found
