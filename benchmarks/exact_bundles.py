"""The five exact methods for bundles on large instances, at a tenth of the size, and beside cpsat.

python benchmarks/exact_bundles.py [--only METHOD] [--cpsat-seconds 5]
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np
from exact_table import Row, main
from numpy.random import Generator

from sumcolor.engine.search.first_fit import first_fit
from sumcolor.families.bundles import partition
from sumcolor.model.arrays import Ints, Ragged, block_positions, ints, offsets_of
from sumcolor.model.problem import Problem


def tree(parents: Ints) -> Ints:
    return np.column_stack([parents, np.arange(1, len(parents) + 1)])


def random_tree(count: int, rng: Generator) -> Ints:
    return tree(rng.integers(np.arange(1, count)))


def binomial_tree(count: int) -> tuple[Ints, Ints]:
    """The tree that needs the most colors, and the color that its worst order gives each vertex."""
    vertices = np.arange(1, count)
    colors = np.concatenate([[count.bit_length()], np.log2(vertices & -vertices) + 1])
    return tree(vertices & (vertices - 1)), ints(colors)


def three_tree(count: int, kept: float, rng: Generator) -> Ints:
    edges, triangles = [(0, 1), (0, 2), (1, 2)], [(0, 1, 2)]
    for vertex in range(3, count):
        triangle = triangles[rng.integers(len(triangles))]
        edges += [(corner, vertex) for corner in triangle]
        triangles += [(*side, vertex) for side in combinations(triangle, 2)]
    return ints(edges)[rng.random(len(edges)) < kept]


def labelled(labels: Ints) -> Ragged:
    names, compact = np.unique(labels, return_inverse=True)
    return Ragged.grouping(compact, np.arange(len(labels)), len(names))


def with_bundles(count: int, edges: Ints, bundles: Ragged, rng: Generator) -> Problem:
    weights = rng.integers(1, 100, len(bundles))
    return Problem.of(count, edges, bundles=bundles, bundle_weights=weights)


def tree_four_bundles(count: int, rng: Generator) -> Problem:
    return with_bundles(count, random_tree(count, rng), partition(count, 4, rng), rng)


def tree_forcing_bundles(count: int, _: Generator) -> Problem:
    edges, colors = binomial_tree(count)
    bundles = labelled(np.minimum(colors, 4))
    return Problem.of(count, edges, bundles=bundles, bundle_weights=[10**6, 10**4, 100, 1])


def width_three(count: int, rng: Generator) -> Problem:
    return with_bundles(count, three_tree(count, 0.8, rng), partition(count, 3, rng), rng)


def width_three_forcing(count: int, rng: Generator) -> Problem:
    """Heavy bundles take the low colors from around the hubs, whose tables are the largest."""
    edges = three_tree(count, 1, rng)
    colors = first_fit(Problem.of(count, edges), np.arange(count)[::-1]).lows
    bundles = labelled(np.digitize(colors, [2, 5]))
    return Problem.of(count, edges, bundles=bundles, bundle_weights=[10**4, 100, 1])


def singletons_random(count: int, rng: Generator) -> Problem:
    labels = np.where(rng.random(count) < 0.3, -rng.integers(1, 4, count), np.arange(count))
    return with_bundles(count, random_tree(count, rng), labelled(labels), rng)


def singletons_forcing(count: int, rng: Generator) -> Problem:
    """Every extra color for a larger bundle saves something on the singletons."""
    edges, colors = binomial_tree(count)
    larger = rng.random(count) < np.where(colors > 2, 0.3, 0)
    bundles = labelled(np.where(larger, -rng.integers(1, 4, count), np.arange(count)))
    weights = 6 ** (colors.max() - bundles.maxima(colors))
    return Problem.of(count, edges, bundles=bundles, bundle_weights=weights)


def regions(edges: Ints, cut: float, rng: Generator) -> Problem:
    top = list(range(len(edges) + 1))
    for parent, child in edges[rng.random(len(edges)) > cut].tolist():
        top[child] = top[parent]
    return with_bundles(len(top), edges, labelled(ints(top)), rng)


def connected_random(count: int, rng: Generator) -> Problem:
    return regions(random_tree(count, rng), 0.3, rng)


def connected_binomial(count: int, rng: Generator) -> Problem:
    return regions(binomial_tree(count)[0], 0.02, rng)


def stretches(lengths: Ints, rng: Generator) -> Problem:
    count = len(lengths)
    members = block_positions(rng.integers(count - lengths + 1), lengths)
    return with_bundles(
        count, tree(np.arange(count - 1)), Ragged(offsets_of(lengths), members), rng
    )


def path_short(count: int, rng: Generator) -> Problem:
    return stretches(rng.geometric(0.4, count), rng)


def path_long(count: int, rng: Generator) -> Problem:
    return stretches(np.where(rng.random(count) < 0.5, 1, rng.integers(1, count, count)), rng)


def bipartite_random(edges: int, rng: Generator) -> Problem:
    half = edges // 10
    pairs = rng.integers(half, size=(edges, 2)) + np.array([0, half])
    return Problem.of(2 * half, pairs, bundles=partition(2 * half, 3, rng))


def bipartite_path(edges: int, rng: Generator) -> Problem:
    """One long component, with a heavy independent bundle on both of its sides."""
    order = rng.permutation(edges + 1)
    bundles = labelled(np.argsort(order) % 3 > 0)
    return Problem.of(
        edges + 1, order[tree(np.arange(edges))], bundles=bundles, bundle_weights=[5, 1]
    )


Builder = Callable[[int, Generator], Problem]


def seeded(build: Builder, size: int) -> Problem:
    return build(size, np.random.default_rng(0))


def rows(method: str, size: int, *instances: tuple[str, Builder]) -> list[Row]:
    """A row for each instance. The first is the main one."""
    return [
        Row(method, name, size, partial(seeded, build), main=place == 0)
        for place, (name, build) in enumerate(instances)
    ]


ROWS = [
    *rows(
        "few-bundles",
        10_000,
        ("random tree, 4 bundles", tree_four_bundles),
        ("binomial tree, 4 skewed bundles", tree_forcing_bundles),
    ),
    *rows(
        "few-bundles",
        2_000,
        ("partial 3-tree, 3 bundles", width_three),
        ("3-tree, 3 skewed bundles", width_three_forcing),
    ),
    *rows(
        "mostly-singletons",
        10_000,
        ("random tree, 3 larger bundles", singletons_random),
        ("binomial tree, skewed weights", singletons_forcing),
    ),
    *rows(
        "connected-bundles",
        100_000,
        ("random tree, small bundles", connected_random),
        ("binomial tree, large bundles", connected_binomial),
    ),
    *rows(
        "path-bundles",
        10_000,
        ("as many short bundles", path_short),
        ("as many bundles, half of them long", path_long),
    ),
    *rows(
        "bipartite-bundles",
        1_000_000,
        ("random edges, 3 bundles", bipartite_random),
        ("edges of a path, 2 bundles", bipartite_path),
    ),
]

if __name__ == "__main__":
    main(ROWS, "Benchmark the exact methods for bundles.")
