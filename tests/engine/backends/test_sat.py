"""PySAT's solvers stop at counted work, and count the same each time."""

from itertools import combinations

import pytest

from sumcolor.encodings.formula import Formula
from sumcolor.engine.backends.sat import incremental, refutation, satisfy
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError


def pigeons(holes):
    formula = Formula()
    sits = [formula.new_variables(holes) for _ in range(holes + 1)]
    formula.clauses += sits
    for one, other in combinations(sits, 2):
        formula.clauses += [[-a, -b] for a, b in zip(one, other, strict=True)]
    return formula


@pytest.mark.parametrize(
    "solve", [satisfy, lambda formula, budget: refutation(formula.clauses, budget)]
)
def test_a_hard_formula_ends_at_the_same_work_each_time(solve):
    budgets = Budget(work=0.05), Budget(work=0.05)
    for budget in budgets:
        with pytest.raises(OutOfTimeError):
            solve(pigeons(11), budget)
    assert 0.05 <= budgets[0].work_done == budgets[1].work_done < 0.2


def test_a_limit_on_conflicts_holds_for_one_call_only():
    with incremental(Budget()) as solver:
        for clause in pigeons(7).clauses:
            solver.formula.add(clause)
        assert solver.satisfiable(conflicts=10) is None
        assert solver.satisfiable() is False
