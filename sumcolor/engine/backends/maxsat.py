"""Core-guided MaxSAT by PySAT's RC2, on a formula that grows between calls."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.model.errors import SolverFaultError

# RC2 can overrun an interrupt, so each call of its SAT solver runs in slices instead.
_PROPAGATIONS_PER_SLICE = 300_000
_WORK_PER_PROPAGATION, _WORK_PER_CALL = 1.2e-7, 5e-5
_MOST_CLAUSES = 1_000_000


class MaxSat:
    """Minimizes the `costs` of the true variables, for clauses that have a solution."""

    def __init__(self, clauses: Iterable[list[int]], costs: Mapping[int, int]) -> None:
        from pysat.examples.rc2 import RC2
        from pysat.formula import WCNF

        formula = WCNF()
        formula.extend(clauses)
        formula.extend([[-variable] for variable in costs], weights=list(costs.values()))
        self._rc2 = RC2(formula, solver="glucose4", exhaust=True, minz=True)
        self._budget, self._clause_count, self._charged = Budget(), len(formula.hard), 0
        self._solve_slice = self._rc2.oracle.solve_limited
        self._rc2.oracle.solve = self._rc2.oracle.solve_limited = self._solve_in_slices

    def __enter__(self) -> MaxSat:
        return self

    def __exit__(self, *_: object) -> None:
        self._rc2.delete()

    @property
    def bound(self) -> int:
        """What the cores found so far cost, also after a time-out."""
        return int(self._rc2.cost)

    def add(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self._clause_count += 1
            if self._clause_count > _MOST_CLAUSES:
                raise TooLargeError("the formula has too many clauses")
            self._rc2.add_clause(clause)

    def cheapest(self, budget: Budget) -> set[int]:
        """The true variables of an optimal solution. Raises `OutOfTimeError`."""
        budget.check(30 * (self._clause_count - self._charged) * PYTHON_STEP)
        self._budget, self._charged = budget, self._clause_count
        if (model := self._rc2.compute()) is None:
            raise SolverFaultError("RC2 refuted a formula that has a solution")
        return {literal for literal in model if literal > 0}

    def _solve_in_slices(self, assumptions: list[int], **_: Any) -> bool | None:
        """None only if RC2's own limit on conflicts is reached."""
        oracle = self._rc2.oracle
        while True:
            self._budget.check(_WORK_PER_CALL + len(assumptions) * PYTHON_STEP / 4)
            earlier = oracle.accum_stats()["propagations"]
            oracle.prop_budget(_PROPAGATIONS_PER_SLICE)
            answer: bool | None = self._solve_slice(assumptions=assumptions)
            done = oracle.accum_stats()["propagations"] - earlier
            self._budget.spend(done * _WORK_PER_PROPAGATION)
            if answer is not None or done < _PROPAGATIONS_PER_SLICE:
                return answer
