"""The best checkable proof that the time allows: a bound certificate, or a tree of them."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from sumcolor.engine.bounds.weight_split import raise_split_bound
from sumcolor.engine.core.run import Budget, OutOfTimeError, Run
from sumcolor.engine.core.threads import POLL_SECONDS, Worker
from sumcolor.engine.proofs import finish_tree, state_tree
from sumcolor.engine.search import search
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.problem import Problem
from sumcolor.model.proof import JobPrices, Proof, ProofError, WeightSplit

# The rest of the time is left for checking the proof.
SEARCH_SHARE = 0.85
# Up to this many jobs, branching on color classes is tried before branching on the LP.
FEW_JOBS = 30


def prove(run: Run, keep_coloring: bool = False) -> Proof:
    """Raise the certified bound until it meets the run's goal or the time ends.

    Bounds without a certificate, such as a solver's word, play no part. Better bounds are
    reported to `run` as they are found, and so are better colorings unless `keep_coloring`.
    """
    problem = run.problem
    proving = _certified_twin(run, keep_coloring)
    # A proof often reaches the optimum before the coloring does, so spare workers search on.
    spare = 0 if keep_coloring or run.goal_met else run.workers - 1
    searches = [
        Worker(partial(search.improve, proving.lane(seed_offset=run.workers + n)))
        for n in range(spare)
    ]
    try:
        for stage, share in _stages(problem):
            if not proving.finished:
                with suppress(OutOfTimeError):
                    stage(proving.lane(share * proving.budget.seconds_left))
        for task in searches:
            while task.is_alive() and not proving.finished:
                task.join(POLL_SECONDS)
            task.raise_error()
    finally:
        proving.budget.cancel()
    if proving.certificate is None:
        return Proof.of(problem, 0, WeightSplit(1, []))
    run.details["proof_kind"] = proving.certificate.__struct_config__.tag
    return Proof.of(problem, proving.certified_bound, proving.certificate)


def _certified_twin(run: Run, keep_coloring: bool) -> Run:
    """A run in which every bound has a certificate, so that `finished` speaks of the proof."""

    def report(twin: Run, source: str) -> None:
        if not keep_coloring:
            run.offer(twin.best_coloring, twin.details["coloring_from"])
        elif run.epsilon and run.cost and twin.cost:
            # The bound must come within epsilon of the coloring that is kept, not of a better one.
            twin.epsilon = max(Fraction(0), (1 + run.epsilon) * twin.cost / run.cost - 1)
        run.raise_bound(twin.certified_bound, source, twin.certificate)

    twin = run.child(run.problem, SEARCH_SHARE * run.budget.seconds_left)
    twin.epsilon, twin.threshold = run.epsilon, run.threshold
    if run.coloring is None:
        run.offer(greedy_coloring(run.problem), "greedy")
    with run.lock:
        coloring, bound, certificate = run.best_coloring, run.certified_bound, run.certificate
    twin.offer(coloring, "start")
    began = time.monotonic()
    if not isinstance(certificate, JobPrices) or _checkable(run.problem, certificate, twin.budget):
        twin.raise_bound(bound, "start", certificate)
        # The checker will take as long again.
        twin.budget = twin.budget.part(twin.budget.seconds_left - (time.monotonic() - began))
    twin.on_improvement = report
    return twin


def _checkable(problem: Problem, certificate: JobPrices, budget: Budget) -> bool:
    """Whether the checker's own search for independent sets ends in time and within its limit."""
    rates = [weight * certificate.scale for weight in problem.weights.tolist()]
    try:
        classes = ColorClasses(problem, budget.part(budget.seconds_left / 2).check)
        classes.total_surplus(certificate.prices, rates)
    except (ProofError, OutOfTimeError):
        return False
    return True


def _stages(problem: Problem) -> list[tuple[Callable[[Run], None], float]]:
    """What to try, in order, each with its share of the time that is then left."""
    by_states = [state_tree.search] if state_tree.applies(problem) else []
    by_lp = [finish_tree.search] if finish_tree.applies(problem) else []
    trees = by_states + by_lp if problem.job_count <= FEW_JOBS else by_lp + by_states
    if not trees:
        return [(_split, 0.5), (_patient_split, 1.0)]
    return [(_split, 0.3), *((tree, 1.0 if tree is trees[-1] else 0.6) for tree in trees)]


def _split(run: Run) -> None:
    order = raise_split_bound(run)
    if order is not None and not run.finished:
        run.offer(first_fit(run.problem, order), "weight-split")


def _patient_split(run: Run) -> None:
    raise_split_bound(run, rounds=3000)
