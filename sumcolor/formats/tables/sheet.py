"""The cells of a table under its header, wherever they came from."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sumcolor.formats.tables.headings import Meaning, flag
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import checked, shown

T = TypeVar("T")
# A line's number, and its cells.
Row = tuple[int, list[str]]
# How many columns of a header a row names, and why it is no header; None if it is one.
HeaderTest = Callable[[Sequence[str]], tuple[int, str | None]]
TITLE_LINES = 100
# Starts the cell of a workbook that has no value, and goes on to say why. No XML can hold it.
FAULT = "\0"


@dataclass(eq=False)
class Column:
    """`jobs` has each row's id, for a message that has to name the job."""

    heading: str
    cells: list[str]
    lines: Sequence[int]
    meaning: Meaning
    jobs: Sequence[object] = ()

    def place(self, row: int) -> str:
        job = f" (job {shown(self.jobs[row])})" if self.jobs else ""
        return f"line {self.lines[row]}, column {shown(self.heading)}{job}"

    def place_of(self, cell: str) -> str:
        return self.place(self.cells.index(cell))

    def flag(self, role: str) -> str:
        return flag(self.heading, role)

    def check_values(self) -> None:
        for cell in (cell for cell in self.cells if cell.startswith(FAULT)):
            raise InputError(f"the cell {cell[1:100]}", self.place_of(cell))

    def filled(self) -> list[str]:
        if "" in self.cells:
            raise InputError("the cell is empty", self.place_of(""))
        return self.cells

    def distinct(self, parse: Callable[[str], T]) -> dict[str, T]:
        """What `parse` makes of each distinct cell. An error gets the cell's place."""
        cells = list(dict.fromkeys(self.cells))
        values = checked(cells, parse, lambda at: self.place_of(cells[at]))
        return dict(zip(cells, values, strict=True))

    def parsed(self, parse: Callable[[str], T]) -> list[T]:
        return list(map(self.distinct(parse).__getitem__, self.cells))


class Sheet:
    """`separator` is that of a text file. A workbook held the `exact` cells as numbers."""

    def __init__(
        self,
        header: Row,
        rows: Iterable[Row],
        separator: str = "",
        exact: Container[str] = (),
        name: str | None = None,
    ) -> None:
        self.header_line, self.header = header[0], [cell.strip() for cell in header[1]]
        self.separator, self.exact, self.name = separator, exact, name
        self.lines = array("q")
        self._cells: list[str] = []
        self._read_rows(header[1], rows)

    def _read_rows(self, header: list[str], rows: Iterable[Row]) -> None:
        width = len(header)
        most_rows = min(limits.MAX_JOBS, 2 * limits.MAX_LINKS // width)
        for line, row in rows:
            # Pasting exports together repeats the header.
            if not ((row and row[0].strip()) or "".join(row).strip()) or row == header:
                continue
            if len(row) != width:
                self._refuse_stray_cells(row[width:], line)
                row = row[:width] + [""] * (width - len(row))
            self._cells += row
            self.lines.append(line)
            if len(self.lines) > most_rows:
                limits.check_size(len(self.lines), most_rows, f"rows of {width} cells")
        # A first column without a heading holds row numbers, as pandas writes them.
        for position in (at for at in range(1, width) if self.separator and not self.header[at]):
            for line, cell in zip(self.lines, self._cells[position::width], strict=True):
                self._refuse_stray_cells([cell], line)

    def _refuse_stray_cells(self, cells: list[str], line: int) -> None:
        for cell in filter(str.strip, cells):
            advice = f"a cell that holds {self.separator!r} needs double quotes around it"
            raise InputError(f"{shown(cell)} stands under no heading; {advice}", f"line {line}")

    def last_row(self) -> list[str]:
        """Its cells that are not empty."""
        return [cell.strip() for cell in self._cells[-len(self.header) :] if cell.strip()]

    def drop_last_row(self) -> None:
        del self._cells[-len(self.header) :], self.lines[-1]

    def column(self, position: int, meaning: Meaning) -> Column:
        cells = list(map(str.strip, self._cells[position :: len(self.header)]))
        return Column(self.header[position], cells, self.lines, meaning)


def first_header(rows: Iterable[tuple[int, Sequence[str]]], test: HeaderTest) -> int:
    """The position of the first row that passes. Else the error is that of the nearest miss."""
    most, cause = test([""])
    place = None
    for position, (line, cells) in enumerate(rows):
        count, fault = test(cells)
        if fault is None:
            return position
        if count > most:
            most, cause, place = count, fault, f"line {line}"
    raise InputError(str(cause), place)
