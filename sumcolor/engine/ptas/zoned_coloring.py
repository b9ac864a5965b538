"""The coloring that the phases work on: per zone and in ranks, so that zones cost nothing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain

import numpy as np

from sumcolor.engine.ptas.intervals import Colors, Supply, last, size, union, without
from sumcolor.engine.ptas.zones import MAIN, Layers, Zones
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring, Interval

# What an extra zone is for, and the vertex color that uses it.
ZoneName = tuple[str, int]


@dataclass(eq=False)
class ZonedColoring:
    """`main[job]` is a job's ranks in the main zone; `extra` lists (job, zone, ranks) elsewhere.

    An extra zone is opened when it first gets a color. So ℓ, and with it the cost of the
    augmentation, counts only the zones of the phases that had something to do.
    """

    layers: Layers
    main: list[Colors]
    extra: list[tuple[int, int, Interval]] = field(default_factory=list)
    opened: dict[ZoneName, int] = field(default_factory=dict)
    touched: set[int] = field(default_factory=set)

    def copy(self) -> ZonedColoring:
        return ZonedColoring(
            self.layers, self.main[:], self.extra[:], dict(self.opened), set(self.touched)
        )

    def recolor(self, job: int, ranks: Colors) -> None:
        """Give the job these ranks of the main zone in place of those it has."""
        if ranks != self.main[job]:
            self.main[job] = ranks
            self.touched.add(job)

    def add(self, job: int, zone: ZoneName, ranks: Interval) -> None:
        self.extra.append((job, self.opened.setdefault(zone, len(self.opened) + 1), ranks))
        self.touched.add(job)

    def fill(self, zone: ZoneName, amounts: Iterable[tuple[int, int]]) -> None:
        """Give the jobs at one vertex so many colors each, in turn from the start of a zone."""
        used = 0
        for job, amount in amounts:
            if amount:
                self.add(job, zone, (used + 1, used + amount))
                used += amount

    def move(self, zone: ZoneName, moves: list[tuple[int, Colors]]) -> None:
        """Exchange these ranks of the main zone for the first colors of an extra zone."""
        for job, ranks in moves:
            self.recolor(job, without(self.main[job], ranks))
        self.fill(zone, ((job, size(ranks)) for job, ranks in moves))

    @property
    def zones(self) -> Zones:
        return Zones(self.layers, len(self.opened))

    def finish_times(self) -> list[int]:
        zones = self.zones
        finish = [last(ranks) for ranks in self.main]
        if zones.extra:
            finish = [rank and zones.color(MAIN, rank) for rank in finish]
        for job, zone, (_, rank) in self.extra:
            finish[job] = max(finish[job], zones.color(zone, rank))
        return finish

    def nominal_finish_times(self) -> list[Fraction | int]:
        """The times that the proofs reckon with: rank c counts as c, in an extra zone as 2c/ε."""
        stretch = 2 / self.layers.precision
        factor = stretch.numerator if stretch.denominator == 1 else stretch
        finish: list[Fraction | int] = [last(ranks) for ranks in self.main]
        for job, _, (_, rank) in self.extra:
            finish[job] = max(finish[job], factor * rank)
        return finish

    def nominal_cost(self) -> Fraction:
        """By Lemma 5.1 the true cost is at most 1 + εℓ times this."""
        return Fraction(sum(self.nominal_finish_times()))

    def colors(self) -> list[Colors]:
        """Every job's true colors."""
        zones = self.zones
        parts = [[(MAIN, run) for run in ranks] for ranks in self.main]
        for job, zone, run in self.extra:
            parts[job].append((zone, run))
        return [union(list(zones.colors(zone, run)) for zone, run in part) for part in parts]

    def coloring(self, demands: Ints) -> Coloring:
        """Each job's lowest `demands` colors, with the colors that no job uses taken out."""
        pairs = zip(self.colors(), demands.tolist(), strict=True)
        kept = [Supply(colors).take(demand) for colors, demand in pairs]
        used = union(kept)
        # True colors can pass 2^63; what is left of them is at most the total demand.
        starts = np.array([low for low, _ in used], dtype=object)
        unused_below = starts - np.cumsum([1] + [high - low + 1 for low, high in used[:-1]])
        runs = np.array(list(chain.from_iterable(kept)), dtype=object).reshape(-1, 2)
        shifts = unused_below[np.searchsorted(starts, runs[:, 0], side="right") - 1]
        jobs = np.repeat(np.arange(len(kept)), [len(colors) for colors in kept])
        return Coloring.from_pieces(len(kept), jobs, *ints(runs - shifts[:, None]).T)
