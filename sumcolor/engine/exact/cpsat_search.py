"""Which of CP-SAT's strategies runs on a task's model, and when the model is made anew."""

from __future__ import annotations

import math
import time

from ortools.sat.python import cp_model

from sumcolor.encodings.cpsat.objective import Stage
from sumcolor.encodings.cpsat.slots import SlotEncoding
from sumcolor.encodings.dominance import pays_per_job
from sumcolor.engine.backends import cpsat
from sumcolor.engine.backends.cpsat import LIGHT_PRESOLVE, WORK_PER_EFFORT, Strategy
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.cpsat_model import Models
from sumcolor.model.errors import SolverFaultError

CLAUSES: Strategy = {**LIGHT_PRESOLVE, "linearization_level": 0, "beside": "core"}
CUTS: Strategy = {
    **LIGHT_PRESOLVE,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "root_lp_iterations": 100_000,
    "beside": "max_lp",
}
BRANCHING: Strategy = {**CUTS, "cut_level": 0, "search_branching": cp_model.PSEUDO_COST_SEARCH}
CORES: Strategy = {"linearization_level": 0, "optimize_with_core": True, "beside": "max_lp"}
# For intervals: a literal for the order of each pair, and for sums CP-SAT's own scheduling cuts.
PAIRS: Strategy = {**CLAUSES, "use_strong_propagation_in_disjunctive": True}
ORDERS: Strategy = {**PAIRS, "linearization_level": 2}
_MOST_PAIRS_FOR_ORDERS = 40_000
# On intervals, deterministic time counts this share of the work; less from this many jobs on.
_COUNTED_SHARE, _JOBS_AT_THAT_SHARE = 0.45, 100

# Trials of strategies are for models that CP-SAT loads at once.
_MOST_VARIABLES_FOR_TRIALS = 2000
_MOST_JOBS_WITHOUT_CUTS = 35
# On a few long jobs, branching often ends while the cuts are still being made.
_FEW_JOBS, _MOST_VARIABLES_OF_FEW_JOBS = 12, 10_000
_TRIAL_WORK = 0.3 * WORK_PER_EFFORT
_FIRST_TURN_WORK = 2.0 * WORK_PER_EFFORT

# A new model is worth what the old one has learnt once another worker has closed this share
# of the gap. CP-SAT does not tell its work while it runs, so the wait is by the clock.
_GAIN_FOR_RESTART = 0.2
_FIRST_PATIENCE_SECONDS = 0.1


def search(task: Task) -> None:
    """Report CP-SAT's colorings and bounds as they come, until the task is finished."""
    _Search(task).close_gap()


class _Search:
    """`known_cost` is the best cost that the solver has heard of; the task's may be lower."""

    def __init__(self, task: Task) -> None:
        self.task, self.best, self.workers = task, task.incumbent, task.parameters.workers
        self.models = Models(task)
        self.patience = _FIRST_PATIENCE_SECONDS
        self._encode(merge_twins=True)

    def _encode(self, merge_twins: bool) -> None:
        self.model, self.twins_merged = self.models.encode(merge_twins), merge_twins
        self.stages_solved = len(self.models.stages)
        self.encoding, self.known_cost = self.model.encoding, self.model.hinted_cost

    def close_gap(self) -> None:
        strategy = self._try_strategies()
        self._solve(strategy)
        while self._is_outdated() and not self.task.finished:
            self._solve(strategy)

    def _try_strategies(self) -> Strategy:
        """Give a small model its trials, and return the strategy for the remaining work."""
        problem, alone = self.task.problem, self.workers == 1
        is_few = problem.job_count <= _FEW_JOBS
        most = _MOST_VARIABLES_OF_FEW_JOBS if is_few else _MOST_VARIABLES_FOR_TRIALS
        small = len(self.encoding.model.proto.variables) <= most
        if problem.objective == "makespan" or not isinstance(self.encoding, SlotEncoding):
            sizes = self.encoding.cliques.sizes
            few_pairs = int(sizes @ (sizes - 1)) // 2 <= _MOST_PAIRS_FOR_ORDERS
            with_pairs = PAIRS if problem.objective == "makespan" else ORDERS
            strategy = with_pairs if few_pairs else CLAUSES
            # Starting threads takes longer than most small searches.
            if small and not alone:
                self._solve(strategy, _TRIAL_WORK)
            return strategy
        if small and problem.unit_demands and pays_per_job(problem):
            if problem.job_count <= _MOST_JOBS_WITHOUT_CUTS:
                self._solve(BRANCHING, _FIRST_TURN_WORK)
            else:
                self._solve(CUTS, _TRIAL_WORK)
            halfway = (self.best.bound + self.best.known_cost) // 2
            if self._solve(CORES, _TRIAL_WORK) > halfway:
                return CORES
        elif small and not alone:
            self._solve(BRANCHING, _TRIAL_WORK)
        if small and alone:
            # Neither wins on all small models, so they take turns of growing length.
            for turn, strategy in enumerate([BRANCHING, CUTS] * 3):
                self._solve(strategy, _FIRST_TURN_WORK * 2**turn)
        return CUTS if alone else BRANCHING

    def _solve(self, strategy: Strategy, trial_work: float = math.inf) -> int:
        """One call of CP-SAT; a trial runs on one thread. Returns the solver's own bound."""
        task, best = self.task, self.best
        # Merged twins shrink the LP, but give poor cores.
        merge_twins = strategy is not CORES
        outdated = self._is_outdated() or merge_twins != self.twins_merged
        if outdated and not task.finished:
            self._encode(merge_twins)
        if task.finished:
            return best.bound
        objective = self.model.objective
        objective.limit(best.bound, self.model.hinted_cost)
        restart_from = time.monotonic() + self.patience
        counted, before = self._counted_share(), task.budget.work_done
        answer = cpsat.solve(
            self.encoding.model,
            task.budget.part(counted * min(trial_work, task.budget.work_allowed)),
            task.seed,
            {**strategy, **self.encoding.parameters},
            workers=self.workers if trial_work == math.inf else 1,
            on_solution=self._report_solution,
            on_bound=lambda bound: best.offer_bound(objective.cost(bound), "cpsat"),
            until=lambda: task.goal_met or (self._is_stale() and time.monotonic() > restart_from),
        )
        task.budget.spend((task.budget.work_done - before) * (1 / counted - 1))
        if self._is_stale():
            self.patience *= 2
        if answer.status == "infeasible":
            raise SolverFaultError("CP-SAT answered INFEASIBLE for a model that has a solution")
        if answer.bound is None:
            return 0
        # OPTIMAL is not taken on its word: only a bound that meets the recomputed cost counts.
        self._report_solution(answer.solution)
        best.offer_bound(objective.cost(answer.bound), "cpsat")
        if answer.status == "optimal" and objective.unit > 1:
            self.models.stages.append(Stage(objective.unit, answer.bound))
        return objective.cost(answer.bound)

    def _counted_share(self) -> float:
        if isinstance(self.encoding, SlotEncoding):
            return 1.0
        return _COUNTED_SHARE / math.sqrt(max(1, self.task.problem.job_count / _JOBS_AT_THAT_SHARE))

    def _is_outdated(self) -> bool:
        cheaper = self.best.known_cost < self.model.hinted_cost
        return cheaper or len(self.models.stages) > self.stages_solved

    def _is_stale(self) -> bool:
        gain, gap = self.known_cost - self.best.known_cost, self.known_cost - self.best.bound
        return gain > 0 and gain >= _GAIN_FOR_RESTART * gap

    def _report_solution(self, solution: list[int]) -> None:
        coloring = self.model.decode(solution)
        self.known_cost = min(self.known_cost, self.task.problem.cost(coloring))
        self.best.offer(coloring, "cpsat")
