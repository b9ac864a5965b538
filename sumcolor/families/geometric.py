"""Random shapes, spread so that each meets about `degree` others."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.random import Generator

from sumcolor.families.bundles import partition
from sumcolor.families.settings import FamilySettings, check_edge_count
from sumcolor.model.arrays import Ints
from sumcolor.model.geometry import TURN, conflicts_of
from sumcolor.model.problem import Geometry, Problem

MEAN_LENGTH = 10


def intervals(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    line = math.ceil(2 * MEAN_LENGTH * size / _degree(size, settings))
    starts = rng.integers(line, size=size)
    lengths = rng.integers(1, 2 * MEAN_LENGTH, size=size)
    return with_shapes("interval", np.column_stack([starts, starts + lengths]))


def interval_bundles(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    graph = intervals(size, rng, settings)
    bundles = partition(size, min(size, max(2, size // 5)), rng)
    ones = np.ones(len(bundles), dtype=np.int64)
    return replace(graph, bundles=bundles, bundle_weights=ones, concurrency=0 * ones)


def arcs(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Angles get as many decimals as it takes to tell the arcs apart."""
    unit = 10 ** max(0, len(str(size)) - 2)
    turn = TURN * unit
    longest = min(turn - 1, math.ceil(turn * _degree(size, settings) / size))
    starts = rng.integers(turn, size=size)
    ends = (starts + rng.integers(1, longest, size=size, endpoint=True)) % turn
    return with_shapes("arc", np.column_stack([starts, ends]), unit)


def disks(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Centers in a square, with two decimals. Two disks meet within a distance of 2."""
    side = math.sqrt(4 * math.pi * size / _degree(size, settings))
    return with_shapes("center", rng.integers(math.ceil(100 * side), size=(size, 2)), 100)


def with_shapes(kind: Literal["interval", "arc", "center"], pairs: Ints, unit: int = 1) -> Problem:
    """The jobs with these shapes, whose numbers are in multiples of 1 / `unit`."""
    shapes = tuple((Fraction(a, unit), Fraction(b, unit)) for a, b in pairs.tolist())
    geometry = Geometry(kind, shapes)
    edges, cliques = conflicts_of(geometry)
    return Problem.of(len(shapes), edges, cliques=cliques, geometry=geometry)


def _degree(size: int, settings: FamilySettings) -> float:
    degree = settings.degree or min(size / 2, 10)
    check_edge_count(round(size * min(degree, size) / 2))
    return degree
