"""A campaign on generated instances: climb in rounds, and shrink the smallest violation.

Trial i depends only on the seed and on the trials before it. So a campaign is the same on any
number of workers, and a rerun can look its trials up in the journal.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from sumcolor.batch.journal import Journal
from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.case import Case, Ground
from sumcolor.certify.campaign.climb import Climb, Record
from sumcolor.certify.campaign.elites import Elites
from sumcolor.certify.campaign.report import Finding, Report
from sumcolor.certify.campaign.shrinking import SHRINK_SECONDS, frozen_after, shrunk
from sumcolor.certify.campaign.trial import CRASHED, OUT_OF_TIME, TrialResult

# Once there is a violation, a timed hunt leaves this share of its time to shrinking.
SHRINK_SHARE = 0.03
LEAST_SHRINK_SECONDS = 2
# A user's function that hangs this often, and in most trials, is not worth more waiting.
MOST_HANGS = 10


def run_campaign(
    ground: Ground,
    trials: int | None,
    *,
    seconds: float | None = None,
    pool: Pool | None = None,
    journal: Path | None = None,
    fail_fast: bool = False,
    on_outcome: Callable[[TrialResult], None] = lambda outcome: None,
) -> Report:
    """Hunt for that many `trials` or `seconds`. On Ctrl-C, report what is known so far.

    With no `pool`, everything runs in this process. `fail_fast` ends after the first round
    with a violation.
    """
    log = Journal(journal, ground.description(), TrialResult)
    hunt = _Hunt(ground, pool or Pool(), log, on_outcome, math.inf if seconds is None else seconds)
    report, most = hunt.report, math.inf if trials is None else trials
    try:
        while report.trials < most and hunt.goes_on() and not (fail_fast and hunt.violation):
            hunt.run_round(most)
        hunt.shrink()
    except KeyboardInterrupt:
        report.interrupted = True
    report.worst, report.counterexample, report.open_case = (
        found and Finding(found[0].family, found[0].instance, found[1])
        for found in (hunt.worst, hunt.violation, hunt.open_case)
    )
    return report


class _Hunt:
    def __init__(
        self,
        ground: Ground,
        pool: Pool,
        journal: Journal[TrialResult],
        on_outcome: Callable[[TrialResult], None],
        seconds: float,
    ) -> None:
        self.ground, self.pool, self.journal, self.on_outcome = ground, pool, journal, on_outcome
        self.seconds, self.end = seconds, time.time() + seconds
        self.report, self.elites = Report(ground.subject.name), Elites(ground.subject.seed)
        self.earlier: dict[int, tuple[str, TrialResult]] = {}
        for key, result in journal.earlier.items():
            number, _, mark = key.partition(" ")
            if number.isdecimal():
                self.earlier[int(number)] = mark, result
        self.worst: tuple[Case, TrialResult] | None = None
        self.violation: tuple[Case, TrialResult] | None = None
        self.open_case: tuple[Case, TrialResult] | None = None
        self.finished = self.hangs = 0
        self.crashed, self.frozen_after = False, frozen_after(ground.subject.seconds)

    @property
    def deadline(self) -> float:
        reserved = self.violation is not None and self.seconds < math.inf
        return self.end - SHRINK_SHARE * self.seconds if reserved else self.end

    def goes_on(self) -> bool:
        """A crash always stops the hunt: each one costs a new set of processes."""
        hangs = self.ground.subject.method is None and self.hangs >= MOST_HANGS
        hopeless = self.crashed or (hangs and 2 * self.hangs > self.finished)
        return not hopeless and time.time() < self.deadline

    def run_round(self, most: float) -> None:
        climbs = [c for c in self.elites.next_round(self.report.trials) if c.numbers[0] < most]
        for climb in climbs:
            climb.numbers = range(climb.numbers.start, int(min(climb.numbers.stop, most)))
            climb.earlier = {n: self.earlier[n] for n in climb.numbers if n in self.earlier}
        records: list[Record] = []
        try:
            while self.goes_on() and any(climb.numbers for climb in climbs):
                waiting = (item for item in enumerate(climbs) if item[1].numbers and self.goes_on())
                work = partial(_advanced, self.ground, self.deadline)
                for (index, climb), answer in self.pool.results(work, waiting, self.frozen_after):
                    climbs[index], new = answer or (climb, self._after_death(climb))
                    self._take(new, records)
        finally:
            for record in sorted(records, key=lambda record: record.number):
                self._note(record)
            self.report.distinct = len(self.elites.marks)
        self.elites.learn(climbs)

    def shrink(self) -> None:
        if self.violation is None:
            return
        seconds = max(min(SHRINK_SECONDS, self.end - time.time()), LEAST_SHRINK_SECONDS)
        ground, self.report.shrunk_from = self.ground, self.violation[0].problem.job_count
        for step in shrunk(ground.subject, *self.violation, ground.smaller, self.pool, seconds):
            self.violation, self.report.minimal = step or self.violation, step is None

    def _after_death(self, climb: Climb) -> list[Record]:
        """Which trial killed the worker only shows once the climb runs them one at a time."""
        if not climb.careful:
            climb.careful = True
            return []
        number, case = climb.numbers[0], climb.next_case(self.ground)
        return [Record(number, case.mark, case.family, CRASHED, case)]

    def _take(self, new: list[Record], records: list[Record]) -> None:
        # The end of the hunt may have cut a trial short. That says nothing, unless none is done.
        cut_short = new and new[-1].result.undecided and time.time() >= self.deadline
        if cut_short and (self.finished or new[1:]):
            new = new[:-1]
        records += new
        for record in new:
            self.finished += 1
            self.hangs += record.result.reason == OUT_OF_TIME.reason
            self.crashed |= record.result.fault == "crash"
            if not (record.resumed or cut_short):
                self.journal.append(f"{record.number} {record.mark}", record.result)
        for record in new:
            self.on_outcome(record.result)

    def _note(self, record: Record) -> None:
        case, result = record.case, record.result
        self.report.add(record.family, result)
        self.report.resumed += record.resumed
        self.elites.note(record)
        if case is None:
            return
        self._rank(case, result)
        if result.fault and (self.violation is None or case.size < self.violation[0].size):
            self.violation = case, result
        if result.undecided and (self.open_case is None or case.size < self.open_case[0].size):
            self.open_case = case, result

    def _rank(self, case: Case, result: TrialResult) -> None:
        """Of equal scores, the worst case is the last one with the fewest jobs."""

        def rank(case: Case, result: TrialResult) -> tuple[float, int]:
            return result.score or 0.0, -case.problem.job_count

        if result.score is not None and (not self.worst or rank(case, result) >= rank(*self.worst)):
            self.worst = case, result


def _advanced(
    ground: Ground, deadline: float, item: tuple[int, Climb]
) -> tuple[Climb, list[Record]]:
    return item[1], item[1].advance(ground, deadline)
