"""Everything that a solution claims, checked: its coloring, its cost and its bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.model.claim import ClaimedSolution
from sumcolor.model.instance import Instance, Number
from sumcolor.model.proof import Proof, ProofError
from sumcolor.model.result import plain_number


@dataclass(frozen=True)
class Verification:
    """True if valid; otherwise `reason` says why not. `verified_bound` needs a proof."""

    reason: str | None = None
    cost: Number | None = None
    verified_bound: Number | None = None

    @property
    def valid(self) -> bool:
        return self.reason is None

    @property
    def optimal(self) -> bool:
        return self.valid and self.verified_bound == self.cost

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
            "reason": self.reason,
        }


def verify_claim(instance: Instance, claim: ClaimedSolution, proof: Proof | None) -> Verification:
    if reason := claim.defect or broken_rule(instance, claim.coloring):
        return Verification(reason)
    cost = checked_cost(instance, claim.coloring)
    if reason := _false_statement(claim, cost, instance.objective):
        return Verification(reason, cost)
    if proof is None:
        return Verification(None, cost)
    from sumcolor.certify.check.proof.check import verified_bound

    try:
        bound = instance.unscaled(verified_bound(instance.problem, proof))
    except ProofError as error:
        return Verification(f"the proof is refused: {error}", cost)
    if bound > cost:
        return Verification("the proof shows a bound above the cost of a proper coloring", cost)
    return Verification(None, cost, bound)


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
