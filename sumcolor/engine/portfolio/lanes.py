"""The general portfolio: one lane proves while the others search, all on one shared run."""

from __future__ import annotations

import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from sumcolor.engine.bounds import graph_bounds
from sumcolor.engine.bounds.prices.class_prices import raise_class_price_bound
from sumcolor.engine.bounds.prices.machine_prices import raise_machine_price_bound
from sumcolor.engine.bounds.stars.star_bound import try_star_bound
from sumcolor.engine.bounds.weight_split import raise_split_bound
from sumcolor.engine.core.kernel import compiler_loaded
from sumcolor.engine.core.run import OutOfTimeError, Run
from sumcolor.engine.core.threads import POLL_SECONDS, Worker, stopping
from sumcolor.engine.exact import cpsat
from sumcolor.engine.search import search
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.errors import NotApplicableError

# Up to this many jobs, CP-SAT may well be done before compiled code has loaded.
_FEW_JOBS = 40
# Loading that code slows CP-SAT's start, so it waits: longer if CP-SAT has yet to load.
_HEAD_START, _LONG_HEAD_START = 0.25, 1.0
# CP-SAT gives way to a search after this share of the time, unless it is closing the gap.
_TRIAL_SHARE, _LONGEST_TRIAL = 0.2, 120.0
_SMALL_GAP, _SHRINKING = 0.02, 0.85

Step = Callable[[Run], object]


def run_lanes(run: Run) -> None:
    """Returns as soon as the run is finished, even if a lane is still inside the compiler."""
    shared = run.lane()
    tasks = [
        Worker(partial(_follow, shared.lane(seed_offset=index), steps))
        for index, steps in enumerate(_lanes(run))
    ]
    try:
        while any(task.is_alive() for task in tasks) and not run.goal_met:
            next((task for task in tasks if task.is_alive()), tasks[0]).join(POLL_SECONDS / 4)
            for task in tasks:
                task.raise_error()
    finally:
        shared.budget.cancel()
    for task in tasks:
        task.raise_error()


def _lanes(run: Run) -> list[list[Step]]:
    """The steps for each worker."""
    few, others = run.problem.job_count <= _FEW_JOBS, run.workers - 1
    searching: list[Step] = [search.improve, _cpsat]
    proving: list[Step] = [_cpsat_while_promising, *searching]
    if few and others:
        helping: list[Step] = [_give_head_start, _raise_bounds, *searching]
        if not graph_bounds.applies(run.problem):
            helping.insert(1, _brief_search)
        spare = [_give_head_start, *searching]
        return [[_split, *proving], helping] + [spare] * (others - 1)
    first: list[Step] = [_split, _brief_cpsat] if few else [graph_bounds.raise_quick_bounds, _split]
    if not others:
        first.append(_brief_search)
    return [[*first, _raise_bounds, *proving]] + [searching] * others


def _follow(run: Run, steps: list[Step]) -> None:
    for step in steps:
        if not run.finished:
            step(run)


def _split(run: Run) -> None:
    seconds = min(0.15 * run.budget.seconds_left, 0.005 + 2e-4 * len(run.problem.resources.members))
    if (order := raise_split_bound(run, seconds)) is not None and not run.budget.expired:
        run.offer(first_fit(run.problem, order), "first-fit in the order of the weight split")


def _raise_bounds(run: Run) -> None:
    try_star_bound(run)
    if graph_bounds.applies(run.problem):
        graph_bounds.raise_graph_bounds(run)
    elif (ascent := raise_machine_price_bound(run, 0.15 * run.budget.seconds_left)) is not None:
        raise_class_price_bound(ascent, 0.3 * run.budget.seconds_left)


def _give_head_start(run: Run) -> None:
    if not compiler_loaded():
        waiting = run.lane(_HEAD_START if "ortools.sat" in sys.modules else _LONG_HEAD_START)
        while not waiting.finished:
            time.sleep(POLL_SECONDS / 4)


def _brief_search(run: Run) -> None:
    seconds = run.problem.job_count / (20 if run.workers == 1 else 400)
    search.improve(run.lane(min(run.budget.seconds_left / 4, seconds)))


def _brief_cpsat(run: Run) -> None:
    _cpsat(run.lane(_LONG_HEAD_START))


def _cpsat(run: Run) -> None:
    if not run.finished and cpsat.why_not(run.problem) is None:
        with suppress(NotApplicableError, OutOfTimeError):
            cpsat.improve(run, 1)


def _cpsat_while_promising(run: Run) -> None:
    """Stops when the gap is wide, and has hardly shrunk over the length of a trial."""
    lane, trial = run.lane(), min(_TRIAL_SHARE * run.budget.seconds_left, _LONGEST_TRIAL)
    bounds = deque([(time.monotonic(), run.bound)])

    def stuck() -> bool:
        now, cost = time.monotonic(), run.best_cost
        bounds.append((now, run.bound))
        if now - bounds[0][0] < trial:
            return False
        gap, earlier_gap = cost - run.bound, cost - bounds.popleft()[1]
        return gap > max(_SMALL_GAP * cost, _SHRINKING * earlier_gap)

    with stopping(lane.budget.cancel, when=stuck):
        _cpsat(lane)
