"""`sat`: core-guided MaxSAT (OLL) on PySAT's Glucose, from a greedy start.

PySAT's RC2 is the same algorithm, but it yields no coloring until it ends, and it counts an
interrupted call as a refutation while it exhausts a core.
"""

from __future__ import annotations

from typing import Any

from sumcolor.encodings.cnf import Formula, variable_estimate
from sumcolor.encodings.horizons import horizons, horizons_within
from sumcolor.encodings.size import require_room, time_indexed_entries, too_many_variables
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.core.threads import stopping
from sumcolor.engine.search import greedy
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem

_SIDE_CONFLICTS = 500
_DESCENT_SHARE = 0.25
_LARGEST_CORE_TO_SHRINK = 200


def why_not(problem: Problem) -> str | None:
    return too_many_variables(variable_estimate(problem, horizons(problem)))


def solve(task: Task) -> None:
    from pysat.solvers import Solver

    greedy.solve(task)
    if task.finished:
        return
    assert task.incumbent.cost is not None
    cliques = covering_cliques(task.problem, task.budget)
    task.budget.check()
    last = horizons_within(task.problem, task.incumbent.cost)
    require_room("sat", time_indexed_entries(task.problem, cliques, last))
    with Solver(name="glucose4") as solver, stopping(solver.interrupt, lambda: task.budget.expired):

        def emit(clause: list[int]) -> None:
            task.budget.check()
            solver.add_clause(clause)

        oracle = _Oracle(task, solver, Formula(task.problem, cliques, last, emit))
        _descend(oracle)
        _CoreSearch(oracle).close_gap()


class _Oracle:
    """The SAT solver. Every model that it finds is offered to the run."""

    def __init__(self, task: Task, solver: Any, formula: Formula) -> None:
        self.task, self.solver, self.formula = task, solver, formula
        self.model: list[int] = []
        # A variable that is in no clause would be missing from the models.
        solver.add_clause([formula.variable_count, -formula.variable_count])
        solver.set_phases([-literal for literal in formula.penalties])

    def satisfiable(self, assumptions: list[int], conflicts: int = -1) -> bool | None:
        """None if the conflicts ran out; a negative number sets no limit."""
        self.task.budget.check()
        self.solver.conf_budget(conflicts)
        answer: bool | None = self.solver.solve_limited(assumptions, expect_interrupt=True)
        if answer is None and conflicts < 0:
            raise OutOfTimeError
        if answer:
            self.model = self.solver.get_model()
            self.task.incumbent.offer(self.formula.decode(self.model), "sat")
        return answer

    def core(self) -> list[int]:
        """The assumptions behind the last refutation, less those that are easy to spare."""
        core: list[int] = self.solver.get_core()
        if not core:
            raise SolverFaultError("the SAT solver refuted a formula that has a solution")
        for literal in list(core) if len(core) <= _LARGEST_CORE_TO_SHRINK else []:
            rest = [other for other in core if other != literal]
            if 0 < len(rest) < len(core) and self.satisfiable(rest, _SIDE_CONFLICTS) is False:
                core = self.solver.get_core()
        return core


def _descend(oracle: _Oracle) -> None:
    """Improve a model by avoiding one more penalty at a time, with little effort on each."""
    task, penalties = oracle.task, oracle.formula.penalties
    share = task.budget.part(_DESCENT_SHARE * task.budget.work_left)
    if not oracle.satisfiable([], 20 * _SIDE_CONFLICTS):
        return
    for literal in sorted(penalties, key=lambda literal: (-penalties[literal], -literal)):
        if task.finished or share.expired:
            return
        if oracle.model[literal - 1] > 0:
            avoided = [-other for other in penalties if oracle.model[other - 1] < 0]
            oracle.satisfiable([*avoided, -literal], _SIDE_CONFLICTS)


class _CoreSearch:
    """Each core costs at least its lightest weight; a counter then prices further violations."""

    def __init__(self, oracle: _Oracle) -> None:
        self.oracle = oracle
        self.weights = {-literal: weight for literal, weight in oracle.formula.penalties.items()}
        self.counters: dict[int, tuple[Any, int]] = {}
        self.top = oracle.formula.variable_count

    def close_gap(self) -> None:
        oracle, task, weights = self.oracle, self.oracle.task, self.weights
        bound, level = oracle.formula.base_cost, max(weights.values(), default=1)
        task.incumbent.offer_bound(bound, "sat")
        # Relaxing cores only once no disjoint one is left gives models along the way.
        waiting: list[tuple[list[int], int]] = []
        while not task.finished:
            if not oracle.satisfiable([lit for lit, weight in weights.items() if weight >= level]):
                core = oracle.core()
                lightest = min(weights[literal] for literal in core)
                bound += lightest
                task.incumbent.offer_bound(bound, "sat")
                for literal in core:
                    weights[literal] -= lightest
                waiting.append((core, lightest))
            elif waiting:
                while waiting:
                    self._relax(*waiting.pop())
            elif lighter := [weight for weight in weights.values() if 0 < weight < level]:
                level = (max(lighter) + 1) // 2
            else:
                return

    def _relax(self, core: list[int], weight: int) -> None:
        from pysat.card import ITotalizer

        for literal in core:
            if literal in self.counters:
                counter, allowed = self.counters[literal]
                self._allow(counter, allowed + 1, weight)
        if len(core) == 1:
            self.oracle.solver.add_clause([-core[0]])
            return
        counter = ITotalizer([-literal for literal in core], ubound=1, top_id=self.top)
        self.top = counter.top_id
        self.oracle.solver.append_formula(counter.cnf.clauses)
        self._allow(counter, 1, weight)

    def _allow(self, counter: Any, violations: int, weight: int) -> None:
        """Charge `weight` for more than this many violations among the counter's literals."""
        if violations >= len(counter.lits):
            return
        if violations > counter.ubound:
            known = len(counter.cnf.clauses)
            counter.increase(ubound=violations, top_id=self.top)
            self.top = max(self.top, counter.top_id)
            self.oracle.solver.append_formula(counter.cnf.clauses[known:])
        at_most = -counter.rhs[violations]
        self.counters[at_most] = counter, violations
        self.weights[at_most] = self.weights.get(at_most, 0) + weight
