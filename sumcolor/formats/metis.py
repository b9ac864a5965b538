"""METIS graphs: `vertices edges [fmt [ncon]]`, then a line with each vertex's neighbors."""

from __future__ import annotations

from array import array

import numpy as np

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.draft import Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.values import warn


def parse(source: Source, variant: Variant) -> Instance:
    draft = draft_of(source)
    if draft.vertices.weights and variant.color != "edges":
        warn("the numbers of the vertices are read as weights, and not as demands")
    return instance_from_draft(draft, variant)


def draft_of(source: Source) -> Draft:
    rows = ((at, line.split()) for at, line in source.lines() if not line.lstrip().startswith("%"))
    number, header = next((row for row in rows if row[1]), (1, []))
    with at_line(number):
        count, declared, skipped, weights_each, stride = _header(header)
    # An empty line is a vertex without neighbors, unless there are just enough others.
    lines = list(rows)
    filled = [row for row in lines if row[1]]
    lines = filled if len(filled) >= count else lines
    for number, _ in (row for row in lines[count:] if row[1]):
        raise InputError(f"there is more after the {count:,} vertices", f"line {number}")
    neighbors, edge_weights, weights, degrees = array("q"), list[int](), [], []
    for number, fields in lines[:count]:
        with at_line(number):
            values = [whole_number(field, "a vertex or a weight") for field in fields]
            listed = values[skipped + weights_each :]
            if len(values) < skipped + weights_each or len(listed) % stride:
                raise InputError("a weight is missing; is the file cut off?")
            for vertex in (v for v in listed[::stride] if not 0 < v <= count):
                raise InputError(f"unknown vertex {vertex}: the header allows 1 to {count}")
        weights += values[skipped : skipped + min(weights_each, 1)]
        neighbors.extend(listed[::stride])
        edge_weights += listed[1::2] if stride == 2 else ()
        degrees.append(len(listed) // stride)
    if len(neighbors) != 2 * declared or (weights_each and len(weights) < count):
        counts = (
            f"the header declares {declared:,} edges, but the lines list {len(neighbors) / 2:,g}"
        )
        raise InputError(f"{counts}; is the file cut off?")
    arcs = np.column_stack([np.repeat(np.arange(len(degrees)), degrees), ints(neighbors) - 1])
    _check_symmetry(ints(arcs), count)
    forward = np.flatnonzero(arcs[:, 0] < arcs[:, 1])
    edges = Items(weights=[edge_weights[at] for at in forward.tolist()] if edge_weights else None)
    return Draft(Items(range(1, count + 1), weights=weights or None), ints(arcs[forward]), edges)


def _header(fields: list[str]) -> tuple[int, int, int, int, int]:
    """The sizes; the sizes and the weights that start a line; the numbers for each neighbor."""
    switches = "".join(fields[2:3]).zfill(3)
    if not 2 <= len(fields) <= 4 or len(switches) > 3 or switches.strip("01"):
        raise InputError("a METIS file starts with 'VERTICES EDGES [FMT [NCON]]'")
    count = whole_number(fields[0], "the number of vertices")
    declared = whole_number(fields[1], "the number of edges")
    limits.check_size(count, limits.MAX_JOBS, "vertices")
    limits.check_size(declared, limits.MAX_LINKS, "edges")
    sizes, weights, edge_weights = map(int, switches)
    each = whole_number(fields[3], "the number of weights") if len(fields) == 4 else 1
    return count, declared, sizes, weights * each, 1 + edge_weights


def _check_symmetry(arcs: Ints, count: int) -> None:
    tails, heads = arcs.T
    for arc in np.flatnonzero(~np.isin(heads * count + tails, tails * count + heads))[:1]:
        tail, head = arcs[arc] + 1
        raise InputError(f"vertex {tail} lists {head}, but {head} does not list {tail}")
    for arc in np.flatnonzero(tails == heads)[:1]:
        raise InputError(f"vertex {tails[arc] + 1} lists itself")
