"""A first pass through a workbook's archive: its limits, and what openpyxl does not report."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown

_MOST_PARTS = 10_000
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")


@dataclass
class Survey:
    """Of one sheet: the last row and column with a value, and its cells that need care."""

    rows: int = 0
    columns: int = 0
    hidden_rows: int = 0
    # As (row, column) from 1. A merged range is its first and its last cell.
    uncomputed: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def surveyed(data: bytes) -> dict[str, Survey]:
    """By the name of each part. Raises `InputError` for an archive that is too large or damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            limits.check_size(len(parts), _MOST_PARTS, "parts in a workbook")
            # No more than a part's declared size is ever unzipped.
            if sum(part.file_size for part in parts) > limits.MAX_FILE_BYTES:
                limit = f"{limits.MAX_FILE_BYTES:,} bytes"
                raise InputError(f"too large: unzipped, it passes the limit of {limit}")
            if not any(part.filename.endswith("workbook.xml") for part in parts):
                raise InputError(
                    "this is a zip archive, or a workbook that is not .xlsx; unpack it, or save "
                    "the sheet as CSV or .xlsx"
                )
            surveys = {}
            for part in parts:
                with archive.open(part) as stream:
                    surveys[part.filename] = _Scanner().scan(stream)
            return surveys
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        cause = "the workbook is damaged or cut off; save the sheet as CSV, or again as .xlsx"
        raise InputError(cause) from None


class _Scanner:
    def __init__(self) -> None:
        self.survey = Survey()
        self.depth = self.row = self.column = 0
        self.lacks_value = self.is_text = False

    def scan(self, stream: IO[bytes]) -> Survey:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        # A picture is no XML, and openpyxl will refuse a damaged part that it needs.
        with suppress(expat.ExpatError, LookupError):
            self.parser.ParseFile(stream)
        return self.survey

    def _start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.depth += 1
        limits.check_nesting(self.depth)
        tag, survey = tag.rpartition(":")[2], self.survey
        if tag == "c":
            self.column = _cell(attributes["r"])[1] if "r" in attributes else self.column + 1
            self.is_text = attributes.get("t") == "str"
        elif tag in ("v", "is", "f"):
            survey.rows, survey.columns = (
                max(survey.rows, self.row),
                max(survey.columns, self.column),
            )
            if tag == "f":
                self.lacks_value = not self.is_text
            elif self.lacks_value:
                self.parser.CharacterDataHandler = self._has_value
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            survey.hidden_rows += attributes.get("hidden") in ("1", "true")
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "").partition(":")
            survey.merged.append((_cell(first), _cell(last or first)))

    def _has_value(self, _: str) -> None:
        self.lacks_value, self.parser.CharacterDataHandler = False, None

    def _end(self, tag: str) -> None:
        self.depth -= 1
        if self.lacks_value and tag.rpartition(":")[2] == "c":
            self.survey.uncomputed.append((self.row, self.column))
            self._has_value("")

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"the entity {shown(name)} is declared; entities are not expanded")


def _cell(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise InputError(f"the workbook is damaged: {shown(reference)} is no cell")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column
