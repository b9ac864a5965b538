"""`3sat-path`: from a formula to an independent set, and on to bundles on a path.

Each literal of each clause is a vertex, adjacent to the rest of its clause and to every use of
its negation. An independent set with a vertex in every clause is a satisfying assignment.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations, product
from math import comb

from sumcolor.model.coloring import Coloring
from sumcolor.reductions import path
from sumcolor.reductions.normal_form import plain_form
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import IndependentSet, Satisfiability, is_true


def size(source: Satisfiability) -> int:
    form = plain_form(source)
    uses = Counter(literal for clause in form.clauses.values() for literal in clause)
    within = sum(comb(len(clause), 2) for clause in form.clauses.values())
    return path.size_for(within + sum(uses[variable] * uses[-variable] for variable in form.names))


def construct(source: Satisfiability) -> Target[set[int]]:
    form = plain_form(source)
    literals: list[int] = []
    names, cliques, uses = [], [], defaultdict(list)
    for name, clause in form.clauses.items():
        cliques.append(range(len(literals), len(literals) + len(clause)))
        for literal in clause:
            uses[literal].append(len(literals))
            literals.append(literal)
            names.append(f"{name}:{'not-' * (literal < 0)}{form.names[abs(literal)]}")
    edges = [edge for clique in cliques for edge in combinations(clique, 2)]
    edges += [edge for variable in form.names for edge in product(uses[variable], uses[-variable])]
    inner = path.construct(IndependentSet(names, edges, len(cliques)))

    def witness(solution: set[int]) -> Coloring:
        true = form.from_source(solution)
        return inner.witness({next(v for v in c if is_true(literals[v], true)) for c in cliques})

    def decode(coloring: Coloring) -> set[int]:
        return form.to_source({literals[v] for v in inner.decode(coloring) if literals[v] > 0})

    return replace(inner, witness=witness, decode=decode)
