"""Holds what one component says of one problem against the enumerator."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from scipy.optimize._highspy._core import HighsModelStatus, _Highs

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Parameters, Task
from sumcolor.engine.export import export_model
from sumcolor.engine.presolve.steps import Shrink
from sumcolor.engine.registry import COMPONENTS
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.features import features_of
from sumcolor.model.instance import Instance
from tests import enumerator

_BRIEF_WORK = 0.002


@cache
def solved(problem):
    """The optimum and a coloring of it, or None twice."""
    cost, colorings = enumerator.Definition(problem).search(ties=False)
    return cost, Coloring.from_colors(map(sorted, colorings[0])) if colorings else None


class Watched(Incumbent):
    """Checks every claim as it is made, even one that improves nothing."""

    claims = 0

    def offer(self, coloring, source):
        self.claims += 1
        assert enumerator.cost_of(self.problem, coloring) == self.problem.cost(coloring), source
        return super().offer(coloring, source)

    def offer_bound(self, bound, source, certificate=None):
        self.claims += 1
        optimum = solved(self.problem)[0]
        assert optimum is None or bound <= optimum, f"{source} cuts off the optimum"
        super().offer_bound(bound, source, certificate)

    def refute(self, source, jobs=None, certificate=None):
        self.claims += 1
        part = self.problem if jobs is None else self.problem.restricted_to(jobs)
        assert enumerator.optimum(part) is None, f"{source} refutes what can be colored"
        super().refute(source, jobs, certificate)

    def start_poorly(self):
        """Forget all, and take a dear coloring, so that a false bound has room to go unnoticed."""
        self.__init__(self.problem)
        if (coloring := solved(self.problem)[1]) is not None:
            late = Coloring.from_intervals([(a + 2, b + 2) for a, b in runs] for runs in coloring)
            self.offer(
                coloring if enumerator.cost_of(self.problem, late) is None else late, "start"
            )
        self.claims = 0

    def check_certificate(self):
        if self.certificate is not None:
            claimed = math.inf if self.infeasible else self.certified_bound
            assert shown_bound(self.problem, self.certificate) >= claimed


def refuses(row, problem):
    """Whether it does; and it must, where the problem has a feature that it does not declare."""
    if gate.refusal(row, problem) is None:
        assert features_of(problem) <= row.handles
        return False
    with pytest.raises(NotApplicableError):
        gate.run(row, Task.of(problem))
    return True


def check_method(row, problem):
    if refuses(row, problem):
        return False
    best, optimum = Watched(problem), solved(problem)[0]
    promise = getattr(row, "guarantee", "optimal")
    task = Task(best, Budget(work=_BRIEF_WORK if promise == "none" else 60))
    try:
        gate.run(row, task)
    except GaveUpError:
        assert promise == "none"
    best.check_certificate()
    if promise.startswith("optimal"):
        assert best.infeasible if optimum is None else best.cost == best.bound == optimum
    if task.report.guarantee is not None and optimum is not None:
        assert best.cost <= Fraction(task.report.guarantee) * optimum
    return best.claims > 0


def check_in_turn(rows, problem, proved_active=()):
    """Bounds and heuristics share their findings, as in a run. Returns those that claimed any."""
    best, active = Watched(problem), set()
    task = Task(best, goal=Goal(proof=problem.job_count % 2 == 0))
    for row in rows:
        refuses(row, problem)
        best.start_poorly()
        if row.name == "minimal-conflict" and solved(problem)[0] is None:
            check_minimal_conflict(problem)
            active.add(row.name)
        work = _BRIEF_WORK if row.name in proved_active else 25 * _BRIEF_WORK
        gate.attempt(row, task.within(Budget(work=work)))
        best.check_certificate()
        if best.claims:
            active.add(row.name)
    return active


def check_minimal_conflict(problem):
    task = Task.of(problem)
    task.incumbent.refute("the enumerator")
    gate.run("minimal-conflict", task)
    jobs = task.incumbent.conflict.tolist()
    assert enumerator.optimum(problem.restricted_to(jobs)) is None
    for rest in combinations(jobs, len(jobs) - 1):
        assert enumerator.optimum(problem.restricted_to(rest)) is not None


def check_presolve_rule(row, problem):
    if refuses(row, problem) or (step := gate.call(row, problem)) is None:
        return False
    optimum, coloring = solved(problem)
    if isinstance(step, Shrink):
        small_optimum, small_coloring = solved(step.smaller)
        assert (optimum is None) == (small_optimum is None)
        if optimum is not None:
            bound = step.cost_up(small_optimum)
            cost = enumerator.cost_of(problem, step.coloring_up(small_coloring))
            assert bound == optimum == cost if step.keeps_optimum else bound <= optimum <= cost
            assert enumerator.cost_of(step.smaller, step.coloring_down(coloring)) is not None
        return True
    assert sorted(job for part in step.parts for job in part) == list(range(problem.job_count))
    optima = [enumerator.optimum(problem.restricted_to(part)) for part in step.parts]
    combine = max if problem.objective == "makespan" else sum
    assert optimum == (None if None in optima else combine(optima))
    return True


def check_survey(row, problem):
    if refuses(row, problem) or solved(problem)[0] is None or problem.demands.sum() > 5:
        return False
    task = Task.of(problem)
    task.incumbent.offer(solved(problem)[1], "start")
    found = gate.run(row, task, limit=3)
    optima, more = (enumerator.optimal_colorings(problem, spare) for spare in (0, 3))
    assert found.count == (len(optima) if len(more) == len(optima) else math.inf)
    assert found.strength == min(len(frozenset().union(*optimum)) for optimum in optima)
    assert len(found.colorings) == min(3, found.count)
    assert found.all_colors
    last = enumerator.Definition(problem).horizon
    for job, colors in enumerate(found.colors):
        expected = {color for optimum in more for color in optimum[job] if color <= last}
        assert {color for color in range(last + 1) if color in colors} == expected
    return True


def check_alone_in_its_solver(row, problem):
    """An encoding with no rival and no dominance rule, or a dominance rule with no other."""
    solver = "sat" if row.name == "cnf-model" else "cpsat"
    if refuses(row, problem) or gate.refusal(solver, problem):
        return False
    roles = {row.role, "dominance rule"}
    off = {other.name for other in COMPONENTS.values() if other.role in roles} - {row.name}
    best, optimum = Watched(problem), solved(problem)[0]
    best.start_poorly()
    try:
        gate.run(solver, Task(best, parameters=Parameters(switched_off=frozenset(off))))
    except NotApplicableError:  # the problem needs an encoding that is off
        return False
    assert best.infeasible if optimum is None else best.cost == best.bound == optimum
    return True


def check_export(row, problem):
    instance, kind = Instance.numbered(problem), row.name.removeprefix("export-")
    optimum = solved(problem)[0]

    def text(*bound):
        return export_model(instance, kind, *bound).content.decode()

    if refuses(row, problem):
        with pytest.raises(NotApplicableError):
            text(*[9] * (kind == "cnf"))
        return False
    try:
        if kind == "cnf":
            limits = [99] if optimum is None else [optimum, max(optimum - 1, 0)]
            for limit in limits:
                with Solver(bootstrap_with=CNF(from_string=text(limit))) as solver:
                    assert solver.solve() == (optimum is not None and limit >= optimum)
        elif kind == "wcnf":
            with RC2(WCNF(from_string=text())) as solver:
                assert (None if solver.compute() is None else solver.cost) == optimum
        else:
            assert _lp_optimum(text()) == (optimum and pytest.approx(optimum))
    except NotApplicableError:  # as too large
        return False
    return True


def _lp_optimum(text):
    highs = _Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("infinite_cost", 1e300)  # by default, from 1e20 on
    with TemporaryDirectory() as folder:
        (file := Path(folder, "model.lp")).write_text(text)
        highs.readModel(str(file))
    costs = highs.getLp().col_cost_
    scale = max(1.0, *costs)  # HiGHS goes wrong on costs of 20 digits
    for column, cost in enumerate(costs):
        highs.changeColCost(column, cost / scale)
    highs.run()
    infeasible = highs.getModelStatus() == HighsModelStatus.kInfeasible
    return None if infeasible else scale * highs.getObjectiveValue()


CHECKS = {
    "method": check_method,
    "survey": check_survey,
    "presolve rule": check_presolve_rule,
    "encoding": check_alone_in_its_solver,
    "dominance rule": check_alone_in_its_solver,
    "export": check_export,
}
IN_TURN = ("bound", "heuristic")
