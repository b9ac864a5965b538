"""Sets of colors as lists of disjoint closed intervals, in increasing order."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from itertools import chain
from operator import itemgetter

from sumcolor.model.coloring import ColorSet, Interval

Colors = list[Interval]


def size(colors: Colors) -> int:
    return sum(high - low + 1 for low, high in colors)


def last(colors: Colors) -> int:
    """The highest color, or 0 if there is none."""
    return colors[-1][1] if colors else 0


def union(sets: Iterable[Colors]) -> Colors:
    return list(ColorSet.from_intervals(chain.from_iterable(sets)).intervals)


def common(colors: Colors, others: Colors) -> Colors:
    """The intersection. `others` may be long: it is searched, not read."""
    shared = []
    for low, high in colors:
        index = bisect_left(others, low, key=itemgetter(1))
        while index < len(others) and others[index][0] <= high:
            shared.append((max(low, others[index][0]), min(high, others[index][1])))
            index += 1
    return shared


def without(colors: Colors, others: Colors) -> Colors:
    kept = []
    for low, high in colors:
        for cut_low, cut_high in common([(low, high)], others):
            if low < cut_low:
                kept.append((low, cut_low - 1))
            low = cut_high + 1
        if low <= high:
            kept.append((low, high))
    return kept


class Supply:
    """Hands out a set of colors from the lowest up.

    >>> supply = Supply([(1, 3), (7, 9)])
    >>> supply.take(4), supply.take(5, above=8)
    ([(1, 3), (7, 7)], [(9, 9)])
    """

    def __init__(self, colors: Colors) -> None:
        self._left = colors[::-1]

    def take(self, count: int, above: int = 0) -> Colors:
        """The next `count` colors, or all that are left. Those up to `above` are thrown away."""
        taken = []
        while count and self._left:
            low, high = self._left.pop()
            low = max(low, above + 1)
            if low <= high:
                end = min(high, low + count - 1)
                taken.append((low, end))
                count -= end - low + 1
                if end < high:
                    self._left.append((end + 1, high))
        return taken
