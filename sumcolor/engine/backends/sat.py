"""A CNF formula under construction, and its solution within a budget."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError

# CaDiCaL cannot be interrupted, so it runs in slices of this many conflicts.
_CONFLICTS_PER_SLICE = 2_000
_MOST_PAIRWISE = 6
# More would take gigabytes, and longer to build than a deadline can wait.
_MOST_ENTRIES = 3_000_000


def give_up_above_limit(entries: int) -> None:
    """A formula too large to build is undecided, like one that is too slow to solve."""
    if entries > _MOST_ENTRIES:
        raise OutOfTimeError


class Formula:
    def __init__(self, variable_count: int = 0, clauses: Iterable[list[int]] = ()) -> None:
        self.variable_count = variable_count
        self.clauses = list(clauses)

    def new_variables(self, count: int) -> list[int]:
        self.variable_count += count
        return list(range(self.variable_count - count + 1, self.variable_count + 1))

    def at_most(self, literals: list[int], most: int) -> None:
        from pysat.card import CardEnc

        if most >= len(literals):
            return
        if most < 0:
            self.clauses.append([])
        elif most == 1 and len(literals) <= _MOST_PAIRWISE:
            self.clauses += [[-first, -second] for first, second in combinations(literals, 2)]
        else:
            give_up_above_limit(self.variable_count + most * (len(literals) - most))
            counter = CardEnc.atmost(literals, most, top_id=self.variable_count)
            self.variable_count = max(self.variable_count, counter.nv)
            self.clauses += counter.clauses

    def at_least(self, literals: list[int], least: int) -> None:
        if least == 1:
            self.clauses.append(literals)
        else:
            self.at_most([-literal for literal in literals], len(literals) - least)

    def solve(self, budget: Budget) -> set[int] | None:
        """The true variables of a solution, or None if there is none. May run out of time."""
        from pysat.solvers import Cadical195

        if not all(self.clauses):
            return None
        with Cadical195(bootstrap_with=self.clauses) as solver:
            satisfiable = None
            while satisfiable is None:
                budget.check()
                solver.conf_budget(_CONFLICTS_PER_SLICE)
                satisfiable = solver.solve_limited()
            return {lit for lit in solver.get_model() or () if lit > 0} if satisfiable else None
