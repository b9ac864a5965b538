"""A table as text: any separator, and perhaps a title above the header."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from itertools import islice

from sumcolor.formats.files import split_lines
from sumcolor.formats.tables.sheet import TITLE_LINES, HeaderTest, Row, Sheet, first_header
from sumcolor.model.errors import InputError

SEPARATORS = ",;\t|"
_LONGEST_HEADER = 20_000


def sheet_of(text: str, test: HeaderTest) -> Sheet:
    header, separator = find_header(text, test)
    return Sheet(header, _rows(text, header, separator), separator)


def find_header(text: str, test: HeaderTest) -> tuple[Row, str]:
    """The first line that passes the test with some separator, and that separator."""
    lines = ((at, line) for at, line in enumerate(split_lines(text), 1) if line.strip(" ,;\t"))
    splits = [
        ((number, next(csv.reader([line], delimiter=mark, skipinitialspace=True))), mark)
        for number, line in islice(lines, TITLE_LINES)
        for mark in SEPARATORS
        if mark in line and len(line) <= _LONGEST_HEADER
    ]
    return splits[first_header((row for row, _ in splits), test)]


def _rows(text: str, header: Row, separator: str) -> Iterator[Row]:
    skipped, width = header[0], len(header[1])

    def holds_a_row(cell: str) -> bool:
        return "\n" in cell and cell.count(separator) >= width - 1

    lines: Iterator[str] = islice(split_lines(text), skipped, None)
    has_quotes, line = '"' in text, skipped + 1
    if has_quotes:
        lines = (line + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        if not has_quotes:  # each line is a row
            yield from enumerate(reader, line)
        for row in reader:
            following = skipped + reader.line_num + 1
            if following > line + 1 and any(map(holds_a_row, row)):
                raise csv.Error("a double quote is not closed")
            yield line, row
            line = following
    except csv.Error as error:
        line = line if has_quotes else skipped + reader.line_num
        raise InputError(f"not a valid table: {error}", f"line {line}") from None
