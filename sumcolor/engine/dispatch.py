"""Runs one method within its budget. Whatever is cut short, a coloring and a bound come back."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from sumcolor.engine.bounds.basic import basic_bound
from sumcolor.engine.core.run import Run
from sumcolor.engine.core.threads import POLL_SECONDS, Worker
from sumcolor.engine.method import Method
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError, NotApplicableError

if TYPE_CHECKING:
    from sumcolor.model.proof import Proof

# The part of the time in which the method searches, when a proof is to follow.
_SEARCH_SHARE = 0.4
# With few states, the proof search is sure to find the optimum soon.
_SEARCH_SECONDS_WITH_FEW_STATES = 1.0
# How long a method may take to wind up before the run ends without it.
GRACE_SECONDS = 1.0


def execute(method: Method, run: Run) -> None:
    """Leave the method's answer in `run`. Raises `NotApplicableError` if it refuses."""
    for name in run.options.keys() - method.options.keys():
        known = ", ".join(method.options) or "none"
        raise InputError(f"{method.name} has no option {name!r}; its options: {known}")
    algorithm = method.algorithm
    if run.problem.job_count == 0:
        run.settle(Coloring.from_starts([]), 0, method.name)
        return
    if (reason := algorithm.why_not(run.problem)) is not None:
        raise NotApplicableError(f"{method.name} does not apply: {reason}")
    task = Worker(lambda: algorithm.solve(run))
    while task.is_alive() and not run.budget.expired:
        task.join(POLL_SECONDS)
    give_up = time.monotonic() + GRACE_SECONDS
    stand_in = greedy_coloring(run.problem) if task.is_alive() and run.cost is None else None
    task.join(max(0.0, give_up - time.monotonic()))
    task.raise_error()
    if run.cost is None:
        run.details["cut_short"] = f"{method.name} found no coloring in time; this one is greedy"
        run.offer(stand_in or greedy_coloring(run.problem), "greedy")
    if not run.goal_met:
        run.raise_bound(basic_bound(run.problem), "basic bound")


def execute_with_proof(method: Method, run: Run) -> Proof:
    """`execute`, and then the best proof of a bound that the remaining time allows.

    Only `auto` takes colorings from the proof search: a named method's coloring is its own.
    """
    from sumcolor.engine.proofs.prove import prove
    from sumcolor.engine.proofs.state_tree import has_few_states

    named, seconds = method.name != "auto", _SEARCH_SHARE * run.budget.seconds_left
    if not named and has_few_states(run.problem):
        seconds = min(seconds, _SEARCH_SECONDS_WITH_FEW_STATES)
    execute(method, run.lane(seconds))
    proofs: list[Proof] = []
    # Off the main thread, so that Ctrl-C is heard while a solver runs.
    task = Worker(lambda: proofs.append(prove(run, keep_coloring=named)))
    while task.is_alive():
        task.join(POLL_SECONDS)
    task.raise_error()
    return proofs[0]
