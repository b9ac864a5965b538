"""MatrixMarket files, read by SciPy once their sizes are seen to fit the limits and the file."""

from __future__ import annotations

import io
import re

import numpy as np

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.formats.matrix import instance_from_arcs
from sumcolor.model import limits
from sumcolor.model.arrays import ints
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

_BANNER = re.compile(
    r"%%?MatrixMarket +matrix +(?P<layout>coordinate|array) +"
    r"(?P<field>real|double|integer|unsigned-integer|pattern) +"
    r"(?P<symmetry>general|symmetric|skew-symmetric)",
    re.IGNORECASE,
)
_NUMBER = r"[+-]?(?:\d{1,30}(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d{1,3})?"


def parse(source: Source, variant: Variant) -> Instance:
    from scipy.io import mmread
    from scipy.sparse import coo_array

    size, clean = _checked(source)
    try:
        matrix = coo_array(mmread(io.BytesIO(clean)))
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"not valid MatrixMarket: {shown(str(error).partition(': ')[2])}"
        ) from None
    filled = matrix.data != 0
    arcs = ints(np.column_stack([matrix.row[filled], matrix.col[filled]]))
    return instance_from_arcs(range(1, size + 1), arcs, matrix.data[filled].tolist(), variant)


def _checked(source: Source) -> tuple[int, bytes]:
    """The number of vertices, and the file in plain ASCII without comments.

    SciPy trusts the declared sizes, and passes over whatever follows the numbers on a line.
    """
    lines = ((number, text) for number, line in source.lines() if (text := line.strip()))
    number, first = next(lines, (1, ""))
    if not (banner := _BANNER.fullmatch(first)):
        cause = "expected a banner such as '%%MatrixMarket matrix coordinate pattern symmetric'"
        raise InputError(cause, f"line {number}")
    layout, field, symmetry = map(str.lower, banner.groups())
    lines = (row for row in lines if not row[1].startswith("%"))
    number, header = next(lines, (number, ""))
    with at_line(number):
        size, declared = _sizes(header.split(), layout, symmetry)
    value = {"pattern": "", "real": _NUMBER, "double": _NUMBER}.get(field, r"-?\d{1,18}")
    parts = [r"\d{1,9}", r"\d{1,9}"] * (layout == "coordinate") + [value] * bool(value)
    entry, entries = re.compile(r"[ \t]+".join(parts), re.ASCII), []
    for number, line in lines:
        if not entry.fullmatch(line):
            raise InputError(f"{shown(line)} is no entry of such a matrix", f"line {number}")
        entries.append(line)
    if len(entries) != declared:
        counts = f"the header declares {declared:,} entries, but there are {len(entries):,}"
        raise InputError(counts + "; is the file cut off?" * (len(entries) < declared))
    sizes = f"{size} {size}" + f" {declared}" * (layout == "coordinate")
    head = f"%%MatrixMarket matrix {layout} {field} {symmetry}"
    return size, "\n".join([head, sizes, *entries, ""]).encode()


def _sizes(fields: list[str], layout: str, symmetry: str) -> tuple[int, int]:
    if len(fields) != 2 + (layout == "coordinate"):
        raise InputError("expected 'ROWS COLUMNS ENTRIES', or for an array 'ROWS COLUMNS'")
    size, columns, *rest = (whole_number(field, "a size") for field in fields)
    if size != columns:
        raise InputError(f"an adjacency matrix is square, but this is {size:,} by {columns:,}")
    limits.check_size(size, limits.MAX_JOBS, "vertices")
    stored = {"general": size * size, "symmetric": size * (size + 1) // 2}
    declared = rest[0] if rest else stored.get(symmetry, size * (size - 1) // 2)
    limits.check_size(declared, 2 * limits.MAX_LINKS, "entries")
    return size, declared
