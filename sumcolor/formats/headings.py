"""Finding a table's header, and which column each heading names."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from itertools import islice

from sumcolor.formats.files import split_lines
from sumcolor.model.errors import InputError

# Each column's own name, with its other names from the most to the least telling.
Columns = Mapping[str, Sequence[str]]
# The sets of columns of which a header must have one.
Layouts = Sequence[Sequence[str]]

_SEPARATORS = ",;\t|"
_TITLE_LINES = 100
_LONGEST_HEADER = 20_000
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNIT_OR_NUMBER = re.compile(
    r"(?:[ _/](?:in[ _])?(?:ms|s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|slots|[kmgt]b)|\d)$"
)


def find_header(text: str, columns: Columns, layouts: Layouts) -> tuple[int, str, list[str]]:
    """The first line with all the columns of a layout: its number, separator and cells."""
    names = {name: column for column, others in columns.items() for name in (column, *others)}
    most_found, place, lacking = 0, "", [""]
    lines = ((at, line) for at, line in enumerate(split_lines(text), 1) if line.strip(" ,;\t"))
    for number, line in islice(lines, _TITLE_LINES):
        for separator in _SEPARATORS:
            if separator not in line or len(line) > _LONGEST_HEADER:
                continue
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            found = {names[name] for cell in cells if (name := _known_name(cell, names))}
            missing = min(([c for c in layout if c not in found] for layout in layouts), key=len)
            if not missing:
                return number, separator, cells
            if len(found) > most_found:
                most_found, place, lacking = len(found), f"line {number}", missing
    wanted = " or ".join(repr(",".join(layout)) for layout in layouts)
    if not most_found:
        raise InputError(f"found no header with the columns {wanted}")
    raise InputError(f"the header has no column {lacking[0]!r}; it needs {wanted}", place)


def candidates(header: Sequence[str], names: Sequence[str]) -> list[tuple[int, int]]:
    """For each heading that is one of `names`: which, and its position. The best comes first."""
    found = ((_known_name(heading, names), at) for at, heading in enumerate(header))
    return sorted((names.index(name), at) for name, at in found if name)


def plain_heading(heading: str) -> str:
    """A heading without case, accents, spaces, punctuation or anything in brackets."""
    letters = unicodedata.normalize("NFKD", _BRACKETED.sub("", heading))
    return "".join(filter(str.isalnum, letters)).lower()


def _known_name(heading: str, names: Container[str]) -> str | None:
    spellings = heading, _UNIT_OR_NUMBER.sub("", heading.strip().lower())
    return next((name for name in map(plain_heading, spellings) if name in names), None)
