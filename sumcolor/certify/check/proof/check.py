"""The bound that a proof shows. docs/soundness.md gives the argument for each rule."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sumcolor.certify.check.proof import (
    classes,
    clusters,
    orders,
    prices,
    split,
    states,
    subproblems,
    table,
)
from sumcolor.certify.check.proof.branches import leaves
from sumcolor.certify.check.proof.facts import Facts, Meter, natural
from sumcolor.model import proof as rules
from sumcolor.model.problem import Problem
from sumcolor.model.proof import PROOF_FORMAT, READABLE_FORMATS, Certificate, Proof
from sumcolor.model.proof_clusters import Clusters
from sumcolor.model.proof_orders import OrderTrees
from sumcolor.model.proof_rule import ProofError, ProofLimitError

MAX_NESTING = 50

# The rules that need no other certificate.
RULES: dict[type, Callable[[Facts, Any], int | float]] = {
    rules.WeightSplit: split.bound,
    rules.ColorPrices: prices.bound,
    rules.JobPrices: classes.job_price_bound,
    rules.ClassSearch: classes.search_bound,
    OrderTrees: orders.bound,
    Clusters: clusters.bound,
    rules.Table: table.bound,
    rules.StateTree: states.bound,
}


def verified_bound(
    problem: Problem, proof: Proof, progress: Callable[[float], object] | None = None
) -> int | float:
    """`shown_bound` of a whole proof, which is refused if it shows less than it claims."""
    if not isinstance(proof, Proof) or proof.format not in READABLE_FORMATS:
        raise ProofError(f"this is not a proof of format {PROOF_FORMAT} or earlier")
    if proof.instance != problem.fingerprint:
        raise ProofError("the proof is for another instance, or for other options of this one")
    claimed = math.inf if proof.bound is None else natural(proof.bound, "the claimed bound")
    if (shown := shown_bound(problem, proof.certificate, progress)) < claimed:
        claim = "that there is no coloring" if proof.bound is None else f"the bound {claimed}"
        raise ProofError(f"the proof claims {claim}, but shows only {shown}")
    return shown


def shown_bound(
    problem: Problem, certificate: Certificate, progress: Callable[[float], object] | None = None
) -> int | float:
    """The lower bound, in the problem's integer units; infinite if there is no coloring.

    Raises `ProofError` with the reason if any part fails. `progress` is told now and then how
    much more work is done, in units of about a second, and may raise to end the check.
    """
    return max(0, _bound(Facts(problem, Meter(progress)), certificate, 0))


def _bound(given: Facts, certificate: Certificate, depth: int) -> int | float:
    if not isinstance(certificate, Certificate):
        raise ProofError("the proof holds no known kind of certificate")
    if depth > MAX_NESTING:
        raise ProofLimitError(f"certificates are nested more than {MAX_NESTING} deep")
    facts = given.within(certificate)
    facts.spend(len(facts.demands))
    if math.inf in facts.finishes:
        return math.inf
    match certificate:
        case rules.FinishTree():
            return min(_bound(case, leaf, depth + 1) for case, leaf in leaves(facts, certificate))
        case rules.Parts():
            problems, factor, rest = subproblems.parts(facts, certificate)
        case rules.Factor():
            problems, factor, rest = subproblems.divided(facts, certificate)
        case rules.Twins():
            problems, factor, rest = subproblems.merged(facts, certificate)
        case _:
            return RULES[type(certificate)](facts, certificate)
    bounds = [_bound(Facts(problem, facts.meter), inner, depth + 1) for problem, inner in problems]
    if math.inf in bounds:
        return math.inf
    return factor * (max(bounds, default=0) if "makespan" in facts.features else sum(bounds)) + rest
