"""The best checkable proof that the budget allows: the scheduler, on certified bounds only."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.portfolio.scheduler import side_by_side, worker_count
from sumcolor.engine.portfolio.tuning import Turn
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.problem import Problem
from sumcolor.model.proof import JobPrices, Proof, ProofError, WeightSplit


def prove(task: Task, keep_coloring: bool = False) -> Proof:
    """Raise the certified bound until it meets the task's goal or the budget ends.

    Bounds without a certificate, such as a solver's word, play no part. Better bounds are
    reported to `task` as they are found, and so are better colorings unless `keep_coloring`.
    """
    twin = _certified_twin(task, keep_coloring)
    # A proof often reaches the optimum before the coloring does, so spare workers search on.
    spare = 0 if keep_coloring or task.goal_met else worker_count(task) - 1
    side_by_side(twin, [tuning.PROVING, *[[Turn("search")]] * spare])
    best = twin.incumbent
    with best.lock:
        if best.certificate is None:
            return Proof.of(task.problem, 0, WeightSplit(1, []))
        task.report.details["proof_kind"] = best.certificate.__struct_config__.tag
        return Proof.of(task.problem, best.certified_bound, best.certificate)


def _certified_twin(task: Task, keep_coloring: bool) -> Task:
    """A task in which every bound has a certificate, so that `finished` speaks of the proof."""
    if task.incumbent.coloring is None:
        gate.always("greedy", task)
    whole, best = task.incumbent, Incumbent(task.problem, certified_only=True)
    budget = task.budget.share(tuning.PROOF_SHARE)
    with whole.lock:
        coloring, bound, certificate = whole.coloring, whole.certified_bound, whole.certificate
    if coloring is not None:
        best.offer(coloring, "start")
    if not isinstance(certificate, JobPrices) or _checkable(task.problem, certificate, budget):
        best.offer_bound(bound, "start", certificate)

    def report(_: str) -> None:
        if best.coloring is not None and not keep_coloring:
            whole.offer(best.coloring, best.coloring_from or "")
        whole.take_bounds(best)

    best.listener = report
    goal = task.goal
    if keep_coloring and goal.epsilon and whole.cost is not None and goal.threshold is None:
        # The bound must come within epsilon of the coloring that is kept, not of a better one.
        enough = goal.cutoff(whole.cost)
        goal, budget = (
            replace(goal, epsilon=Fraction(0)),
            budget.until(lambda: best.bound >= enough),
        )
    return replace(task, incumbent=best, budget=budget, goal=goal, seed=task.seed + 1)


def _checkable(problem: Problem, certificate: JobPrices, budget: Budget) -> bool:
    """Whether the checker's own search for independent sets ends in time and within its limit."""
    rates = [weight * certificate.scale for weight in problem.weights.tolist()]
    try:
        ColorClasses(problem, budget.share(0.5).check).total_surplus(certificate.prices, rates)
    except (ProofError, OutOfTimeError):
        return False
    return True
