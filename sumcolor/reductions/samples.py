"""Small sources to try a reduction on: the smallest of each kind, random ones, and simpler ones.

None is degenerate: a clause has 1 to 3 literals, a list has a color, and a size is from 1 to n.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from random import Random
from typing import Any

from sumcolor.reductions.sources import (
    LIST_COLORS,
    Edge,
    IndependentSet,
    ListColorability,
    Question,
    Satisfiability,
)

_LISTS = [frozenset(some) for size in (1, 2, 3) for some in combinations(LIST_COLORS, size)]


@dataclass(frozen=True)
class Samples:
    """`tightening` is a random run of sources, each harder than the last, that may turn to no."""

    smallest: Callable[[], Iterator[Question[Any]]]
    tightening: Callable[[Random], Iterator[Question[Any]]]
    simpler: Callable[[Any], Iterator[Question[Any]]]


def _smallest_formulas() -> Iterator[Satisfiability]:
    signs = product((0, 1, -1), repeat=2)
    clauses = [[sign * v for v, sign in enumerate(own, 1) if sign] for own in signs if any(own)]
    formulas = (
        _renumbered(some) for count in (1, 2, 3, 4) for some in combinations(clauses, count)
    )
    distinct = {str(formula.clauses): formula for formula in formulas}.values()
    return iter(sorted(distinct, key=lambda formula: sum(map(len, formula.clauses))))


def _tightening_formulas(rng: Random) -> Iterator[Satisfiability]:
    variables, clauses = range(1, rng.randint(2, 4) + 1), list[list[int]]()
    # With three variables in every clause, a "no" takes eight clauses or more.
    widths = rng.choice([(1, 2, 3), (1, 2, 2, 3, 3), (2, 2, 3), (3,)])
    for _ in range(30):
        chosen = rng.sample(variables, min(len(variables), rng.choice(widths)))
        if (clause := [rng.choice([v, -v]) for v in sorted(chosen)]) not in clauses:
            clauses.insert(rng.randint(0, len(clauses)), clause)
            yield _renumbered(clauses)


def _simpler_formulas(source: Satisfiability) -> Iterator[Satisfiability]:
    clauses = [list(clause) for clause in source.clauses]
    changed = [[*clauses[:at], *clauses[at + 1 :]] for at in range(len(clauses))]
    for true in (sign * variable for variable in source.variables for sign in (1, -1)):
        changed.append([[x for x in c if x != -true] for c in clauses if true not in c])
    for at, clause in enumerate(clauses):
        shorter = ([*clause[:place], *clause[place + 1 :]] for place in range(len(clause)))
        changed += ([*clauses[:at], short, *clauses[at + 1 :]] for short in shorter)
    return (_renumbered(some) for some in changed if some and all(some))


def _renumbered(clauses: Sequence[Sequence[int]]) -> Satisfiability:
    number = {v: at for at, v in enumerate(Satisfiability(clauses).variables, 1)}
    return Satisfiability([[number[x] if x > 0 else -number[-x] for x in c] for c in clauses])


def _smallest_graphs() -> Iterator[IndependentSet]:
    import networkx as nx

    # The atlas begins with the graph of no vertices, and then has the 18 of up to four.
    for graph in map(nx.graph_atlas, range(1, 19)):
        names, edges = range(1, len(graph) + 1), sorted(graph.edges)
        yield from (IndependentSet(names, edges, size) for size in names)


def _tightening_graphs(rng: Random) -> Iterator[IndependentSet]:
    names, density = range(1, rng.randint(4, 7) + 1), rng.uniform(0.2, 0.7)
    edges = [pair for pair in combinations(range(len(names)), 2) if rng.random() < density]
    return (IndependentSet(names, edges, size) for size in names)


def _simpler_graphs(source: IndependentSet) -> Iterator[IndependentSet]:
    names, sizes = range(1, len(source.names)), (source.size, source.size - 1)
    for gone, size in product(range(len(source.names)), sizes):
        if size in names:
            yield IndependentSet(names, _without_vertex(source.edges, gone), size)
    yield from (replace(source, edges=edges) for edges in _without_an_edge(source.edges))
    if source.size > 1:
        yield replace(source, size=source.size - 1)


def _smallest_lists() -> Iterator[ListColorability]:
    graphs: list[tuple[int, list[Edge]]] = [(1, []), (2, [(0, 1)]), (3, [(0, 1), (1, 2)])]
    for count, edges in graphs:
        for lists in product(_LISTS, repeat=count):
            yield ListColorability(range(1, count + 1), edges, lists)


def _tightening_lists(rng: Random) -> Iterator[ListColorability]:
    sides = [rng.random() < 0.5 for _ in range(rng.randint(4, 7))]
    across = (
        pair for pair in combinations(range(len(sides)), 2) if sides[pair[0]] != sides[pair[1]]
    )
    edges, lists = [pair for pair in across if rng.random() < 0.7], [_LISTS[-1]] * len(sides)
    removals = list(product(range(len(sides)), LIST_COLORS))
    for vertex, color in rng.sample(removals, len(removals)):
        if len(lists[vertex]) > 1:
            lists[vertex] -= {color}
            yield ListColorability(range(1, len(sides) + 1), edges, tuple(lists))


def _simpler_lists(source: ListColorability) -> Iterator[ListColorability]:
    lists, names = list(source.lists), range(1, len(source.names))
    for gone in range(len(lists)) if names else ():
        rest = [*lists[:gone], *lists[gone + 1 :]]
        yield ListColorability(names, _without_vertex(source.edges, gone), rest)
    yield from (replace(source, edges=edges) for edges in _without_an_edge(source.edges))
    for vertex, colors in enumerate(lists):
        for color in sorted(colors) if len(colors) > 1 else ():
            yield replace(source, lists=[*lists[:vertex], colors - {color}, *lists[vertex + 1 :]])


def _without_vertex(edges: Sequence[Edge], gone: int) -> list[Edge]:
    return [(u - (u > gone), v - (v > gone)) for u, v in edges if gone not in (u, v)]


def _without_an_edge(edges: Sequence[Edge]) -> Iterator[list[Edge]]:
    return ([*edges[:at], *edges[at + 1 :]] for at in range(len(edges)))


SAMPLES: dict[type, Samples] = {
    Satisfiability: Samples(_smallest_formulas, _tightening_formulas, _simpler_formulas),
    IndependentSet: Samples(_smallest_graphs, _tightening_graphs, _simpler_graphs),
    ListColorability: Samples(_smallest_lists, _tightening_lists, _simpler_lists),
}
