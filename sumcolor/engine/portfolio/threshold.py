"""Is there a coloring within `run.threshold`? This sees only the problem and the threshold."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sumcolor.engine.bounds.stars.star_bound import meet_star_bound
from sumcolor.engine.bounds.tight_lp import meet_lp_bound
from sumcolor.engine.bounds.tying_bundle import split_at_largest_bundle
from sumcolor.engine.core.run import OutOfTimeError, Run
from sumcolor.engine.exact import cpsat
from sumcolor.engine.presolve.subtrees import merge_equal_subtrees
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError


def decide(run: Run) -> bool | None:
    """True with a coloring in `run`, False with a bound in `run`, or None if undecided."""
    if run.problem.job_count == 0:
        run.settle(Coloring.from_starts([]), 0, "no jobs")
    elif (merged := merge_equal_subtrees(run.problem)) is None:
        _try_in_turn(run)
    else:
        smaller, merged_job = merged
        inner = run.child(smaller)
        inner.threshold = run.threshold
        _try_in_turn(inner)
        run.raise_bound(inner.bound, inner.details.get("bound_from", ""))
        if inner.coloring is not None:
            run.offer(inner.coloring.select(merged_job), inner.details["coloring_from"])
    return answer(run)


def answer(run: Run) -> bool | None:
    assert run.threshold is not None
    if run.bound > run.threshold:
        return False
    return True if run.cost is not None and run.cost <= run.threshold else None


def _try_in_turn(run: Run) -> None:
    steps: tuple[Callable[[Run], None], ...] = (
        meet_star_bound,
        lambda run: meet_lp_bound(run, run.budget.seconds_left * 3 / 4),
        lambda run: split_at_largest_bundle(run, _general_search),
        _general_search,
    )
    for step in steps:
        if answer(run) is None and not run.budget.expired:
            with suppress(OutOfTimeError):
                step(run)


def _general_search(run: Run) -> None:
    if cpsat.why_not(run.problem) is None:
        with suppress(NotApplicableError):
            cpsat.solve(run)
