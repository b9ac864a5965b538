"""HiGHS's interior-point method, through SciPy. Only `lp.py` calls it.

SciPy cannot interrupt HiGHS, so all but small programs run in a process that can be killed.
"""

from __future__ import annotations

import math
import pickle
import subprocess
import sys
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError, SolverFailedError
from sumcolor.engine.core.threads import stopping
from sumcolor.model.arrays import Floats

# Up to this many entries, HiGHS is done in about the time that a process takes to start.
MOST_ENTRIES_IN_PROCESS = 30_000
_WORK_TO_START, _WORK_TO_SPAWN = 5e-3, 0.5
_ITERATION_PER_ENTRY = 6e-9
_ITERATION_LIMIT = 1

# It ends with its parent, which holds its input open. Ctrl-C is for the parent to hear.
_CHILD = """
import os, pickle, signal, sys, threading
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = pickle.load(sys.stdin.buffer)
arguments = pickle.load(sys.stdin.buffer)
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
answer = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
from scipy.optimize import linprog
pickle.dump(linprog(**arguments), answer)
answer.close()
os._exit(0)
"""


def solve_by_interior_point(
    costs: Floats,
    matrix: sparse.csr_array[np.float64],
    lows: Floats,
    highs: Floats,
    row_lows: Floats,
    row_highs: Floats,
    budget: Budget,
) -> tuple[float, Floats, Floats]:
    """The value, the columns and the duals. A row with unequal limits gets a slack column."""
    loose = np.flatnonzero(row_lows < row_highs)
    differences = _differences(matrix)
    slacks = sparse.eye_array(len(row_lows), format="csc")[:, loose]
    equations = differences @ sparse.hstack([matrix, -slacks], format="csr")
    iteration = _ITERATION_PER_ENTRY * equations.nnz * math.sqrt(len(row_lows)) + 1e-4
    apart = equations.nnz > MOST_ENTRIES_IN_PROCESS
    budget.check(_WORK_TO_SPAWN if apart else _WORK_TO_START)
    most = int(min(budget.work_allowed / iteration + 1, 10_000))
    arguments = {
        "c": np.append(costs, np.zeros(len(loose))),
        "A_eq": equations,
        "b_eq": differences @ np.where(row_lows < row_highs, 0, row_lows),
        "bounds": np.c_[np.append(lows, row_lows[loose]), np.append(highs, row_highs[loose])],
        "method": "highs-ipm",
        "options": {"maxiter": most, "time_limit": budget.seconds_left, "run_crossover": "off"},
    }
    result = _in_another_process(arguments, budget) if apart else _in_this_process(arguments)
    budget.spend(iteration * (most if result.status == _ITERATION_LIMIT else result.nit))
    if not result.success:
        raise OutOfTimeError if budget.expired else SolverFailedError(f"HiGHS: {result.message}")
    return result.fun, result.x[: len(costs)], differences.T @ result.eqlin.marginals


def _in_this_process(arguments: dict[str, Any]) -> Any:
    from scipy.optimize import linprog

    warnings.filterwarnings("ignore", "Unrecognized options detected: {'run_crossover'")
    return linprog(**arguments)


def _in_another_process(arguments: dict[str, Any], budget: Budget) -> Any:
    command, pipe = [sys.executable, "-P", "-c", _CHILD], subprocess.PIPE
    try:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        return _in_this_process(arguments)
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        with child, stopping(child.kill, when=lambda: budget.seconds_left == 0):
            try:
                child.stdin.write(pickle.dumps(sys.path) + pickle.dumps(arguments))
                child.stdin.flush()
                return pickle.load(child.stdout)
            finally:
                child.kill()
    except (OSError, EOFError, pickle.UnpicklingError):
        budget.check()
        raise SolverFailedError("the process of HiGHS ended without an answer") from None


def _differences(matrix: sparse.csr_array[np.float64]) -> sparse.csr_array[np.float64]:
    """Subtracts the row above from each row that this makes much shorter.

    Neighbouring cliques of an interval graph differ in few jobs, however large they are.
    """
    count = matrix.shape[0]
    above = np.maximum(np.arange(count) - 1, 0)
    shorter = 2 * np.diff((matrix - matrix[above]).indptr) < np.diff(matrix.indptr)
    shorter[:1] = False
    rows = np.flatnonzero(shorter)
    subtracted = sparse.csr_array((np.ones(len(rows)), (rows, rows - 1)), shape=(count, count))
    return sparse.csr_array(sparse.eye_array(count) - subtracted)
