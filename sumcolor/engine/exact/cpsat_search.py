"""Running CP-SAT on an encoding, with the guards that its known faults call for."""

from __future__ import annotations

import math

from ortools.sat.python import cp_model

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.engine.run import Run
from sumcolor.engine.threads import stopping
from sumcolor.model.errors import SolverFaultError

# Below this many variables, starting threads takes longer than most searches.
_TINY_MODEL = 400
_TINY_EFFORT = 0.1


def search(run: Run, encoding: Encoding, workers: int) -> None:
    """Report CP-SAT's colorings and bounds to `run` as they come."""
    if len(encoding.model.proto.variables) <= _TINY_MODEL:
        solver = new_solver(run)
        solver.parameters.max_deterministic_time = _TINY_EFFORT
        _solve(run, encoding, solver)
    if not run.finished:
        solver = new_solver(run)
        _use_subsolvers(solver, workers)
        _solve(run, encoding, solver)


def new_solver(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = run.seed % 2**31
    parameters.max_time_in_seconds = run.budget.seconds_left
    # Its own handler would leave the next Ctrl-C to kill Python outright.
    parameters.catch_sigint_signal = False
    # In 9.15 this presolve step can cut off the optimum once coefficients sum past 2^31.
    parameters.presolve_inclusion_work_limit = 0
    return solver


def _use_subsolvers(solver: cp_model.CpSolver, workers: int) -> None:
    """On few cores the default leaves out the two searches that prove bounds on these models."""
    parameters = solver.parameters
    parameters.num_workers = workers
    if workers < 8:
        parameters.subsolvers.extend(["max_lp", "core", "quick_restart_no_lp"])
        parameters.num_full_subsolvers = 3
        parameters.num_workers = max(4, workers)


def _solve(run: Run, encoding: Encoding, solver: cp_model.CpSolver) -> None:
    def report_bound(bound: float) -> None:
        # The objective is an integer, but may arrive as 200007559.99999997 or just above.
        if math.isfinite(bound):
            run.raise_bound(math.ceil(bound - 0.25 - abs(bound) * 1e-15), "cpsat")

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            run.offer(encoding.decode(list(self.response_proto.solution)), "cpsat")

    solver.best_bound_callback = report_bound
    with stopping(solver.stop_search, when=lambda: run.finished):
        status = solver.solve(encoding.model, Reporter())
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise SolverFaultError(
            f"CP-SAT answered {solver.status_name(status)} for a model that has a solution. "
            + encoding.model.validate()
        )
    # OPTIMAL is not taken on its word: only a bound that meets the recomputed cost counts.
    if status != cp_model.UNKNOWN:
        run.offer(encoding.decode(list(solver.response_proto.solution)), "cpsat")
        report_bound(solver.best_objective_bound)
        if status == cp_model.OPTIMAL and not run.finished:
            run.raise_bound(_exact_bound(encoding, solver), "cpsat")


def _exact_bound(encoding: Encoding, solver: cp_model.CpSolver) -> int:
    offset = int(encoding.model.proto.objective.offset)
    return int(solver.response_proto.inner_objective_lower_bound) + offset
