"""Graphs with no randomness. Each function returns its largest member of at most `size` jobs."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from sumcolor.families.geometric import with_shapes
from sumcolor.families.settings import FamilySettings, check_edge_count
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.problem import Problem


def grid_edges(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """The r × c grid, with c = r or r + 1. The n × n grid has 2n(n − 1) edges."""
    rows = (1 + math.isqrt(1 + 2 * size)) // 2
    columns = rows + (2 * rows * rows - 1 <= size)
    cells = np.arange(rows * columns).reshape(rows, columns)
    across = np.column_stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()])
    down = np.column_stack([cells[:-1].ravel(), cells[1:].ravel()])
    return Problem.of(cells.size, np.vstack([across, down]), color="edges")


def queens(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """The squares of a board, with one clique for each line that a queen moves along."""
    side = math.isqrt(size)
    squares = ints(np.arange(side * side))
    row, column = np.divmod(squares, side)
    lines = Ragged.of()
    for line in (row, column, row + column, row - column + side - 1):
        lines += Ragged.grouping(line, squares, 2 * side)
    return Problem.of(len(squares), cliques=lines.select(np.flatnonzero(lines.sizes > 1)))


def mycielski(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Triangle-free graphs of 2, 5, 11, 23, … vertices, each needing one more color."""
    if size == 1:
        return Problem.of(1)
    steps = ((size + 1) // 3).bit_length() - 1
    check_edge_count(7 * 3**steps // 2)
    vertices, edges = 2, ints([[0, 1]])
    for _ in range(steps):
        shadows = vertices + np.arange(vertices)
        to_apex = np.column_stack([shadows, np.full(vertices, 2 * vertices)])
        to_shadow = ints([0, vertices])
        edges = np.vstack([edges, edges + to_shadow, edges[:, ::-1] + to_shadow, to_apex])
        vertices = 2 * vertices + 1
    return Problem.of(vertices, edges)


def tight_intervals(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Bundles, after Lemma 10: chromatic number p, yet p + m − 1 colors are needed.

    One bundle of concurrency 1 holds m disjoint intervals. Each of the other p − 1 bundles
    is one interval that covers them all.
    """
    bundles = min(size, settings.bundles or min(size // 2 + 1, 10))
    short = size - (bundles - 1)
    ends = [(2 * i + 1, 2 * i + 2) for i in range(short)] + [(1, 2 * short)] * (bundles - 1)
    members = [range(short), *([job] for job in range(short, size))]
    return _one_at_a_time(with_shapes("interval", ints(ends)), Ragged.of(members))


def tight_multipartite(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Bundles, section 4: a perfect graph of chromatic number N that needs N² colors.

    It has N parts of N vertices, with all edges between parts. Each part is a bundle of
    concurrency 1.
    """
    side = math.isqrt(size)
    check_edge_count(math.comb(side, 2) * side * side)
    first, second = np.triu_indices(side * side, 1)
    edges = np.column_stack([first, second])[first // side != second // side]
    parts = Ragged.of_rows(ints(np.arange(side * side)).reshape(side, side))
    return _one_at_a_time(Problem.of(side * side, edges), parts)


def tight_tree(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Bundles, Appendix A: peeling maximum independent sets off 3^i vertices takes i + 1 colors.

    Each step hangs two leaves from every vertex. One bundle holds all, so the optimum is 2.
    """
    vertices, edges = 1, ints([]).reshape(0, 2)
    while 3 * vertices <= size:
        leaves = np.arange(vertices, 3 * vertices)
        edges = np.vstack([edges, np.column_stack([leaves % vertices, leaves])])
        vertices *= 3
    return Problem.of(vertices, edges, bundles=[range(vertices)])


def _one_at_a_time(graph: Problem, bundles: Ragged) -> Problem:
    ones = np.ones(len(bundles), dtype=np.int64)
    return replace(graph, bundles=bundles, bundle_weights=ones, concurrency=ones)
