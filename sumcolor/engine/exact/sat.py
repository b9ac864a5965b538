"""`sat`: core-guided MaxSAT (OLL) on PySAT's Glucose, from a greedy start.

PySAT's RC2 is the same algorithm, but it yields no coloring until it ends, and it counts an
interrupted call as a refutation while it exhausts a core.
"""

from __future__ import annotations

import math
from typing import Any

from sumcolor.encodings.cnf import CnfEncoding, variable_estimate
from sumcolor.encodings.horizons import horizons, horizons_within
from sumcolor.encodings.size import require_room, time_indexed_entries, too_many_variables
from sumcolor.engine import gate
from sumcolor.engine.backends.sat import Incremental, incremental
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem

_SIDE_CONFLICTS = 500
_DESCENT_SHARE = 0.25
_LARGEST_CORE_TO_SHRINK = 200


def why_not(problem: Problem) -> str | None:
    return too_many_variables(variable_estimate(problem, horizons(problem)))


def solve(task: Task) -> None:
    problem, best = task.problem, task.incumbent
    if best.coloring is None:
        gate.always("greedy", task)
    if best.coloring is None:
        gate.attempt("overload", task)  # clauses cannot count
    if task.finished:
        return
    cliques = covering_cliques(problem, task.budget)
    task.budget.check()
    last = horizons_within(problem, best.cost)
    require_room("sat", time_indexed_entries(problem, cliques, last))
    with incremental(task.budget) as solver:
        oracle = _Oracle(
            task, solver, gate.call("cnf-model", problem, cliques, last, solver.formula)
        )
        if best.coloring is None and not oracle.satisfiable([]):
            best.refute("sat")
            return
        _descend(oracle)
        _CoreSearch(oracle).close_gap()


class _Oracle:
    """The SAT solver. Every model that it finds is offered to the task."""

    def __init__(self, task: Task, solver: Incremental, encoding: CnfEncoding) -> None:
        self.task, self.solver, self.encoding = task, solver, encoding
        self.model: list[int] = []
        solver.prefer([-literal for literal in encoding.penalties])

    def satisfiable(self, assumptions: list[int], conflicts: float = math.inf) -> bool | None:
        """None if the conflicts ran out."""
        if answer := self.solver.satisfiable(assumptions, conflicts):
            self.model = self.solver.model()
            self.task.budget.spend(PYTHON_STEP * (500 + len(self.model)))
            self.task.incumbent.offer(self.encoding.decode(self.model), "sat")
        return answer

    def core(self) -> list[int]:
        """The assumptions behind the last refutation, less those that are easy to spare."""
        if not (core := self.solver.core()):
            raise SolverFaultError("the SAT solver refuted a formula that has a solution")
        for literal in list(core) if len(core) <= _LARGEST_CORE_TO_SHRINK else []:
            rest = [other for other in core if other != literal]
            if 0 < len(rest) < len(core) and self.satisfiable(rest, _SIDE_CONFLICTS) is False:
                core = self.solver.core()
        return core


def _descend(oracle: _Oracle) -> None:
    """Improve a model by avoiding one more penalty at a time, with little effort on each."""
    task, penalties = oracle.task, oracle.encoding.penalties
    share = task.budget.share(_DESCENT_SHARE)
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
        self.weights = {-literal: weight for literal, weight in oracle.encoding.penalties.items()}
        self.counters: dict[int, tuple[Any, int]] = {}
        self.formula = oracle.solver.formula

    def close_gap(self) -> None:
        oracle, task, weights = self.oracle, self.oracle.task, self.weights
        bound, level = oracle.encoding.base_cost, max(weights.values(), default=1)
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
            self.formula.add([-core[0]])
            return
        counter = ITotalizer(
            [-literal for literal in core], ubound=1, top_id=self.formula.variable_count
        )
        self._take_clauses(counter, 0)
        self._allow(counter, 1, weight)

    def _allow(self, counter: Any, violations: int, weight: int) -> None:
        """Charge `weight` for more than this many violations among the counter's literals."""
        if violations >= len(counter.lits):
            return
        if violations > counter.ubound:
            known = len(counter.cnf.clauses)
            counter.increase(ubound=violations, top_id=self.formula.variable_count)
            self._take_clauses(counter, known)
        at_most = -counter.rhs[violations]
        self.counters[at_most] = counter, violations
        self.weights[at_most] = self.weights.get(at_most, 0) + weight

    def _take_clauses(self, counter: Any, known: int) -> None:
        self.formula.variable_count = max(self.formula.variable_count, counter.top_id)
        for clause in counter.cnf.clauses[known:]:
            self.formula.add(clause)
