"""From closed shapes to conflicts, in exact arithmetic.

An interval is (from, to). An arc runs from its first angle upwards to its second, through 0 if
the second is smaller; angles are degrees from 0 to 360. A disk has radius 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, block_positions, ints
from sumcolor.model.limits import MAX_LINKS, check_size
from sumcolor.model.problem import Geometry

Shape = tuple[Fraction, Fraction]
TURN = 360


def normal_arc(start: Fraction, end: Fraction) -> Shape:
    """The same arc with both angles from 0 to 360."""
    if 0 <= start <= TURN and 0 <= end <= TURN:
        return start, end
    if end - start >= TURN:
        return Fraction(0), Fraction(TURN)
    return start % TURN, end % TURN


def conflicts_of(geometry: Geometry) -> tuple[Ints, Ragged]:
    """Edges and cliques that together join exactly the shapes that meet."""
    unit, shapes = _in_integers(geometry.shapes)
    if geometry.kind == "center":
        return _close_pairs(shapes, 2 * unit), Ragged.of()
    if geometry.kind == "interval":
        cliques = _maximal_cliques(shapes)
    else:
        pieces = [_unrolled(start, end, TURN * unit) for start, end in shapes]
        owners = np.repeat(np.arange(len(shapes)), [len(arc) for arc in pieces])
        cliques = _maximal_cliques([piece for arc in pieces for piece in arc]).renamed(owners)
    pairs = cliques.select(np.flatnonzero(cliques.sizes == 2)).members.reshape(-1, 2)
    return pairs, cliques.select(np.flatnonzero(cliques.sizes > 2))


def all_meet(geometry: Geometry, groups: Ragged) -> bool:
    """Whether every two shapes in each group meet."""
    unit, shapes = _in_integers(geometry.shapes)

    def meet(first: int, second: int) -> bool:
        (a, b), (c, d) = shapes[first], shapes[second]
        if geometry.kind == "center":
            return (a - c) ** 2 + (b - d) ** 2 <= 4 * unit**2
        ours, theirs = _unrolled(a, b, TURN * unit), _unrolled(c, d, TURN * unit)
        return any(low <= end and start <= high for low, high in ours for start, end in theirs)

    if geometry.kind == "interval":
        return all(
            max(shapes[job][0] for job in group) <= min(shapes[job][1] for job in group)
            for group in groups
            if group
        )
    return all(meet(u, v) for group in groups for at, u in enumerate(group) for v in group[:at])


def _in_integers(shapes: Sequence[Shape]) -> tuple[int, list[tuple[int, int]]]:
    unit = lcm(*{value.denominator for shape in shapes for value in shape})
    return unit, [
        (a.numerator * unit // a.denominator, b.numerator * unit // b.denominator)
        for a, b in shapes
    ]


def _unrolled(start: int, end: int, turn: int) -> list[tuple[int, int]]:
    """An arc as disjoint intervals of a line. One that reaches 360 also holds 0."""
    if end - start >= turn:
        return [(0, turn)]
    start, end = start % turn, end % turn
    return [(start, end)] if start <= end else [(start, turn), (0, end)]


def _maximal_cliques(intervals: Sequence[tuple[int, int]]) -> Ragged:
    """Sweep the ends in order: a maximal clique is wherever a start is followed by an end."""
    count = len(intervals)
    points = [low for low, _ in intervals] + [high for _, high in intervals]
    # The sort is stable, so at one point starts come first: touching intervals meet.
    order = ints(sorted(range(2 * count), key=points.__getitem__))
    peaks = np.flatnonzero((order[:-1] < count) & (order[1:] >= count))
    rank = np.argsort(order)
    first = np.searchsorted(peaks, rank[:count])
    spans = np.searchsorted(peaks, rank[count:]) - first
    check_size(int(spans.sum()), MAX_LINKS, "members of cliques of overlapping shapes")
    owners = np.repeat(np.arange(count), spans)
    return Ragged.grouping(block_positions(first, spans), owners, len(peaks))


def _close_pairs(points: Sequence[tuple[int, int]], reach: int) -> Ints:
    """The pairs at most `reach` apart. They lie in the same or adjacent squares of that side."""
    numbers: dict[tuple[int, int], int] = {}
    squares = ints([numbers.setdefault((x // reach, y // reach), len(numbers)) for x, y in points])
    # The extra, empty list stands for every square without a point.
    contents = Ragged.grouping(squares, ints(np.arange(len(points))), len(numbers) + 1)
    inside = [(x % reach, y % reach) for x, y in points]
    xs, ys = np.array(inside, dtype=np.int64 if reach < 2**30 else object).reshape(-1, 2).T
    found = []
    for right, up in ((0, 0), (0, 1), (1, -1), (1, 0), (1, 1)):
        beside = ints([numbers.get((x + right, y + up), len(numbers)) for x, y in numbers])[squares]
        check_size(int(contents.sizes[beside].sum()), MAX_LINKS, "pairs of nearby disks")
        candidates = contents.select(beside)
        u, v = candidates.owners, candidates.members
        close = (xs[v] + right * reach - xs[u]) ** 2 + (ys[v] + up * reach - ys[u]) ** 2 <= reach**2
        if right == up == 0:
            close &= u < v
        found.append(np.column_stack([u[close], v[close]]))
    return ints(np.vstack(found))
