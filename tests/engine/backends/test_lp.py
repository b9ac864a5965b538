import math
import threading

import numpy as np
import pytest

from sumcolor.engine.backends import lp_interior
from sumcolor.engine.backends.lp import WARM, InfeasibleLpError, LinearProgram
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError


def small():
    """Minimize x + 2y with x + y ≥ 3 and x ≤ 1."""
    lp = LinearProgram(WARM)
    lp.add_columns([1, 2])
    lp.add_rows([3, -math.inf], [math.inf, 1])
    lp.add_entries([0, 0, 1], [0, 1, 0])
    return lp


def covering(size):
    rng, lp = np.random.default_rng(0), LinearProgram()
    columns, rows = lp.add_columns(rng.random(2 * size) + 1), lp.add_rows(np.ones(size))
    for row in rows:
        lp.add_entries(row, rng.choice(columns, 20, replace=False))
    return lp


@pytest.mark.parametrize("way", ["simplex", "interior", "another process"])
def test_the_value_columns_and_duals(way, monkeypatch):
    if way == "another process":
        monkeypatch.setattr(lp_interior, "MOST_ENTRIES_IN_PROCESS", 0)
    lp, budget = small(), Budget()
    optimum = (lp.solve if way == "simplex" else lp.solve_centrally)(budget)
    assert [optimum.value, *optimum.columns, *optimum.duals] == pytest.approx([5, 1, 2, 2, -1])
    assert budget.work_done > 0


def test_a_program_may_change_between_solves():
    lp = small()
    lp.solve(Budget())
    lp.add_entries(0, lp.add_columns([0.5], highs=1))
    assert lp.solve(Budget()).value == pytest.approx(3.5)
    lp.costs[1], lp.row_highs[1] = 4, 0
    assert lp.solve(Budget()).value == pytest.approx(8.5)
    lp.add_entries(lp.add_rows(highs=[1]), 1)
    with pytest.raises(InfeasibleLpError):
        lp.solve(Budget())


@pytest.mark.parametrize("solve", [LinearProgram.solve, LinearProgram.solve_centrally])
def test_half_the_work_is_too_little(solve):
    solve(covering(200), whole := Budget())
    with pytest.raises(OutOfTimeError):
        solve(covering(200), Budget(work=whole.work_done / 2))


@pytest.mark.parametrize("solve", [LinearProgram.solve, LinearProgram.solve_centrally])
def test_a_cancelled_budget_stops_a_solve_of_minutes(solve):
    lp, budget = covering(8_000), Budget()
    threading.Timer(0.3, budget.cancel).start()
    with pytest.raises(OutOfTimeError):
        solve(lp, budget)
