"""The optimum, or two bounds on it, from a solver other than the one under test."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, drive_with_proof
from sumcolor.engine.registry import method_named
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance, Number
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof, ProofError

# Up to this estimate, brute force is quicker than building a model.
BRUTE_FORCE_SECONDS = 0.04
# The two encodings share their horizons, so to judge one of them it is worth a longer wait.
BRUTE_FORCE_SECONDS_FOR_ENCODINGS = 1.0
# Above this many jobs, `auto` finds much better bounds than one encoding alone.
PORTFOLIO_JOBS = 30


@dataclass(frozen=True)
class Reference:
    """lower ≤ optimum ≤ upper, the cost of the checked `coloring`. A `proof` shows `certified`."""

    oracle: str
    lower: Number
    upper: Number
    coloring: Coloring
    proof: Proof | None = None
    certified: Number = 0


def reference(instance: Instance, tested: Method | None, seconds: float) -> Reference:
    """Raises `SolverFaultError` if the oracle itself fails."""
    for name in _oracles(instance.problem, tested):
        task = Task.of(instance.problem, Budget(seconds))
        try:
            drive(method_named(name), task)
        except NotApplicableError:
            continue
        return _checked(name, instance, task)
    raise AssertionError("greedy takes every instance")


def with_certificate(instance: Instance, known: Reference, seconds: float) -> Reference:
    """Add the best bound that can be proved to the checker in this time."""
    from sumcolor.certify.check.proof.check import verified_bound

    task = Task.of(instance.problem, Budget(seconds))
    task.incumbent.offer(known.coloring, known.oracle)
    proof = drive_with_proof(method_named("greedy"), task)
    try:
        shown = instance.unscaled(verified_bound(instance.problem, proof))
    except ProofError as error:
        raise SolverFaultError(f"the proof checker refused its certificate: {error}") from error
    # The search for a proof may also have found a better coloring.
    best = _checked(known.oracle, instance, task)
    return replace(best, lower=max(known.lower, shown), proof=proof, certified=shown)


def _checked(oracle: str, instance: Instance, task: Task) -> Reference:
    assert task.incumbent.coloring is not None
    if rule := broken_rule(instance, task.incumbent.coloring):
        raise SolverFaultError(f"{oracle} gave an improper coloring: {rule}")
    cost = checked_cost(instance, task.incumbent.coloring)
    return Reference(oracle, instance.unscaled(task.incumbent.bound), cost, task.incumbent.coloring)


def _oracles(problem: Problem, tested: Method | None) -> list[str]:
    """Best first. `auto` never judges an exact method: it might call that very method."""
    tested_name = tested.name if tested else None
    names = ["sat", "cpsat"] if tested_name == "auto" else ["cpsat", "sat"]
    is_encoding = tested_name in names
    patience = BRUTE_FORCE_SECONDS_FOR_ENCODINGS if is_encoding else BRUTE_FORCE_SECONDS
    brute_force = method_named("brute-force")
    # `auto` runs brute force itself on small instances.
    usable = tested_name != "auto" and gate.refusal(brute_force, problem) is None
    if usable and brute_force.estimate_seconds(problem) <= patience:
        names.insert(0, "brute-force")
    claims_optimum = tested is not None and tested.guarantee.startswith("optimal")
    if problem.job_count > PORTFOLIO_JOBS and not claims_optimum:
        names.insert(0, "auto")
    return [name for name in names if name != tested_name] + ["greedy"]
