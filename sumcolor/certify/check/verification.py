"""Everything that a solution claims, checked: its coloring, its cost and its bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.model.arrays import Ragged
from sumcolor.model.claim import ClaimedSolution
from sumcolor.model.instance import Instance, Number
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof, ProofError
from sumcolor.model.result import plain_number


@dataclass(frozen=True)
class Verification:
    """True if valid; otherwise `reason` says why not. The last three need a proof.

    `infeasible` says that the proof shows that there is no coloring, and `conflict_verified`
    that it also shows this of the jobs that the solution names.
    """

    reason: str | None = None
    cost: Number | None = None
    verified_bound: Number | None = None
    infeasible: bool = False
    conflict_verified: bool = False

    @property
    def valid(self) -> bool:
        return self.reason is None

    @property
    def optimal(self) -> bool:
        return self.valid and self.cost is not None and self.verified_bound == self.cost

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        cost, bound = (
            n if n is None else plain_number(n) for n in (self.cost, self.verified_bound)
        )
        return {
            "valid": self.valid,
            "cost": cost,
            "verified_bound": bound,
            "optimal": self.optimal,
            "infeasible": self.infeasible,
            "conflict_verified": self.conflict_verified,
            "reason": self.reason,
        }


def verify_claim(
    instance: Instance,
    claim: ClaimedSolution | None,
    proof: Proof | None,
    require_optimal: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Verification:
    """Without a claim, only the proof is checked. `progress` hears of the checker's work."""
    verdict = Verification()
    if claim is not None and claim.status != "infeasible":
        verdict = _of_coloring(instance, claim)
    if verdict and proof is not None:
        verdict = _with_proof(instance, verdict.cost, proof, progress)
    if verdict and claim is not None and claim.status == "infeasible":
        if proof is None or not verdict.infeasible:
            lack = "no proof was given" if proof is None else "the proof does not show that"
            return replace(verdict, reason=f"its status is infeasible, but {lack}")
        verdict = replace(
            verdict, conflict_verified=_shows_conflict(instance.problem, claim, proof)
        )
    if verdict and require_optimal and not verdict.optimal:
        return replace(verdict, reason=f"it is not shown to be optimal: {_shortfall(verdict)}")
    return verdict


def _of_coloring(instance: Instance, claim: ClaimedSolution) -> Verification:
    if reason := claim.defect or broken_rule(instance, claim.coloring):
        return Verification(reason)
    cost = checked_cost(instance, claim.coloring)
    return Verification(_false_statement(claim, cost, instance.objective), cost)


def _with_proof(
    instance: Instance,
    cost: Number | None,
    proof: Proof,
    progress: Callable[[float], object] | None,
) -> Verification:
    from sumcolor.certify.check.proof.check import verified_bound

    try:
        shown = verified_bound(instance.problem, proof, progress)
    except ProofError as error:
        return Verification(f"the proof is refused: {error}", cost)
    bound = None if shown == math.inf else instance.unscaled(int(shown))
    if cost is not None and (bound is None or bound > cost):
        return Verification("the proof shows a bound above the cost of a proper coloring", cost)
    return Verification(None, cost, bound, infeasible=bound is None)


def _shows_conflict(problem: Problem, claim: ClaimedSolution, proof: Proof) -> bool:
    """Whether the proof still holds once all other jobs may have any colors."""
    from sumcolor.certify.check.proof.check import shown_bound

    named = set(claim.conflict or ())
    constraints = {
        key: Ragged.of(row if job in named else () for job, row in enumerate(rows))
        for key, rows in problem.constraints.items()
    }
    with suppress(ProofError):
        return shown_bound(replace(problem, constraints=constraints), proof.certificate) == math.inf
    return False


def _shortfall(verdict: Verification) -> str:
    if verdict.cost is None:
        return "there is no coloring"
    if verdict.verified_bound is None:
        return "no proof was given"
    cost, bound = plain_number(verdict.cost), plain_number(verdict.verified_bound)
    return f"it costs {cost}, and the proof shows only {bound}"


def _false_statement(claim: ClaimedSolution, cost: Number, objective: str) -> str | None:
    shown = plain_number(cost)
    if claim.cost is not None and claim.cost != cost:
        return (
            f"the solution states the cost {plain_number(claim.cost)}, "
            f"but its colors cost {shown} under the objective {objective}"
        )
    if claim.lower_bound is not None and claim.lower_bound > cost:
        return f"the solution states a lower bound above its own cost of {shown}"
    if claim.status == "optimal" and claim.lower_bound not in (None, cost):
        return f"the solution states that it is optimal, but its lower bound is not {shown}"
    return None
