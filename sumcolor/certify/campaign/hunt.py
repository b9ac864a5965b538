"""A campaign on generated instances: draw, steer toward high ratios, and shrink a violation.

Trial i depends only on the seed, on i, and on the rounds before its own. So a campaign is the
same on any number of workers, and a rerun can look its trials up in the journal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

from sumcolor.batch.journal import Journal
from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.report import Finding, Report
from sumcolor.certify.campaign.space import Case, Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import TrialResult, try_on
from sumcolor.engine.core.budget import Budget
from sumcolor.model.proof import fingerprint

# Rounds start at this many trials and grow, so that a large cluster seldom waits.
FIRST_ROUND = 25
# Half of the trials are near one of this many worst cases.
PARENTS = 12
STEERED_SHARE = 0.5
REDRAWS = 5
SHRINK_SECONDS = 60

CRASHED = TrialResult("crash", reason="it killed the process that ran it, more than once")


@dataclass(frozen=True, eq=False)
class _Trial:
    number: int
    case: Case
    key: str


def run_campaign(
    space: Space,
    trials: int,
    *,
    pool: Pool | None = None,
    journal: Path | None = None,
    fail_fast: bool = False,
    on_outcome: Callable[[TrialResult], None] = lambda outcome: None,
) -> Report:
    """Try `space.subject` on `trials` instances. On Ctrl-C, report what is known so far.

    With no `pool`, everything runs in this process. `fail_fast` ends after the first round
    with a violation.
    """
    log = Journal(journal, space.description(), TrialResult)
    hunt = _Hunt(space, pool or Pool(), log, on_outcome)
    try:
        while (done := hunt.report.trials) < trials and not hunt.should_stop(fail_fast):
            hunt.run_round(range(done, min(trials, done + max(FIRST_ROUND, done // 8))))
        hunt.shrink()
    except KeyboardInterrupt:
        hunt.report.interrupted = True
    return hunt.finished_report()


class _Hunt:
    def __init__(
        self,
        space: Space,
        pool: Pool,
        journal: Journal[TrialResult],
        on_outcome: Callable[[TrialResult], None],
    ) -> None:
        self.space, self.pool, self.journal, self.on_outcome = space, pool, journal, on_outcome
        self.report = Report(space.subject.name)
        self.work = partial(_try, space.subject)
        self.seen: set[str] = set()
        self.highest: list[tuple[Case, TrialResult]] = []
        self.violation: tuple[Case, TrialResult] | None = None

    def should_stop(self, fail_fast: bool) -> bool:
        """A crash always stops the hunt: each one costs a new set of processes."""
        faults = {outcome.fault for _, outcome in self.report.outcomes} - {None}
        return "crash" in faults or (fail_fast and bool(faults))

    def run_round(self, numbers: range) -> None:
        finished: dict[_Trial, TrialResult] = {}

        def unfinished() -> Iterator[_Trial]:
            for trial in map(self._planned, numbers):
                if CRASHED in finished.values():
                    return
                if trial.key in self.journal.earlier:
                    finished[trial] = self.journal.earlier[trial.key]
                    self.report.resumed += 1
                    self.on_outcome(finished[trial])
                else:
                    yield trial

        try:
            for trial, outcome in self.pool.results(self.work, unfinished()):
                finished[trial] = outcome or CRASHED
                self.journal.append(trial.key, finished[trial])
                self.on_outcome(finished[trial])
        finally:
            for trial in sorted(finished, key=lambda trial: trial.number):
                self._note(trial, finished[trial])

    def shrink(self) -> None:
        """Take any simpler instance that fails in the same way, until there is none."""
        if self.violation is None:
            return
        fault, budget = self.violation[1].fault, Budget(SHRINK_SECONDS)
        self.report.shrunk_from = self.violation[0].problem.job_count
        candidates = self.space.smaller(self.violation[0])
        while (case := next(candidates, None)) is not None and not budget.expired:
            [(_, result)] = self.pool.results(self.work, [_Trial(0, case, "")])
            if (outcome := result or CRASHED).fault == fault:
                self.violation, candidates = (case, outcome), self.space.smaller(case)
        self.report.minimal = case is None

    def finished_report(self) -> Report:
        if self.highest:
            self.report.worst = _finding(*self.highest[0])
        if self.violation is not None:
            self.report.counterexample = _finding(*self.violation)
        return self.report

    def _planned(self, number: int) -> _Trial:
        rng = Random(f"{self.space.subject.seed} {number}")
        parents = [case for case, outcome in self.highest if outcome.ratio != 1]
        for _ in range(REDRAWS):
            if parents and rng.random() < STEERED_SHARE:
                case = self.space.near(parents[int(rng.random() ** 2 * len(parents))], rng)
            else:
                case = self.space.draw(rng)
            if (mark := fingerprint(case.problem)[:16]) not in self.seen:
                break
        self.seen.add(mark)
        return _Trial(number, case, f"{number} {mark}")

    def _note(self, trial: _Trial, outcome: TrialResult) -> None:
        case = trial.case
        self.report.outcomes.append((case.family, outcome))
        self.report.distinct = min(len(self.seen), self.report.trials)
        # A ratio against a mere bound would steer toward weak bounds, not toward bad answers.
        if outcome.exact:
            self.highest.insert(0, (case, outcome))
            self.highest.sort(key=lambda pair: -(pair[1].ratio or Fraction(1)))
            del self.highest[PARENTS:]
        if outcome.fault and (self.violation is None or _size(case) < _size(self.violation[0])):
            self.violation = case, outcome


def _try(subject: Subject, trial: _Trial) -> TrialResult:
    return try_on(subject, trial.case.instance)


def _size(case: Case) -> tuple[int, int]:
    return case.problem.job_count, int(case.problem.demands.sum())


def _finding(case: Case, outcome: TrialResult) -> Finding:
    return Finding(case.family, case.instance, outcome)
