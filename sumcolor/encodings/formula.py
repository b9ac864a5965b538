"""A CNF formula under construction."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations

Clause = list[int]

_MOST_PAIRWISE = 6


class Formula:
    """Keeps its `clauses`, or hands each one to `emit` instead.

    `check_size` is told how many variables a counter will bring the formula to, and may raise.
    """

    def __init__(
        self,
        variable_count: int = 0,
        clauses: Iterable[Clause] = (),
        *,
        emit: Callable[[Clause], object] | None = None,
        check_size: Callable[[int], object] = lambda _: None,
    ) -> None:
        self.variable_count = variable_count
        self.clauses = list(clauses)
        self._emit, self._check_size = emit, check_size

    def add(self, clause: Clause) -> None:
        (self._emit or self.clauses.append)(clause)

    def new_variables(self, count: int) -> list[int]:
        self.variable_count += count
        return list(range(self.variable_count - count + 1, self.variable_count + 1))

    def at_most(self, literals: list[int], most: int) -> None:
        from pysat.card import CardEnc, EncType

        if most >= len(literals):
            return
        if most < 0:
            self.add([])
        elif len(literals) <= _MOST_PAIRWISE:
            for too_many in combinations(literals, most + 1):
                self.add([-literal for literal in too_many])
        else:
            self._check_size(self.variable_count + most * (len(literals) - most))
            counter = CardEnc.atmost(
                literals, most, self.variable_count, encoding=EncType.seqcounter
            )
            self.variable_count = max(self.variable_count, counter.nv)
            for clause in counter.clauses:
                self.add(clause)

    def at_least(self, literals: list[int], least: int) -> None:
        if least == 1:
            self.add(literals)
        else:
            self.at_most([-literal for literal in literals], len(literals) - least)
