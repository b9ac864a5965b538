"""The formula "some coloring costs less" and its refutation, for other people's checkers."""

from __future__ import annotations

from sumcolor.encodings.cnf import TRUE, variable_estimate
from sumcolor.encodings.formula import Formula
from sumcolor.encodings.horizons import horizons_within
from sumcolor.encodings.size import time_indexed_entries
from sumcolor.encodings.weighted_sum import limit_weight
from sumcolor.engine import gate
from sumcolor.engine.backends.sat import refutation
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import GaveUpError, TooLargeError
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.formats.files import FilePath, write_atomically
from sumcolor.model.problem import Problem

MAX_VARIABLES = 200_000
MAX_CLAUSES = 4_000_000


def export_refutation(
    problem: Problem, cost: int | None, cnf_path: FilePath, drat_path: FilePath, budget: Budget
) -> bool:
    """Write DIMACS clauses for "cost ≤ `cost` − 1", and a DRAT proof that they have no model.

    With no cost, the clauses ask for any coloring at all.
    Returns False, and writes nothing, if they have a model, are too many, or time runs out.
    """
    try:
        clauses = cheaper_coloring_clauses(problem, cost, budget)
        steps = refutation(clauses, budget)
    except GaveUpError:
        return False
    if steps is None:
        return False
    variables = max(abs(literal) for clause in clauses for literal in clause)
    limit = "" if cost is None else f" of cost below {cost}"
    header = [f"c Is there a coloring{limit}?", f"p cnf {variables} {len(clauses)}"]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    write_atomically(cnf_path, "\n".join([*header, *lines, ""]).encode())
    write_atomically(drat_path, "\n".join([*steps, ""]).encode())
    return True


def cheaper_coloring_clauses(problem: Problem, cost: int | None, budget: Budget) -> list[list[int]]:
    """Clauses that have a model exactly if some coloring costs less. May give up."""
    gate.require("cnf-model", problem)
    most = None if cost is None else cost - 1
    last, cliques = horizons_within(problem, most), covering_cliques(problem, budget)
    entries = 3 * time_indexed_entries(problem, cliques, last)
    if variable_estimate(problem, last) > MAX_VARIABLES or entries > MAX_CLAUSES:
        raise TooLargeError("the formula would be too large")
    clauses: list[list[int]] = []

    def emit(clause: list[int]) -> None:
        budget.check(10 * PYTHON_STEP)
        clauses.append(clause or [-TRUE])
        if len(clauses) > 2 * MAX_CLAUSES:
            raise TooLargeError("the limit on the cost takes too many clauses")

    formula = Formula(emit=emit)
    encoding = gate.call("cnf-model", problem, cliques, last, formula)
    if most is not None:
        limit_weight(formula, encoding.penalties, most - encoding.base_cost)
    return clauses
