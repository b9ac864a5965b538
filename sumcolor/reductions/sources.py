"""The three source problems: what counts as a solution, and deciding them with PySAT."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeVar

from sumcolor.engine.backends.sat import limited_formula, satisfy
from sumcolor.engine.core.budget import Budget
from sumcolor.model.instance import Id

Solution = TypeVar("Solution")
Edge = tuple[int, int]
LIST_COLORS = (1, 2, 3)


class Question(Protocol[Solution]):
    solution_name: ClassVar[str]

    def solve(self, budget: Budget) -> Solution | None:
        """A solution, or None if there is none. Raises `OutOfTimeError` if undecided."""

    def flaw(self, solution: Solution) -> str | None:
        """Why this is not a solution, or None if it is one."""

    def named(self, solution: Solution) -> list[Any] | dict[str, int]:
        """The solution in the terms of the source file, ready for JSON."""


@dataclass(frozen=True)
class Satisfiability:
    """Clauses of DIMACS literals. A solution is the set of true variables."""

    clauses: Sequence[Sequence[int]]
    solution_name: ClassVar[str] = "assignment"

    @property
    def variables(self) -> list[int]:
        return sorted({abs(literal) for clause in self.clauses for literal in clause})

    def solve(self, budget: Budget) -> set[int] | None:
        # The solver takes memory for every number below the largest, used or not.
        number = {variable: index for index, variable in enumerate(self.variables, 1)}
        clauses = ([number[x] if x > 0 else -number[-x] for x in c] for c in self.clauses)
        true = satisfy(limited_formula(len(number), clauses), budget)
        return None if true is None else {v for v, index in number.items() if index in true}

    def flaw(self, solution: set[int]) -> str | None:
        for number, clause in enumerate(self.clauses, 1):
            if not any(is_true(literal, solution) for literal in clause):
                return f"clause {number} is false"
        return None

    def named(self, solution: set[int]) -> list[int]:
        return [variable if variable in solution else -variable for variable in self.variables]


def is_true(literal: int, true_variables: set[int]) -> bool:
    return (abs(literal) in true_variables) == (literal > 0)


@dataclass(frozen=True)
class IndependentSet:
    """Is there an independent set of `size` vertices? Vertices are positions in `names`."""

    names: Sequence[Id]
    edges: Sequence[Edge]
    size: int
    solution_name: ClassVar[str] = "independent set"

    def solve(self, budget: Budget) -> set[int] | None:
        formula = limited_formula()
        chosen = formula.new_variables(len(self.names))
        formula.clauses += [[-chosen[u], -chosen[v]] for u, v in self.edges]
        formula.at_least(chosen, self.size)
        true = satisfy(formula, budget)
        return None if true is None else {v for v, literal in enumerate(chosen) if literal in true}

    def flaw(self, solution: set[int]) -> str | None:
        for u, v in self.edges:
            if u in solution and v in solution:
                return f"vertices {self.names[u]!r} and {self.names[v]!r} are adjacent"
        if len(solution) < self.size:
            return f"its size is {len(solution)}, not {self.size}"
        return None

    def named(self, solution: set[int]) -> list[Id]:
        return [self.names[vertex] for vertex in sorted(solution)]


@dataclass(frozen=True)
class ListColorability:
    """A graph with a list of colors per vertex. A solution lists each one's color."""

    names: Sequence[Id]
    edges: Sequence[Edge]
    lists: Sequence[frozenset[int]]
    solution_name: ClassVar[str] = "list coloring"

    def solve(self, budget: Budget) -> list[int] | None:
        formula = limited_formula()
        has = [
            dict(zip(sorted(colors), formula.new_variables(len(colors)), strict=True))
            for colors in self.lists
        ]
        formula.clauses += [list(options.values()) for options in has]
        for u, v in self.edges:
            formula.clauses += [[-has[u][c], -has[v][c]] for c in self.lists[u] & self.lists[v]]
        if (true := satisfy(formula, budget)) is None:
            return None
        return [min(c for c, literal in options.items() if literal in true) for options in has]

    def flaw(self, solution: list[int]) -> str | None:
        for name, color, colors in zip(self.names, solution, self.lists, strict=True):
            if color not in colors:
                return f"color {color} is not in the list of vertex {name!r}"
        for u, v in self.edges:
            if solution[u] == solution[v]:
                return f"adjacent vertices {self.names[u]!r} and {self.names[v]!r} share a color"
        return None

    def named(self, solution: list[int]) -> dict[str, int]:
        return {str(name): color for name, color in zip(self.names, solution, strict=True)}


KINDS: dict[str, type[Question[Any]]] = {
    "3sat": Satisfiability,
    "independent-set": IndependentSet,
    "list-coloring": ListColorability,
}
