"""Rounded demands, and the large, small and frequent edges (Trees, Phases 1 and 2)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.ptas.orientation import Orientation
from sumcolor.engine.ptas.thresholds import Thresholds
from sumcolor.engine.ptas.zones import Layers, layer_and_zone_factor
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem


class Kind(IntEnum):
    LARGE = 0
    SMALL = 1
    FREQUENT = 2


@dataclass(frozen=True, eq=False)
class Classes:
    """`original` with every edge's rounded demand and kind."""

    original: Problem
    orientation: Orientation
    layers: Layers
    rounded: Ints
    kinds: Ints
    budget: Budget = field(default_factory=Budget)

    @cached_property
    def demands(self) -> list[int]:
        demands: list[int] = self.rounded.tolist()
        return demands

    @cached_property
    def split_jobs(self) -> Ints:
        """The small and the frequent edges."""
        return ints(np.flatnonzero(self.kinds != Kind.LARGE))

    def split_problem(self) -> Problem:
        """The graph in which every small and frequent edge has a new tail of its own."""
        tails, count = self.orientation.tails.copy(), self.original.vertex_count
        tails[self.split_jobs] = count + np.arange(len(self.split_jobs))
        edges = np.column_stack([tails, self.orientation.heads])
        vertex_count = count + len(self.split_jobs)
        return replace(self.original, vertex_count=vertex_count, edges=edges, demands=self.rounded)

    def entering(self, *kinds: Kind) -> Iterator[tuple[int, list[int]]]:
        """Each vertex that edges of these kinds enter, with those edges, shortest first."""
        return self._grouped("heads", kinds)

    def leaving(self, *kinds: Kind) -> Iterator[tuple[int, list[int]]]:
        return self._grouped("tails", kinds)

    def floor(self, job: int) -> int:
        """2k·x(e)/ε: the rank above which a frequent edge's conflicts can be resolved for free.

        The factor k, which Planar leaves out, is for the other frequent edges out of its tail.
        """
        up, down = self.layers.precision.as_integer_ratio()
        return 2 * self.orientation.outdegree * self.demands[job] * down // up

    @cached_property
    def growth(self) -> Fraction:
        """The largest factor by which rounding raised a demand."""
        pairs = zip(self.demands, self.original.demands.tolist(), strict=True)
        most, of = 1, 1
        for rounded, demand in pairs:
            if rounded * of > most * demand:
                most, of = rounded, demand
        return Fraction(most, of)

    def optimum_growth(self) -> Fraction:
        """How far rounding can have raised the optimum (Trees, Lemma 4.4; Planar, Lemma 3)."""
        if self.orientation.outdegree <= 1 or self.growth == 1:
            return self.growth
        precision, zones = 2 * (self.growth - 1), max(self.orientation.vertex_colors)
        if layer_and_zone_factor(precision, zones) <= 2:
            return 1 + precision * zones
        # Rounding at most doubles a demand, and so does repeating every color.
        return Fraction(2)

    def _grouped(
        self, end: Literal["heads", "tails"], kinds: tuple[Kind, ...]
    ) -> Iterator[tuple[int, list[int]]]:
        vertices = getattr(self.orientation, end)
        jobs = np.flatnonzero(np.isin(self.kinds, kinds))
        jobs = jobs[np.lexsort((self.rounded[jobs], vertices[jobs]))]
        owners, starts = np.unique(vertices[jobs], return_index=True)
        listed, bounds = jobs.tolist(), [*starts.tolist(), len(jobs)]
        for index, vertex in enumerate(owners.tolist()):
            self.budget.check()
            yield vertex, listed[bounds[index] : bounds[index + 1]]


def round_demands(demands: Ints, layers: Layers) -> tuple[Ints, Ints]:
    """Each demand raised to the next q_i, by a factor of at most 1 + ε, and its class i."""
    distinct, which = np.unique(demands, return_inverse=True)
    table = ints([layers.rounded_up(demand) for demand in distinct.tolist()]).reshape(-1, 2)
    return ints(table[which, 0]), ints(table[which, 1])


def classify(heads: Ints, demand_classes: Ints, thresholds: Thresholds, hub: int) -> Ints:
    """The kind of each edge. All are large at a vertex that fewer than `hub` edges enter."""
    class_count = int(demand_classes.max(initial=0)) + 1
    _, which, alike = np.unique(
        heads * class_count + demand_classes, return_inverse=True, return_counts=True
    )
    top_class = np.zeros(int(heads.max(initial=0)) + 1, dtype=np.int64)
    np.maximum.at(top_class, heads, demand_classes)
    kinds = np.where(top_class[heads] - demand_classes >= thresholds.gap, Kind.SMALL, Kind.LARGE)
    kinds[alike[which] > thresholds.frequent] = Kind.FREQUENT
    kinds[np.bincount(heads)[heads] < hub] = Kind.LARGE
    return ints(kinds)


def all_large(problem: Problem, thresholds: Thresholds) -> bool:
    """Whether that is plain without the classes, which are too many to list for a tiny ε."""
    precision = thresholds.precision
    # (1 + ε)^gap is at least 2^(ε gap), as ε is at most 1.
    too_narrow = precision * thresholds.gap > int(problem.demands.max(initial=0)).bit_length()
    return too_narrow and problem.job_count <= thresholds.frequent
