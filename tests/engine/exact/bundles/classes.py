"""Strategies that build each method's class directly, with weights skewed to force high colors."""

import random
from itertools import combinations

from hypothesis import strategies as st

from sumcolor.model.problem import Problem

WEIGHTS = [1, 1, 1, 2, 3, 5, 9, 30, 200, 0]


def seeded(build):
    """A strategy for `build(count, rng)`, given the most vertices."""

    def strategy(most):
        counts = st.sampled_from(range(most, 0, -1))
        return st.builds(build, counts, st.integers().map(random.Random))

    return strategy


def forest_edges(count, rng):
    """Rows (parent, child). Binomial trees need the most colors for their size."""
    parent_of = rng.choice([rng.randrange, lambda v: v & v - 1, lambda v: (v - 1) // 2])
    return [(parent_of(v), v) for v in range(1, count) if rng.random() < 0.95]


def k_tree_edges(count, k, rng):
    edges, cliques = list(combinations(range(min(k, count)), 2)), [tuple(range(k))]
    for vertex in range(k, count):
        clique = rng.choice(cliques)
        edges += [(other, vertex) for other in clique]
        cliques += [(*rest, vertex) for rest in combinations(clique, k - 1)]
    return edges


def few_sets(count, edges, how_many, rng):
    """Sets that may overlap and leave vertices out. Most follow the classes of a greedy
    coloring, because low limits on random sets are nearly always infeasible."""
    colors = {}
    for vertex in sorted(range(count), key=lambda v: rng.random() * 2 - v / count):
        taken = {colors.get(a + b - vertex) for a, b in edges if vertex in (a, b)}
        colors[vertex] = min(set(range(count)) - taken)
    noise, sets = rng.choice([0, 0, 0.05, 0.3]), []
    for color in range(how_many):
        chosen = [
            v for v in colors if (min(colors[v], how_many - 1) == color) != (rng.random() < noise)
        ]
        sets.append(chosen or [rng.randrange(count)])
    return sets


def shuffled(count, edges, bundles, rng, weights=None):
    name = rng.sample(range(count), count)
    return Problem.of(
        count,
        [[name[a], name[b]] for a, b in edges],
        preemptive=rng.random() < 0.5,
        bundles=[[name[v] for v in bundle] for bundle in bundles],
        bundle_weights=weights or rng.choices(WEIGHTS, k=len(bundles)),
    )


def some_singletons(count, rng):
    share = rng.choice([0.3, 0.7, 1])
    return [[v] for v in range(count) if v == 0 or rng.random() < share]


@seeded
def few_bundles(count, rng):
    width, kept = rng.randint(1, 4), rng.choice([0.6, 0.8, 1])
    edges = [edge for edge in k_tree_edges(count, width, rng) if rng.random() < kept]
    return shuffled(count, edges, few_sets(count, edges, rng.randint(1, 5), rng), rng)


@seeded
def mostly_singletons(count, rng):
    edges = forest_edges(count, rng)
    larger = [rng.sample(s, rng.randint(1, len(s))) for s in few_sets(count, edges, 4, rng)]
    return shuffled(
        count, edges, rng.sample(larger, rng.randint(0, 4)) + some_singletons(count, rng), rng
    )


@seeded
def connected_bundles(count, rng):
    edges, joined, top = forest_edges(count, rng), rng.choice([0.2, 0.5]), list(range(count))
    for parent, child in edges:
        if rng.random() < joined:
            top[child] = top[parent]
    parts = [[v for v in range(count) if top[v] == part] for part in sorted(set(top))]
    return shuffled(count, edges, parts + some_singletons(count, rng), rng)


@seeded
def path_bundles(count, rng):
    edges = [(v - 1, v) for v in range(1, count) if rng.random() < 0.93]
    stretches = []
    for first in rng.choices(range(count), k=rng.randint(0, count)):
        stretch, length = [first], rng.choice([2, 2, 3, 5, count])
        while len(stretch) < length and (stretch[-1], stretch[-1] + 1) in edges:
            stretch.append(stretch[-1] + 1)
        stretches.append(stretch)
    singletons = some_singletons(count, rng)
    weights = rng.choices([1, 2, 4], k=len(stretches)) + rng.choices(WEIGHTS, k=len(singletons))
    return shuffled(count, edges, stretches + singletons, rng, weights)


@seeded
def bipartite_bundles(count, rng):
    density, how_many = rng.choice([1, 2, 4]) / count, rng.choice([1, 2, 2, 3, 3])
    pairs = combinations(range(count), 2)
    edges = [(a, b) for a, b in pairs if (a + b) % 2 and rng.random() < 2 * density]
    bundles = few_sets(count, edges, how_many, rng)
    if how_many == 3 and rng.random() < 0.5:
        bundles = [bundles[0][::2], bundles[0], sorted({*bundles[1], *bundles[2]})]
    return shuffled(count, edges, bundles, rng, [rng.randint(1, 9)] * 3 if how_many == 3 else None)


CLASSES = {
    "few-bundles": few_bundles,
    "mostly-singletons": mostly_singletons,
    "connected-bundles": connected_bundles,
    "path-bundles": path_bundles,
    "bipartite-bundles": bipartite_bundles,
}
