"""The one call of CP-SAT, with the guards that its known faults call for."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ortools.sat.python import cp_model

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.threads import stopping
from sumcolor.model.errors import SolverFaultError

Strategy = Mapping[str, Any]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]

# A unit of CP-SAT's deterministic time takes about this long.
WORK_PER_EFFORT = 2.0
# Deterministic time leaves out starting the solver, and loading each variable and constraint.
_WORK_TO_START, _WORK_TO_LOAD = 2e-3, 2e-5

# Our models are tight as they are built, and a full presolve only delays most searches.
LIGHT_PRESOLVE: Strategy = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}

_STATUSES: dict[Any, Status] = {
    cp_model.OPTIMAL: "optimal",
    cp_model.FEASIBLE: "feasible",
    cp_model.INFEASIBLE: "infeasible",
    cp_model.UNKNOWN: "unknown",
}


@dataclass(frozen=True)
class Answer:
    """`solution` is empty if none was found. `bound` is for a minimised integer objective.

    "infeasible" is only CP-SAT's word, which has been wrong: confirm it before claiming it.
    """

    status: Status
    solution: list[int]
    bound: int | None


def solve(
    model: cp_model.CpModel,
    budget: Budget,
    seed: int = 0,
    strategy: Strategy | None = None,
    *,
    workers: int = 1,
    on_solution: Callable[[list[int]], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
    until: Callable[[], bool] = lambda: False,
) -> Answer:
    """Search until the budget ends or `until()` holds, and charge the work to the budget.

    Once `until()` holds nothing more is reported, so that with one worker the result does not
    depend on how soon the solver hears of it.
    """
    budget.spend(_WORK_TO_START)
    budget.spend(_WORK_TO_LOAD * (len(model.proto.variables) + len(model.proto.constraints)))
    if budget.expired or until():
        return Answer("unknown", [], None)
    solver = _solver(budget, seed, strategy or {}, workers)
    stopped = False

    def must_stop() -> bool:
        nonlocal stopped
        stopped = stopped or budget.seconds_left == 0 or until()
        return stopped

    def report(listener: Callable[[Any], object], value: Any) -> None:
        if not until():
            listener(value)
        if must_stop():
            solver.stop_search()

    def report_bound(bound: float) -> None:
        # The objective is an integer, but may arrive as 200007559.99999997 or just above.
        if on_bound is not None and math.isfinite(bound):
            report(on_bound, math.ceil(bound - 0.25 - abs(bound) * 1e-15))

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if on_solution is not None:
                report(on_solution, list(self.response_proto.solution))

    if on_bound is not None:
        solver.best_bound_callback = report_bound
    with stopping(solver.stop_search, when=must_stop):
        code = solver.solve(model, None if on_solution is None else Reporter())
    response = solver.response_proto
    budget.spend(WORK_PER_EFFORT * response.deterministic_time / workers)
    if code == cp_model.MODEL_INVALID:
        raise SolverFaultError(f"CP-SAT refused its model: {model.validate()}")
    status = _STATUSES[code]
    if status == "unknown" or until() or (stopped and status == "infeasible"):
        return Answer("unknown", [], None)
    if status == "infeasible":
        return Answer(status, [], None)
    bound = int(response.inner_objective_lower_bound) + int(model.proto.objective.offset)
    # A stopped search may report OPTIMAL.
    return Answer("feasible" if stopped else status, list(response.solution), bound)


def _solver(budget: Budget, seed: int, strategy: Strategy, workers: int) -> cp_model.CpSolver:
    """`strategy["beside"]` names the built-in searches that join it on several workers."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = seed % 2**31
    parameters.max_time_in_seconds = budget.seconds_left
    parameters.max_deterministic_time = budget.work_allowed * workers / WORK_PER_EFFORT
    # Its own handler would leave the next Ctrl-C to kill Python outright.
    parameters.catch_sigint_signal = False
    # In 9.15 this presolve step can cut off the optimum once coefficients sum past 2^31.
    parameters.presolve_inclusion_work_limit = 0
    own = {name: value for name, value in strategy.items() if name != "beside"}
    if workers == 1 or "beside" not in strategy:
        _set(parameters, own)
        return solver
    # On few cores the default portfolio leaves out the searches that prove bounds.
    _set(parameters, {name: own[name] for name in LIGHT_PRESOLVE if name in own})
    chosen = cp_model.SatParameters()
    _set(chosen, {**own, "name": "chosen"})
    parameters.subsolver_params.append(chosen)
    parameters.extra_subsolvers.append("chosen")
    parameters.num_workers = max(3, workers)
    if workers < 8:
        parameters.subsolvers.extend([strategy["beside"]])
        parameters.num_full_subsolvers = 2
    return solver


def _set(parameters: cp_model.SatParameters, strategy: Strategy) -> None:
    for name, value in strategy.items():
        setattr(parameters, name, value)
