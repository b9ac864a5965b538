"""Numbers as a spreadsheet writes them in any locale."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from sumcolor.formats.choices import DecimalMark
from sumcolor.formats.fields import number_or_text
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown

# For each decimal mark, a number in which the other mark separates thousands.
_GROUPED = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?"),
}
_PLAIN_SIGNS = str.maketrans("−．，０１２３４５６７８９", "-.,0123456789")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")


@dataclass
class Numbers:
    """The `columns` share one decimal mark. A workbook held the `exact` cells as numbers."""

    columns: Collection[Sequence[str]] = ()
    separator: str = ","
    told: DecimalMark | None = None
    exact: Container[str] = ()

    def value(self, cell: str) -> int | Decimal | str:
        """The number in a cell, or else its text, for a check to refuse by name."""
        if cell.isdecimal() or cell in self.exact:
            return number_or_text(cell)
        found = readings(cell)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), cell)
        if self._decimal_mark is None:
            small, large = map(float, sorted(found.values()))
            raise InputError(
                f"{shown(cell)} is ambiguous: it may be {small:g} or {large:g}; "
                "give --decimal point or --decimal comma"
            )
        return found[self._decimal_mark]

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the other numbers show; failing that, a point in a comma-separated file."""
        if self.told:
            return "." if self.told == "point" else ","
        cells = {cell for column in self.columns for cell in column if cell not in self.exact}
        marks = {next(iter(found)) for found in map(readings, cells) if len(found) == 1}
        if not marks and self.separator == "," and not any("," in cell for cell in cells):
            return "."
        return marks.pop() if len(marks) == 1 else None


def readings(cell: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark with which it is a number."""
    text = _GROUPING_SPACE.sub("", cell.translate(_PLAIN_SIGNS))
    found = {}
    for mark, grouping in ((".", ","), (",", ".")):
        value = number_or_text(text.replace(grouping, "").replace(mark, "."))
        if not isinstance(value, str) and _GROUPED[mark].fullmatch(text):
            found[mark] = Decimal(value)
    return found
