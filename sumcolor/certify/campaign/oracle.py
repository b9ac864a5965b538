"""The optimum, or two bounds on it, from a solver other than the one under test."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, drive_with_proof
from sumcolor.engine.exact import trees
from sumcolor.engine.exact.finish_order import has_long_preemptive_jobs
from sumcolor.engine.exact.tiny import TINY
from sumcolor.engine.registry import method_named
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof, ProofError
from sumcolor.model.scalars import Number

# Up to this estimate, brute force is quicker than building a model.
BRUTE_FORCE_SECONDS = 0.04
# The two encodings share their horizons, so to judge one of them it is worth a longer wait.
BRUTE_FORCE_SECONDS_FOR_ENCODINGS = 1.0
# Above this many jobs, `auto` finds much better bounds than one encoding alone.
PORTFOLIO_JOBS = 30
# From this mean demand on, ordering the finishes is quicker than a variable for each color.
MEAN_DEMAND_FOR_ORDERS = 3
# On so few plain vertices, the compiled tiny search is worth this many steps.
COMPILED_JOBS, COMPILED_STEPS = 32, 3_000_000
# A tree program is tried if its estimate is within this share of the time, and gets twice that.
TREE_SHARE = 0.35


@dataclass(frozen=True)
class Reference:
    """lower ≤ optimum ≤ upper, the cost of `coloring`. A `proof` shows `certified`.

    There is no coloring if the instance is `infeasible`, or if none was found in time.
    """

    oracle: str
    lower: Number
    upper: Number | None
    coloring: Coloring | None
    proof: Proof | None = None
    certified: Number = 0
    infeasible: bool = False


def reference(
    instance: Instance, tested: Method | None, seconds: float, reached: Number | None = None
) -> Reference:
    """Raises `SolverFaultError` if the oracle itself fails.

    Its coloring is checked, unless a checked one has `reached` the same cost.
    """
    task = Task.of(instance.problem, Budget(seconds))
    if (tested is None or tested.name != "auto") and solved_as_tiny(task):
        return _checked("tiny", instance, task, reached)
    for program in _tree_programs(instance.problem, tested, TREE_SHARE * seconds):
        with suppress(NotApplicableError):
            drive(program, task.within(task.budget.share(2 * TREE_SHARE)))
        if task.goal_met:
            return _checked(program.name, instance, task, reached)
    for name in _oracles(instance.problem, tested):
        with suppress(NotApplicableError):
            drive(method_named(name), task)
            return _checked(name, instance, task, reached)
    raise SolverFaultError("no method takes this instance")


def solved_as_tiny(task: Task, fewest_colors: bool = False) -> bool:
    """With the patience of a campaign, which solves enough instances to pay for the compiler."""
    problem = task.problem
    plain = problem.job_count <= COMPILED_JOBS and problem.unit_demands and not problem.has_bundles
    steps = COMPILED_STEPS if plain else None
    with suppress(GaveUpError, NotApplicableError):
        gate.run(TINY, task, steps=steps, fewest_colors=fewest_colors, may_compile=plain)
        return True
    return False


def with_certificate(instance: Instance, known: Reference, seconds: float) -> Reference:
    """Add the best bound that can be proved to the checker in this time."""
    from sumcolor.certify.check.proof.check import verified_bound

    task = Task.of(instance.problem, Budget(seconds))
    if known.coloring is not None:
        task.incumbent.offer(known.coloring, known.oracle)
    proof = drive_with_proof(method_named("greedy"), task)
    try:
        bound = verified_bound(instance.problem, proof)
    except ProofError as error:
        raise SolverFaultError(f"the proof checker refused its certificate: {error}") from error
    if bound == math.inf:
        return Reference(known.oracle, 0, None, None, proof, infeasible=True)
    shown = instance.unscaled(int(bound))
    # The search for a proof may also have found a better coloring.
    best = _checked(known.oracle, instance, task)
    return replace(best, lower=max(known.lower, shown), proof=proof, certified=shown)


def _checked(
    oracle: str, instance: Instance, task: Task, reached: Number | None = None
) -> Reference:
    best = task.incumbent
    lower = instance.unscaled(best.bound)
    if best.coloring is None:
        return Reference(oracle, lower, None, None, infeasible=best.infeasible)
    if instance.unscaled(best.known_cost) == reached:
        return Reference(oracle, lower, reached, best.coloring)
    if rule := broken_rule(instance, best.coloring):
        raise SolverFaultError(f"{oracle} gave an improper coloring: {rule}")
    return Reference(oracle, lower, checked_cost(instance, best.coloring), best.coloring)


def _tree_programs(problem: Problem, tested: Method | None, seconds: float) -> Iterator[Method]:
    """The quickest one. Not for `auto` or for another of them: they share their code."""
    if tested is None or (tested.name != "auto" and tested not in trees.COMPONENTS):
        rows = [row for row in trees.COMPONENTS if isinstance(row, Method)]
        estimates = {
            r.name: r.estimate_seconds(problem) for r in rows if not gate.refusal(r, problem)
        }
        if estimates and min(estimates.values()) <= seconds:
            yield method_named(min(estimates, key=estimates.__getitem__))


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
    # With long jobs `auto` and `cpsat` run `finish-order`, so another method must judge them.
    if has_long_preemptive_jobs(problem, MEAN_DEMAND_FOR_ORDERS):
        shares_code = tested_name in ("auto", "cpsat", "finish-order")
        if shares_code:
            names.sort(key=lambda name: name == "cpsat")
        names.insert(names[0] == "brute-force", "every-order" if shares_code else "finish-order")
    claims_optimum = tested is not None and tested.guarantee.startswith("optimal")
    if problem.job_count > PORTFOLIO_JOBS and not claims_optimum:
        names.insert(0, "auto")
    return [name for name in names if name != tested_name] + ["greedy"]
