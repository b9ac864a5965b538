"""The formula "some coloring costs less" and its refutation, for other people's checkers."""

from __future__ import annotations

from collections.abc import Callable

from sumcolor.encodings.cnf import TRUE, Formula, variable_estimate
from sumcolor.encodings.horizons import horizons_within
from sumcolor.encodings.size import time_indexed_entries
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.threads import stopping
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.formats.files import FilePath, write_atomically
from sumcolor.model.problem import Problem

MAX_VARIABLES = 200_000
MAX_CLAUSES = 4_000_000


def export_refutation(
    problem: Problem, cost: int, cnf_path: FilePath, drat_path: FilePath, budget: Budget
) -> bool:
    """Write DIMACS clauses for "cost ≤ `cost` − 1", and a DRAT proof that they have no model.

    Returns False, and writes nothing, if they have a model, are too many, or time runs out.
    """
    try:
        clauses = cheaper_coloring_clauses(problem, cost, budget)
    except OutOfTimeError:
        return False
    if clauses is None or (steps := _refutation(clauses, budget)) is None:
        return False
    variables = max(abs(literal) for clause in clauses for literal in clause)
    header = [f"c Is there a coloring of cost below {cost}?", f"p cnf {variables} {len(clauses)}"]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    write_atomically(cnf_path, "\n".join([*header, *lines, ""]).encode())
    write_atomically(drat_path, "\n".join([*steps, ""]).encode())
    return True


def cheaper_coloring_clauses(problem: Problem, cost: int, budget: Budget) -> list[list[int]] | None:
    """Clauses that have a model exactly if some coloring costs less; None if too many."""
    last, cliques = horizons_within(problem, cost - 1), covering_cliques(problem, budget)
    if variable_estimate(problem, last) > MAX_VARIABLES:
        return None
    if 3 * time_indexed_entries(problem, cliques, last) > MAX_CLAUSES:
        return None
    clauses: list[list[int]] = []

    def emit(clause: list[int]) -> None:
        budget.check()
        clauses.append(clause or [-TRUE])

    formula = Formula(problem, cliques, last, emit)
    return clauses if _keep_below(formula, cost - formula.base_cost, emit) else None


def _keep_below(formula: Formula, limit: int, emit: Callable[[list[int]], None]) -> bool:
    """Hold the penalties' sum below `limit`. Returns False if that takes too many clauses.

    This is the polynomial watchdog encoding: one unary counter for each binary digit of the
    weights, which also counts every second output of the digit before. A constant rounds the
    limit up to whole units of the last digit, so one output of the last counter decides.
    """
    from pysat.card import ITotalizer

    if limit <= 0:
        emit([-TRUE])
        return True
    weights = {literal: min(weight, limit) for literal, weight in formula.penalties.items()}
    if sum(weights.values()) < limit:
        return True
    last_digit = max(weights.values()).bit_length() - 1
    weights[TRUE] = -limit % (1 << last_digit)
    limit += weights[TRUE]
    outputs: list[int] = []
    top, room = formula.variable_count, MAX_CLAUSES
    for digit in range(last_digit + 1):
        inputs = [literal for literal, weight in weights.items() if weight >> digit & 1]
        inputs += outputs[1::2]
        most = min(limit >> digit, len(inputs))
        if (room := room - len(inputs) * most) < 0:
            return False
        outputs = inputs
        if len(inputs) > 1:
            with ITotalizer(inputs, ubound=most, top_id=top) as counter:
                top, outputs = counter.top_id, counter.rhs[:most]
                for clause in counter.cnf.clauses:
                    emit(clause)
    emit([-outputs[(limit >> last_digit) - 1]])
    return True


def _refutation(clauses: list[list[int]], budget: Budget) -> list[str] | None:
    from pysat.solvers import Solver

    with Solver(name="glucose4", bootstrap_with=clauses, with_proof=True) as solver:
        with stopping(solver.interrupt, lambda: budget.expired):
            if solver.solve_limited(expect_interrupt=True) is not False:
                return None
        # The solver omits the empty clause where unit propagation alone refutes the formula.
        return [*(step for step in solver.get_proof() if step != "0"), "0"]
