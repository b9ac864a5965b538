"""Shrinking a violation: take any simpler case that fails in the same way, until there is none."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial

from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.case import Case, Claim
from sumcolor.certify.campaign.trial import CRASHED, TrialResult

SHRINK_SECONDS = 60.0


def shrunk(
    claim: Claim,
    case: Case,
    result: TrialResult,
    smaller: Callable[[Case], Iterator[Case]],
    pool: Pool,
    seconds: float = SHRINK_SECONDS,
) -> Iterator[tuple[Case, TrialResult] | None]:
    """Each step as it is taken, so that Ctrl-C loses none; then None if the last is minimal."""
    end, candidates = time.monotonic() + seconds, smaller(case)
    while time.monotonic() < end:
        if (simpler := next(candidates, None)) is None:
            yield None
            return
        tasks = [simpler.bare()]
        [(_, answer)] = pool.results(partial(_try, claim), tasks, frozen_after(claim.seconds))
        if (answer := answer or CRASHED).fault == result.fault:
            yield simpler, answer
            candidates = smaller(simpler)


def frozen_after(limit: float) -> float | None:
    """When a worker that does not answer is ended: well after a trial's limits and a compiler."""
    return 4 * limit + 30 if limit < 1e6 else None


def _try(claim: Claim, case: Case) -> TrialResult:
    return claim.tried(case.instance, claim.seconds)
