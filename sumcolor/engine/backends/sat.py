"""The only calls of PySAT's solvers. Their work is counted in propagations and conflicts."""

from __future__ import annotations

import errno
import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sumcolor.encodings.formula import Clause, Formula
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.core.threads import stopping

# The work of making a clause and handing it over, of a propagation and of a conflict.
_PER_CLAUSE, _PER_PROPAGATION, _PER_CONFLICT = 4e-6, 1.5e-7, 2e-5
# For each call: starting it, and each literal that goes in or comes out.
_PER_CALL, _PER_LITERAL = 2e-5, 5e-8
# CaDiCaL cannot be interrupted, so it runs in slices of this many conflicts.
_CONFLICTS_PER_SLICE = 2_000
# Glucose can, and every new slice is a restart, so its slices are of this much work.
_WORK_PER_SLICE = 0.5
# More would take gigabytes, and longer to build than a deadline can wait.
_MOST_ENTRIES = 3_000_000


def give_up_above_limit(entries: int) -> None:
    """A formula too large to build is undecided, like one that is too slow to solve."""
    if entries > _MOST_ENTRIES:
        raise TooLargeError(f"its formula would have {entries:,} entries")


def limited_formula(variable_count: int = 0, clauses: Iterable[Clause] = ()) -> Formula:
    """A formula that raises `TooLargeError` before a counter takes the memory."""
    return Formula(variable_count, clauses, check_size=give_up_above_limit)


def satisfy(formula: Formula, budget: Budget) -> set[int] | None:
    """The true variables of a solution by CaDiCaL, or None if there is none. May give up."""
    from pysat.solvers import Cadical195

    if not all(formula.clauses):
        return None
    budget.check(_PER_CLAUSE * len(formula.clauses))
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        satisfiable, counted = None, 0.0
        while satisfiable is None:
            budget.check()
            solver.conf_budget(_CONFLICTS_PER_SLICE)
            satisfiable = solver.solve_limited()
            budget.spend((work := _work_of(solver)) - counted)
            counted = work
        return {lit for lit in solver.get_model() or () if lit > 0} if satisfiable else None


def refutation(clauses: Iterable[Clause], budget: Budget) -> list[str] | None:
    """The lines of a DRAT proof that the clauses have no model; None if they have. May give up."""
    with incremental(budget, with_proof=True) as solver:
        for clause in clauses:
            solver.formula.add(clause)
        return None if solver.satisfiable() else solver.proof()


@contextmanager
def incremental(budget: Budget, with_proof: bool = False) -> Iterator[Incremental]:
    from pysat.solvers import Glucose4

    with (
        Glucose4(with_proof=with_proof) as glucose,
        stopping(glucose.interrupt, lambda: budget.seconds_left == 0),
    ):
        yield Incremental(glucose, budget)


class Incremental:
    """Glucose, which keeps what it has learnt. What is added to `formula` goes straight to it."""

    def __init__(self, glucose: Any, budget: Budget) -> None:
        self._glucose, self._budget, self._counted = glucose, budget, 0.0
        self.formula = Formula(emit=self._add)

    def prefer(self, literals: Sequence[int]) -> None:
        self._glucose.set_phases(literals)

    def satisfiable(
        self, assumptions: Sequence[int] = (), conflicts: float = math.inf
    ) -> bool | None:
        """None if the conflicts ran out. Raises `OutOfTimeError` if the budget did."""
        glucose, budget = self._glucose, self._budget
        budget.check(_PER_CALL + _PER_LITERAL * len(assumptions))
        left = conflicts
        last_conflict = glucose.accum_stats()["conflicts"] + conflicts
        while left > 0:
            work = min(budget.work_allowed, _WORK_PER_SLICE)
            glucose.conf_budget(1 + int(min(left, work / _PER_CONFLICT)))
            glucose.prop_budget(1 + int(work / _PER_PROPAGATION))
            answer: bool | None = glucose.solve_limited(assumptions, expect_interrupt=True)
            budget.spend((work := _work_of(glucose)) - self._counted)
            self._counted = work
            if answer is not None:
                return answer
            if budget.expired:
                raise OutOfTimeError
            left = last_conflict - glucose.accum_stats()["conflicts"]
        return None

    def model(self) -> list[int]:
        """The literals of the variables 1, 2, 3, … in order."""
        model: list[int] = self._glucose.get_model()
        self._budget.spend(_PER_LITERAL * len(model))
        # A variable that is in no clause is missing.
        return model + [-v for v in range(len(model) + 1, self.formula.variable_count + 1)]

    def core(self) -> list[int]:
        """The assumptions behind the last refutation."""
        return self._glucose.get_core() or []

    def proof(self) -> list[str]:
        """Raises `OSError` if steps are missing: Glucose ignores errors on its temporary file."""
        steps, conflicts = self._glucose.get_proof(), self._glucose.accum_stats()["conflicts"]
        learnt = sum(not step.startswith("d") for step in steps)
        if conflicts and (learnt < conflicts or steps[-1] != "0"):
            raise OSError(errno.ENOSPC, "no room for the solver's proof", tempfile.gettempdir())
        # The solver omits the empty clause where unit propagation alone refutes the formula.
        return [*(step for step in steps if step != "0"), "0"]

    def _add(self, clause: Clause) -> None:
        self._budget.check(_PER_CLAUSE)
        self._glucose.add_clause(clause)


def _work_of(solver: Any) -> float:
    counts = solver.accum_stats()
    return float(_PER_PROPAGATION * counts["propagations"] + _PER_CONFLICT * counts["conflicts"])
