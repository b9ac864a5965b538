"""Layers and zones: the (ε, ℓ)-decomposition of the colors (Trees, section 5.1).

The colors of a zone are numbered 1, 2, 3, … and such a number is called a rank. To augment a
coloring is to read each of its colors as a rank in the main zone.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction

from sumcolor.model.coloring import Interval

MAIN = 0
_GUARD_BITS = 192


class Layers:
    """The layers [q_i, q_(i+1) − 1] with q_i = ⌊(1 + ε)^i⌋, worked out as far as they are used."""

    def __init__(self, precision: Fraction) -> None:
        self.precision = precision
        self._starts = [1]
        # Fixed-point numbers around the last power: the exact one has far too many digits.
        self._below = self._above = 1 << _GUARD_BITS

    def rounded_up(self, demand: int) -> tuple[int, int]:
        """The smallest q_i that is at least `demand`, and its class: the smallest such i."""
        self._reach(demand)
        index = bisect_left(self._starts, demand)
        return self._starts[index], index

    def around(self, color: int) -> Interval:
        """The layer that holds this color."""
        self._reach(color)
        index = bisect_right(self._starts, color)
        return self._starts[index - 1], self._starts[index] - 1

    def _reach(self, color: int) -> None:
        while self._starts[-1] <= color:
            up, down = (1 + self.precision).as_integer_ratio()
            self._below, self._above = self._below * up // down, -(-self._above * up // down)
            start = self._below >> _GUARD_BITS
            if start != self._above >> _GUARD_BITS:
                start = up ** len(self._starts) // down ** len(self._starts)
            self._starts.append(start)


class Zones:
    """The main zone 0 and the extra zones 1 … `extra` (ℓ), each with a block in every layer."""

    def __init__(self, layers: Layers, extra: int) -> None:
        self.layers = layers
        self.extra = extra
        self._up, self._down = (1 + layers.precision * extra).as_integer_ratio()

    def color(self, zone: int, rank: int) -> int:
        """The color of this rank in this zone."""
        color, first_rank, _ = self.block(zone, self.layers.around(self._near(zone, rank)))
        return color + rank - first_rank

    def colors(self, zone: int, ranks: Interval) -> Iterator[Interval]:
        """The colors of a range of ranks, one interval per layer."""
        rank, last_rank = ranks
        while rank <= last_rank:
            color, first_rank, length = self.block(zone, self.layers.around(self._near(zone, rank)))
            end = min(last_rank, first_rank + length - 1)
            yield color + rank - first_rank, color + end - first_rank
            rank = end + 1

    def block(self, zone: int, layer: Interval) -> tuple[int, int, int]:
        """The zone's part of a layer: its first color, its first rank and its length."""
        low, high = layer
        earlier, ranks = self._counts(zone, low - 1)
        earlier_after, ranks_after = self._counts(zone, high)
        return low + earlier_after - earlier, ranks + 1, ranks_after - ranks

    def _counts(self, zone: int, layer_end: int) -> tuple[int, int]:
        """How many colors up to the end of a layer are in lower zones, and in this one."""
        main = -(-layer_end * self._down // self._up)
        if zone == MAIN:
            return 0, main
        each, spare = divmod(layer_end - main, self.extra)
        return main + (zone - 1) * each + min(zone - 1, spare), each + (zone <= spare)

    def _near(self, zone: int, rank: int) -> int:
        """A color of the layer that holds this rank: the first at which `_counts` reaches it."""
        if zone == MAIN:
            return (rank - 1) * self._up // self._down + 1
        return -(-((rank - 1) * self.extra + zone) * self._up // (self._up - self._down))


def layer_and_zone_factor(precision: Fraction, extra: int) -> Fraction:
    """How far a color moves when it is augmented and then exchanged within its layer.

    Where this is at most 2, rank c of an extra zone is at most color 2c/ε (Lemma 5.1b).
    """
    return (1 + precision * extra) * (1 + 2 * precision)
