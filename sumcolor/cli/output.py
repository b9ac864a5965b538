"""Printing. A user's text stays text: no control character in it reaches the terminal."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any

from rich.cells import cell_len

from sumcolor.formats.files import reason_of
from sumcolor.formats.instance_json import json_bytes
from sumcolor.model.errors import SumcolorError
from sumcolor.model.instance import Number
from sumcolor.model.result import plain_number

_NARROWEST_COLUMN = 30


class ExitCode(IntEnum):
    DONE = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    NOT_REACHED = 3
    INFEASIBLE = 4
    INTERRUPTED = 130


# What bad input or the surroundings can cause. Anything else is a bug.
EXPECTED_FAULTS = (SumcolorError, MemoryError, OSError, ImportError)


def described(error: BaseException) -> str:
    """Any error as one clear sentence."""
    match error:
        case SumcolorError():
            return str(error)
        case MemoryError():
            return "out of memory: the instance is too large for this method on this machine"
        case OSError(filename=file):
            return f"{file}: {reason_of(error)}" if file else reason_of(error)
        case ImportError():
            return f"a library cannot be loaded: {error}"
    return f"an internal fault, {type(error).__name__}: {error} (PYTHONDEVMODE=1 shows where)"


def printable(value: object) -> str:
    """The value as one line, with control characters spelled out."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def say(line: object = "") -> None:
    """One line of the result, on standard output."""
    print(printable(line))


def note(line: object) -> None:
    """One line of progress, warning or error, on standard error."""
    sys.stderr.write(printable(line) + "\n")  # in one piece, as threads write here too


def print_json(document: Mapping[str, Any]) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(json_bytes(document).rstrip() + b"\n")
    sys.stdout.buffer.flush()


def print_table(rows: Iterable[Sequence[object]]) -> None:
    """Rows of equal length, in aligned columns. In a terminal, the last column wraps."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    indent = sum(width + 2 for width in widths[:-1])
    room = shutil.get_terminal_size().columns - indent if sys.stdout.isatty() else 0
    for *before, last in cells:
        pads = (" " * (w + 2 - cell_len(cell)) for cell, w in zip(before, widths, strict=False))
        start = "".join(cell + pad for cell, pad in zip(before, pads, strict=True))
        for line in _wrapped(last, room):
            say((start + line).rstrip())
            start = " " * indent


def _wrapped(text: str, width: int) -> list[str]:
    if width < _NARROWEST_COLUMN or len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def number(value: Number) -> str:
    return str(plain_number(value))


def gap(cost: Number, bound: Number) -> str:
    """How far the cost can at most be above the optimum, rounded up."""
    if bound == 0:
        return "0%" if cost == 0 else "unknown"
    return f"{-(10_000 * (bound - cost) // bound) / 100:g}%"
