"""Sources in pairs, a yes- and a no-instance one step apart, with answers by enumeration."""

from itertools import combinations, product

import pytest
from hypothesis import strategies as st

from sumcolor.certify.reductions.check import ReductionCheck
from sumcolor.engine.core.budget import Budget
from sumcolor.reductions.sources import IndependentSet, ListColorability, Satisfiability
from sumcolor.reductions.table import reduction_named, reductions

EVERY_REDUCTION = [
    *(pytest.param(row, id=row.name) for row in reductions()),
    pytest.param(reduction_named("3sat-tree-edges", preemptive=False), id="non-preemptive"),
    pytest.param(reduction_named("independent-set-intervals", colors=2), id="two-colors"),
]


def checked(reduction, source, target=None):
    found = ReductionCheck(reduction, source, target or reduction.build(source))
    found.check_all(Budget(120))
    return found


def satisfiable(clauses):
    variables = {abs(literal) for clause in clauses for literal in clause}
    assignments = product(*((variable, -variable) for variable in variables))
    return any(all(set(clause) & set(true) for clause in clauses) for true in assignments)


def independent_sets(count, edges):
    subsets = (set(s) for size in range(count + 1) for s in combinations(range(count), size))
    return [subset for subset in subsets if not any({u, v} <= subset for u, v in edges)]


def list_colorable(edges, lists):
    return any(all(colors[u] != colors[v] for u, v in edges) for colors in product(*lists))


def clauses_over(variables, widths):
    """Literals may repeat in a clause, with either sign."""
    literals = st.sampled_from([sign * v for v in variables for sign in (1, -1)])
    return st.sampled_from(widths).flatmap(lambda n: st.lists(literals, min_size=n, max_size=n))


@st.composite
def formula_pairs(draw, variables, most_clauses):
    """Clauses up to the first that leaves no solution. Unit clauses close in on it if need be."""
    drawn = clauses_over(variables, [2, 2, 2, 3, 3, 3, 1, 1, 4, 0])
    clauses = draw(st.lists(drawn, min_size=most_clauses // 2, max_size=most_clauses))
    units = [[draw(st.sampled_from([v, -v]))] for v in draw(st.permutations(variables))]
    clauses += [*units, [-unit[0] for unit in units]]
    end = next(end for end in range(len(clauses) + 1) if not satisfiable(clauses[:end]))
    return Satisfiability(clauses[: end - 1]), Satisfiability(clauses[:end])


@st.composite
def graph_pairs(draw):
    count = draw(st.sampled_from([5, 4, 6, 3, 2, 1]))
    edges = [pair for pair in combinations(range(count), 2) if not draw(st.booleans())]
    largest = max(map(len, independent_sets(count, edges)))
    return tuple(IndependentSet(range(count), edges, size) for size in (largest, largest + 1))


@st.composite
def list_pairs(draw):
    """Colors leave the lists one by one, up to the first that was needed."""
    left, count = draw(st.integers(1, 3)), draw(st.integers(4, 6))
    edges = [edge for edge in product(range(left), range(left, count)) if not draw(st.booleans())]
    lists = [frozenset({1, 2, 3})] * count
    removals = draw(st.permutations(list(product((1, 2, 3), range(count)))))
    while list_colorable(edges, lists):
        color, vertex = removals.pop(0)
        before, lists = (
            lists,
            [own - {color} if v == vertex else own for v, own in enumerate(lists)],
        )
    return tuple(ListColorability(range(count), edges, own) for own in (before, lists))


def pairs_for(reduction):
    if reduction.source_type is IndependentSet:
        return graph_pairs()
    if reduction.source_type is ListColorability:
        return list_pairs()
    pairs = formula_pairs([1, 2, 4], 3 if "edge" in reduction.name else 5)
    return pairs.filter(lambda pair: max(map(reduction.size, pair)) <= 5_000)


def small_pair(reduction):
    if reduction.source_type is IndependentSet:
        return [IndependentSet("abc", [(0, 1), (0, 2), (1, 2)], size) for size in (1, 2)]
    if reduction.source_type is ListColorability:
        lists = [[frozenset({3}), frozenset({2, 3}), frozenset({last})] for last in (3, 2)]
        return [ListColorability("abc", [(0, 1), (1, 2)], own) for own in lists]
    return [Satisfiability([[1, 2], [-1]]), Satisfiability([[1, 2], [-1], [-2]])]
