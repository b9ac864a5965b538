"""What the engine holds, as a `Result`. Whatever the checkers refuse is withheld."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Task
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.result import NamedColoring, Progress, Result
from sumcolor.model.scalars import Number, plain_number

if TYPE_CHECKING:
    from sumcolor.model.proof import Proof


def checked_result(
    instance: Instance,
    task: Task,
    method: str,
    seconds: float,
    history: Sequence[Progress] = (),
    proof: Proof | None = None,
) -> Result:
    """Safe while workers still run: it reads one consistent state."""
    with task.incumbent.lock:
        best, history = copy.copy(task.incumbent), tuple(history)
        details, guarantee = _details(task), task.report.guarantee
    details["verified"] = False
    if proof is not None:
        details |= _proof_details(instance, task, best, proof)
    threshold = task.goal.threshold
    conflict = sentence = None
    if best.infeasible:
        from sumcolor.engine.feasibility.sentence import named_conflict

        minimal = details.setdefault("conflict_minimal", False)
        conflict, sentence = named_conflict(instance, best.conflict, minimal)
    return Result(
        cost=_checked_cost(instance, best),
        lower_bound=instance.unscaled(best.bound),
        method=method,
        seconds=seconds,
        coloring=None if best.coloring is None else NamedColoring(instance, best.coloring),
        guarantee=None if guarantee is None else float(guarantee),
        details=details,
        history=history,
        proof=proof,
        conflict=conflict,
        explanation=sentence,
        threshold=None if threshold is None else instance.unscaled(threshold),
    )


def _checked_cost(instance: Instance, best: Incumbent) -> Number | None:
    if best.coloring is None:
        return None
    if (rule := broken_rule(instance, best.coloring)) is not None:
        raise SolverFaultError(f"{best.coloring_from} gave an improper coloring: {rule}")
    cost = checked_cost(instance, best.coloring)
    if cost != instance.unscaled(best.known_cost):
        raise SolverFaultError(
            f"{best.coloring_from} gave a coloring of cost {cost}, and miscounted it"
        )
    return cost


def _details(task: Task) -> dict[str, Any]:
    best, report, epsilon = task.incumbent, task.report, task.goal.epsilon
    facts = {
        "bound_from": best.bound_from,
        "coloring_from": best.coloring_from,
        "steps": list(report.steps),
        "cut_short": report.cut_short,
        "dropped": dict(report.dropped),
    }
    details = {key: value for key, value in facts.items() if value} | report.details
    details |= {"seed": task.seed, "work": round(task.budget.work_done, 3)}
    if epsilon is not None:
        by_theorem = report.guarantee is not None and report.guarantee <= 1 + epsilon
        by_bound = best.cost is not None and best.cost <= (1 + epsilon) * best.bound
        details |= {"epsilon": float(epsilon), "epsilon_met": by_theorem or by_bound}
    return details


def _shown(task: Task, proof: Proof) -> int | float:
    """What the checker makes of the run's proof. It need not see one certificate twice."""
    from sumcolor.certify.check.proof.check import verified_bound
    from sumcolor.engine.backends.checker import Checked
    from sumcolor.model.proof import ProofError

    if (known := task.findings.get(Checked)) and known.certificate is proof.certificate:
        return known.bound
    try:
        return verified_bound(task.problem, proof)
    except ProofError as error:
        raise SolverFaultError(f"the proof checker refused this run's proof: {error}") from error


def _proof_details(instance: Instance, task: Task, best: Incumbent, proof: Proof) -> dict[str, Any]:
    shown, threshold = _shown(task, proof), task.goal.threshold
    if best.cost is not None and shown > best.cost:
        raise SolverFaultError("this run's proof shows a bound above the cost of its coloring")
    if shown == math.inf:
        return {"proof_bound": None, "verified": True}
    verified = shown == best.cost or (threshold is not None and shown > threshold)
    return {"proof_bound": plain_number(instance.unscaled(int(shown))), "verified": verified}
