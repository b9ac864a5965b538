"""Millions of rows as text, put together in arrays: a signal must not wait for the writing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.model.arrays import Ints

_BYTES_AT_ONCE = 2**20
# Names are padded to the longest, so one much longer would multiply the memory.
_WIDEST_PADDED = 100


@dataclass(frozen=True)
class Picked:
    """A column of text: each row has one of these names. None holds a control character."""

    names: Sequence[str]
    chosen: Ints

    def __len__(self) -> int:
        return len(self.chosen)

    def tolist(self) -> list[str]:
        return list(map(self.names.__getitem__, self.chosen.tolist()))


Column = Picked | Ints | list[object]


def as_list(column: Column) -> Sequence[object]:
    return column if isinstance(column, list) else column.tolist()


def columns_bytes(columns: Mapping[str, Column], separator: str) -> bytes:
    """`table_bytes`, from columns of positive integers and of `column_cells`."""
    texts = [_picked(c) if isinstance(c, list) else c for c in columns.values()]
    body = separator.join(columns).encode() + b"\n"
    if any(max(map(len, c.names), default=0) > _WIDEST_PADDED for c in texts if type(c) is Picked):
        rows = zip(*map(as_list, texts), strict=True)
        body += "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()
    elif len(texts[0]):
        body += _joined([_padded(column) for column in texts], separator)
    return body if body.isascii() else b"\xef\xbb\xbf" + body


def _picked(values: list[object]) -> Picked:
    return Picked(list(map(str, values)), np.arange(len(values)))


def _padded(column: Picked | Ints) -> NDArray[Any]:
    """A row of bytes for each cell, filled up with zeros."""
    if isinstance(column, Picked):
        names = np.array("\0".join(column.names).encode().split(b"\0"))
        return names[column.chosen].view(np.uint8).reshape(len(column), -1)
    rest = column.astype(np.min_scalar_type(column.max()))
    digits = np.empty((len(str(column.max())), len(column)), dtype=np.uint8)
    for place in digits[::-1]:
        higher = rest // 10
        place[:] = (rest - 10 * higher + ord("0")) * (rest > 0)
        rest = higher
    return digits.T


def _joined(cells: list[NDArray[Any]], separator: str) -> bytes:
    ends = np.cumsum([column.shape[1] + 1 for column in cells]).tolist()
    parts, step = [], _BYTES_AT_ONCE // ends[-1] + 1
    for first in range(0, len(cells[0]), step):
        block = [column[first : first + step] for column in cells]
        rows = np.full((len(block[0]), ends[-1]), ord(separator), dtype=np.uint8)
        for column, end in zip(block, ends, strict=True):
            rows[:, end - 1 - column.shape[1] : end - 1] = column
        rows[:, -1] = ord("\n")
        parts.append(rows.tobytes().translate(None, b"\0"))
    return b"".join(parts)
