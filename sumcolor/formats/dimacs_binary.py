"""Binary DIMACS: a line with the preamble's length, the preamble, then the lower triangle."""

from __future__ import annotations

import re

import numpy as np

from sumcolor.formats.dimacs import DimacsGraph
from sumcolor.formats.files import Source, split_lines
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import warn


def parse(source: Source, variant: Variant) -> Instance:
    first_line = re.match(rb"(\d{1,9})\r?\n", source.data)
    if first_line is None:
        raise InputError("binary DIMACS starts with the length of its preamble", "line 1")
    end = first_line.end() + int(first_line[1])
    if end > len(source.data):
        raise InputError("the file is cut off in its preamble")
    preamble = source.data[first_line.end() : end].decode("latin-1")
    graph = DimacsGraph(enumerate(split_lines(preamble), 2))
    if graph.ends:
        raise InputError("the preamble of a binary file must not list edges")
    ends = _triangle_edges(memoryview(source.data)[end:], graph.vertex_count)
    if graph.declared_edges not in (len(ends), 2 * len(ends)):
        warn(f"the header declares {graph.declared_edges:,} edges, but there are {len(ends):,}")
    return graph.instance(ends, variant)


def _triangle_edges(data: memoryview, count: int) -> Ints:
    """Row i, from 0, takes i // 8 + 1 bytes, high bit first."""
    row_starts = offsets_of(np.arange(count) // 8 + 1)
    if len(data) != row_starts[-1]:
        fault = "cut off" if len(data) < row_starts[-1] else "damaged"
        raise InputError(
            f"the file is {fault}: {count:,} vertices take {row_starts[-1]:,} bytes "
            f"after the preamble, not {len(data):,}"
        )
    matrix = np.frombuffer(data, dtype=np.uint8)
    limits.check_size(int(np.bitwise_count(matrix).sum()), limits.MAX_LINKS, "edges")
    filled = np.flatnonzero(matrix)
    which, bits = np.nonzero(np.unpackbits(matrix[filled].reshape(-1, 1), axis=1))
    rows = np.searchsorted(row_starts, filled[which], side="right") - 1
    columns = 8 * (filled[which] - row_starts[rows]) + bits
    for row in rows[columns > rows][:1]:
        raise InputError(f"the file is damaged: row {row + 1} has a bit above the diagonal")
    return ints(np.column_stack([rows, columns]))
