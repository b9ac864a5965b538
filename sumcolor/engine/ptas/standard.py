"""Standard colorings: the few color sets that a core edge needs (Trees 5.3, Planar 4 and 5).

Core edges have types, different where they meet, and each type has an extra zone. The main
block of every layer is divided into equal cells. An edge of demand x takes whole cells from the
layers between εx/4 and 2x/ε, and what it still lacks from the start of its type's zone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, count

from sumcolor.engine.ptas.intervals import Colors, union
from sumcolor.engine.ptas.zones import MAIN, Layers, Zones, layer_and_zone_factor

# Told of every step of work, so that it can end a search that has become too long.
Meter = Callable[[int], None]


@dataclass(frozen=True)
class Standard:
    """In a tree, an edge's cells in a layer are one circular interval; else any subset.

    The best such coloring costs at most `ratio` times the optimum, if a ratio is proved.
    """

    zones: Zones
    cells: int
    is_tree: bool
    ratio: Fraction | None = None

    @classmethod
    def within(cls, epsilon: Fraction, types: int, horizon: int, is_tree: bool) -> Standard:
        """The coarsest standard that is proved to lose at most a factor of 1 + `epsilon`."""
        # From here on, each color up to the horizon is a layer of its own in the main zone.
        unrestricted = max(types, 2) * (horizon + 1)
        steps = unrestricted
        if epsilon > 0:
            allowed = min(epsilon, Fraction(1))
            fewest = max(4, int((types + 2) / allowed))
            steps = next(
                steps
                for steps in count(fewest)
                if layer_and_zone_factor(Fraction(1, steps), types) <= 1 + allowed
            )
        precision = Fraction(1, min(steps, unrestricted))
        ratio = Fraction(1) if steps >= unrestricted else layer_and_zone_factor(precision, types)
        cells = (8 if is_tree else 48) * precision.denominator
        return cls(Zones(Layers(precision), types), cells, is_tree, ratio)

    def color_sets(self, demand: int, edge_type: int, horizon: int, meter: Meter) -> list[Colors]:
        """Every set for a core edge that no optimal coloring finishes after `horizon`."""
        zones, precision = self.zones, self.zones.layers.precision
        top = min(int(2 * demand / precision), zones.color(MAIN, horizon))
        layers = [zones.layers.around(int(precision * demand / 4) + 1)]
        while layers[-1][1] < top:
            meter(1)
            layers.append(zones.layers.around(layers[-1][1] + 1))
        _, first_rank, length = zones.block(edge_type, layers[-1])
        spare = first_rank - 1 + length
        grids = [self._grid(layer) for layer in layers]
        room = spare + sum(width * cells for _, width, cells in grids)

        # Each entry: the colors still lacking, and the cells chosen so far.
        partial: list[tuple[int, Colors]] = [(demand, [])]
        for start, width, cells in grids:
            room -= width * cells
            longer = []
            for lacking, chosen in partial:
                fewest = max(0, -((room - lacking) // width))
                for taken in range(fewest, min(cells, lacking // width) + 1):
                    for picked in self._picks(cells, taken):
                        meter(10 + len(chosen) + taken)
                        runs = [(start + c * width, start + (c + 1) * width - 1) for c in picked]
                        longer.append((lacking - taken * width, chosen + runs))
            partial = longer
        if demand > spare and self.ratio != 1:
            partial.append((demand, []))
        return [
            union([chosen, list(zones.colors(edge_type, (1, lacking)))])
            for lacking, chosen in partial
        ]

    def _grid(self, layer: tuple[int, int]) -> tuple[int, int, int]:
        """A main block's first color, the width of its cells, and their number."""
        start, _, length = self.zones.block(MAIN, layer)
        width = max(1, -(-length // self.cells))
        return start, width, length // width

    def _picks(self, cells: int, taken: int) -> Iterator[tuple[int, ...]]:
        if not self.is_tree or taken in (0, cells):
            return combinations(range(cells), taken)
        return (tuple((first + step) % cells for step in range(taken)) for first in range(cells))
