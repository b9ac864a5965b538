"""The bound that a proof shows. docs/proofs.md gives the argument for each kind."""

from __future__ import annotations

from sumcolor.certify.check.proof.facts import Facts, natural
from sumcolor.certify.check.proof.prices import (
    color_price_bound,
    finish_tree_bound,
    job_price_bound,
)
from sumcolor.certify.check.proof.split import CheckedSplit
from sumcolor.certify.check.proof.states import state_tree_bound
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    PROOF_FORMAT,
    Certificate,
    ColorPrices,
    FinishTree,
    JobPrices,
    Proof,
    ProofError,
    StateTree,
    WeightSplit,
    fingerprint,
)


def verified_bound(problem: Problem, proof: Proof) -> int:
    """The lower bound recomputed from the certificate, in the problem's integer units.

    Raises `ProofError` with the reason if any part fails, or if it shows less than it claims.
    """
    if not isinstance(proof, Proof) or proof.format != PROOF_FORMAT:
        raise ProofError(f"this is not a proof of format {PROOF_FORMAT}")
    if proof.instance != fingerprint(problem):
        raise ProofError("the proof is for another instance, or for other options of this one")
    claimed = natural(proof.bound, "the claimed bound")
    shown = max(0, _bound(Facts(problem), proof.certificate))
    if shown < claimed:
        raise ProofError(f"the proof claims the bound {claimed}, but shows only {shown}")
    return shown


def _bound(facts: Facts, certificate: Certificate) -> int:
    match certificate:
        case WeightSplit():
            return CheckedSplit(facts, certificate).bound(facts.demands)
        case ColorPrices():
            return color_price_bound(facts, certificate, {})
        case JobPrices():
            return job_price_bound(facts, certificate)
        case FinishTree():
            return finish_tree_bound(facts, certificate)
        case StateTree():
            return state_tree_bound(facts, certificate)
    raise ProofError("the proof holds no known kind of certificate")
