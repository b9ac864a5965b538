"""The best checkable proof that the budget allows.

It is the certificate that came with the bound. Where that falls short, `auto` goes on with an
incumbent that takes only certified bounds.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from sumcolor.engine import gate
from sumcolor.engine.backends.checker import shown_by
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Report, Task
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.portfolio.scheduler import take_turns
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.proof import Certificate, Part, Parts, Proof, WeightSplit

# The last check goes on past the limit, but not for long beside the run.
_LEAST_FOR_CHECK = 10.0


def prove(task: Task, keep_coloring: bool = False) -> Proof:
    """Raise the certified bound until it meets the task's goal or the budget ends.

    Better bounds are reported to `task` as they are found, and so are better colorings unless
    `keep_coloring`. If the proof falls short, the report says why.
    """
    twin = _certified_twin(task, keep_coloring)
    whole, first = task.incumbent, _held(twin.incumbent)
    if whole.infeasible:
        _refute_conflict(twin, whole)
    else:
        gate.attempt("auto", twin)
    bound, certificate = _held(twin.incumbent)
    reason = None
    checking = task.within(Budget(work=_LEAST_FOR_CHECK + 2 * task.budget.work_done))
    if _checked(checking, certificate, bound) is None:
        (bound, certificate), reason = first, "a better proof was found, but is too long to check"
    task.report.details["proof_kind"] = certificate.__struct_config__.tag
    enough = math.inf if whole.cost is None else task.goal.cutoff(whole.cost)
    answered = task.goal.threshold is not None and (task.answer or bound > task.goal.threshold)
    if bound < enough and not answered:
        task.report.details["proof_stopped"] = reason or _why_stopped(twin)
    return Proof.of(task.problem, bound, certificate)


def _held(best: Incumbent) -> tuple[int | float, Certificate]:
    with best.lock:
        bound = math.inf if best.infeasible else best.certified_bound
        return bound, best.certificate or WeightSplit(1, [])


def _certified_twin(task: Task, keep_coloring: bool) -> Task:
    """A task in which every bound has a certificate, so that `finished` speaks of the proof."""
    whole, best = task.incumbent, Incumbent(task.problem, certified_only=True)
    if whole.coloring is None and not whole.infeasible:
        gate.always("greedy", task)
    # No certificate comes back through rounded weights.
    off = task.parameters.switched_off | {"rounded-weights", "tidy"}
    parameters = replace(task.parameters, switched_off=off, options={})
    with whole.lock:
        coloring, certificate, source = whole.coloring, whole.certificate, whole.certificate_from
        bound = math.inf if whole.infeasible else whole.certified_bound
    if coloring is not None:
        best.offer(coloring, "start")
    if certificate is not None and (shown := _checked(task, certificate, bound)) is None:
        parameters = replace(parameters, switched_off=off | {source or ""})
    elif certificate is not None and shown == math.inf:
        best.refute(source or "", whole.conflict, certificate)
    elif certificate is not None:
        best.offer_bound(int(shown or 0), source or "", certificate)

    def pass_up(_: str) -> None:
        if best.coloring is not None and not keep_coloring:
            whole.offer(best.coloring, best.coloring_from or "")
        whole.take_bounds(best)

    best.listener = pass_up
    pass_up("")
    goal, budget = replace(task.goal, proof=True), task.budget.share(tuning.PROOF_SHARE)
    if keep_coloring and goal.epsilon and whole.cost is not None and goal.threshold is None:
        # The bound must come within epsilon of the coloring that is kept, not of a better one.
        enough = goal.cutoff(whole.cost)
        goal = replace(goal, epsilon=Fraction(0))
        budget = budget.until(lambda: best.bound >= enough)
    if keep_coloring or task.goal_met:  # spare workers would only look for better colorings
        parameters = replace(parameters, workers=1)
    report = Report(dropped=task.report.dropped)
    return Task(best, budget, goal, task.seed + 1, parameters, report, task.findings)


def _checked(task: Task, certificate: Certificate, claimed: float) -> int | float | None:
    """What a certificate shows, or None if the checker cannot tell in good time."""
    if isinstance(certificate, WeightSplit):  # its check takes linear time
        return claimed
    try:
        shown = shown_by(task.within(task.budget.share(tuning.PROOF_SHARE)), certificate)
    except GaveUpError:
        return None
    if shown < claimed:
        raise SolverFaultError(f"a certificate of {claimed} shows only {shown}")
    return shown


def _refute_conflict(twin: Task, whole: Incumbent) -> None:
    if twin.finished:
        return
    jobs = (
        list(range(twin.problem.job_count)) if whole.conflict is None else whole.conflict.tolist()
    )
    part = twin.subtask(twin.problem.restricted_to(jobs), goal=Goal())
    take_turns(part, tuning.PROVING)
    if part.incumbent.infeasible and (certificate := part.incumbent.certificate) is not None:
        source = part.incumbent.certificate_from or ""
        twin.incumbent.refute(source, whole.conflict, Parts([Part(jobs, certificate)]))


def _why_stopped(twin: Task) -> str:
    if twin.budget.expired:
        return "the search for a proof ran out of time or work; a higher limit may complete it"
    reasons = {
        name: "it is switched off"
        if name in twin.parameters.switched_off
        else gate.refusal(name, twin.problem) or "it reached no further within its limits"
        for name in (turn.component for turn in tuning.PROVING)
    }
    listed = "; ".join(f"{name}: {reason}" for name, reason in reasons.items())
    return f"every search for a proof ended before the limit ({listed})"
