"""Running CP-SAT on a run's models, with the guards that its known faults call for."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from typing import Any

from ortools.sat.python import cp_model

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.cpsat.slots import SlotEncoding
from sumcolor.encodings.dominance import pays_per_job
from sumcolor.engine.core.run import Run
from sumcolor.engine.core.threads import stopping
from sumcolor.engine.exact.cpsat_model import Models
from sumcolor.model.errors import SolverFaultError

Strategy = Mapping[str, Any]

# The models are tight as they are built, and a full presolve only delays most searches.
_LIGHT_PRESOLVE: Strategy = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}
CLAUSES: Strategy = {**_LIGHT_PRESOLVE, "linearization_level": 0}
CUTS: Strategy = {
    **_LIGHT_PRESOLVE,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "root_lp_iterations": 100_000,
}
BRANCHING: Strategy = {**CUTS, "cut_level": 0, "search_branching": cp_model.PSEUDO_COST_SEARCH}
CORES: Strategy = {"linearization_level": 0, "optimize_with_core": True}

# Trials of strategies are for models that CP-SAT loads at once. Effort is deterministic time.
_MOST_VARIABLES_FOR_TRIALS = 2000
_MOST_JOBS_WITHOUT_CUTS = 35
_TRIAL_EFFORT = 0.3
_FIRST_TURN_EFFORT = 2.0
# A new model is worth what the old one has learnt once this share of the gap is gone.
_GAIN_FOR_RESTART = 0.2
_FIRST_PATIENCE_SECONDS = 0.1


def search(run: Run, workers: int) -> None:
    """Report CP-SAT's colorings and bounds to `run` as they come, until it is finished."""
    _Search(run, workers).close_gap()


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


class _Search:
    """`known_cost` is the best cost that the solver has heard of; the run's may be lower."""

    def __init__(self, run: Run, workers: int) -> None:
        self.run, self.workers = run, workers
        self.models = Models(run)
        self.patience = _FIRST_PATIENCE_SECONDS
        self._encode(merge_twins=True)

    def _encode(self, merge_twins: bool) -> None:
        self.model, self.twins_merged = self.models.encode(merge_twins), merge_twins
        self.encoding, self.known_cost = self.model.encoding, self.model.hinted_cost

    def close_gap(self) -> None:
        strategy = self._try_strategies()
        self._solve(strategy)
        while self.run.best_cost < self.model.hinted_cost and not self.run.finished:
            self._solve(strategy)

    def _try_strategies(self) -> Strategy:
        """Give a small model its trials, and return the strategy for the remaining time."""
        run, alone = self.run, self.workers == 1
        small = len(self.encoding.model.proto.variables) <= _MOST_VARIABLES_FOR_TRIALS
        if run.problem.objective == "makespan" or not isinstance(self.encoding, SlotEncoding):
            # Starting threads takes longer than most small searches.
            if small and not alone:
                self._solve(CLAUSES, _TRIAL_EFFORT)
            return CLAUSES
        if small and run.problem.unit_demands and pays_per_job(run.problem):
            if run.problem.job_count <= _MOST_JOBS_WITHOUT_CUTS:
                self._solve(BRANCHING, _FIRST_TURN_EFFORT)
            else:
                self._solve(CUTS, _TRIAL_EFFORT)
            halfway = (run.bound + run.best_cost) // 2
            if self._solve(CORES, _TRIAL_EFFORT) > halfway:
                return CORES
        elif small and not alone:
            self._solve(BRANCHING, _TRIAL_EFFORT)
        if small and alone:
            # Neither wins on all small models, so they take turns of growing length.
            for turn, strategy in enumerate([BRANCHING, CUTS] * 3):
                self._solve(strategy, _FIRST_TURN_EFFORT * 2**turn)
        return CUTS if alone else BRANCHING

    def _solve(self, strategy: Strategy, effort: float | None = None) -> int:
        """One call of CP-SAT, or with `effort` a trial on one thread. Returns its own bound."""
        run = self.run
        # Merged twins shrink the LP, but give poor cores.
        merge_twins = strategy is not CORES
        outdated = run.best_cost < self.model.hinted_cost or merge_twins != self.twins_merged
        if outdated and not run.finished:
            self._encode(merge_twins)
        if run.finished:
            return run.bound
        self.encoding.limit_cost(run.bound, self.model.hinted_cost)
        solver = self._solver(strategy, effort)
        restart_from = time.monotonic() + self.patience

        def should_stop() -> bool:
            return run.finished or (time.monotonic() > restart_from and self._is_stale())

        solver.best_bound_callback = self._report_bound
        with stopping(solver.stop_search, when=should_stop):
            status = solver.solve(self.encoding.model, _Reporter(self))
        if self._is_stale():
            self.patience *= 2
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise SolverFaultError(
                f"CP-SAT answered {solver.status_name(status)} for a model that has a solution. "
                + self.encoding.model.validate()
            )
        # OPTIMAL is not taken on its word: only a bound that meets the recomputed cost counts.
        if status == cp_model.UNKNOWN:
            return 0
        self.report_solution(list(solver.response_proto.solution))
        run.raise_bound(bound := _exact_bound(self.encoding, solver), "cpsat")
        return bound

    def _solver(self, strategy: Strategy, effort: float | None) -> cp_model.CpSolver:
        solver = new_solver(self.run)
        parameters = solver.parameters
        if effort is not None:
            _set(parameters, {**strategy, "max_deterministic_time": effort})
        elif self.workers == 1:
            _set(parameters, strategy)
        else:
            _add_as_subsolver(parameters, strategy, self.workers)
        return solver

    def _is_stale(self) -> bool:
        gain, gap = self.known_cost - self.run.best_cost, self.known_cost - self.run.bound
        return gain > 0 and gain >= _GAIN_FOR_RESTART * gap

    def report_solution(self, solution: list[int]) -> None:
        coloring = self.model.decode(solution)
        self.known_cost = min(self.known_cost, self.run.problem.cost(coloring))
        self.run.offer(coloring, "cpsat")

    def _report_bound(self, bound: float) -> None:
        # The objective is an integer, but may arrive as 200007559.99999997 or just above.
        if math.isfinite(bound):
            self.run.raise_bound(math.ceil(bound - 0.25 - abs(bound) * 1e-15), "cpsat")


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: _Search) -> None:
        super().__init__()
        self._search = search

    def on_solution_callback(self) -> None:
        self._search.report_solution(list(self.response_proto.solution))


def _set(parameters: cp_model.SatParameters, strategy: Strategy) -> None:
    for name, value in strategy.items():
        setattr(parameters, name, value)


def _add_as_subsolver(parameters: cp_model.SatParameters, strategy: Strategy, workers: int) -> None:
    """On few cores the default portfolio leaves out the searches that prove bounds."""
    _set(parameters, {} if strategy is CORES else _LIGHT_PRESOLVE)
    chosen = cp_model.SatParameters()
    _set(chosen, {**strategy, "name": "chosen"})
    parameters.subsolver_params.append(chosen)
    parameters.extra_subsolvers.append("chosen")
    parameters.num_workers = max(3, workers)
    if workers < 8:
        parameters.subsolvers.extend(["core" if strategy is CLAUSES else "max_lp"])
        parameters.num_full_subsolvers = 2


def _exact_bound(encoding: Encoding, solver: cp_model.CpSolver) -> int:
    offset = int(encoding.model.proto.objective.offset)
    return int(solver.response_proto.inner_objective_lower_bound) + offset
