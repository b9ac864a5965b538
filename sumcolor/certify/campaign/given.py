"""A campaign on given instances. Where the optimum is out of reach, a bound stands in for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sumcolor.batch.journal import Journal, instance_key
from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.oracle import Reference, reference, with_certificate
from sumcolor.certify.campaign.report import Finding, Report
from sumcolor.certify.campaign.subject import Answer, Subject
from sumcolor.certify.campaign.trial import TrialResult, try_on
from sumcolor.certify.check.coloring import checked_cost
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.result import NamedColoring, Result

# On a large instance a dead worker more likely ran out of memory than into a bug.
_DIED = TrialResult(undecided=True, reason="the process that ran it died, more than once")


@dataclass(frozen=True, eq=False)
class _Given:
    name: str
    instance: Instance


def certify_instances(
    subject: Subject,
    instances: Sequence[tuple[str, Instance]],
    *,
    pool: Pool | None = None,
    journal: Path | None = None,
    fail_fast: bool = False,
    on_outcome: Callable[[TrialResult], None] = lambda outcome: None,
    keep: Callable[[str, Result], None] = lambda name, result: None,
    prove_all: bool = False,
) -> Report:
    """Try the subject once on each named instance. On Ctrl-C, report what is known so far.

    `keep` gets the subject's coloring with the checked proof of a lower bound: where the oracle
    reached no optimum, or with `prove_all` for every instance.
    """
    tasks = [_Given(name, instance) for name, instance in instances]
    for task in tasks:
        if reason := subject.why_not(task.instance.problem):
            raise NotApplicableError(f"{task.name}: {subject.name} does not apply: {reason}")
    log = Journal(journal, subject.description() | {"certificates": prove_all}, TrialResult)
    keys = {task: instance_key(task.name, task.instance) for task in tasks}
    finished = {task: log.earlier[key] for task, key in keys.items() if key in log.earlier}
    report = Report(subject.name, resumed=len(finished))
    for outcome in finished.values():
        on_outcome(outcome)
    waiting = [task for task in tasks if task not in finished]
    work = partial(_try, subject, prove_all)
    try:
        for task, result in (pool or Pool()).results(work, waiting):
            finished[task], certificate = result or (_DIED, None)
            if certificate is not None:
                keep(task.name, certificate)
            if result is not None:
                log.append(keys[task], finished[task])
            on_outcome(finished[task])
            if fail_fast and finished[task].fault:
                break
    except KeyboardInterrupt:
        report.interrupted = True
    _fill(report, [Finding(t.name, t.instance, finished[t]) for t in tasks if t in finished])
    return report


def _try(subject: Subject, prove_all: bool, task: _Given) -> tuple[TrialResult, Result | None]:
    instance, certificate = task.instance, None

    def oracle(answer: Answer) -> Reference:
        nonlocal certificate
        known = reference(instance, subject.method, subject.seconds)
        if prove_all or known.lower < known.upper:
            known = with_certificate(instance, known, subject.seconds)
            # The subject's own coloring, so that `verify` shows the subject's ratio.
            cost = checked_cost(instance, answer.coloring)
            coloring = NamedColoring(instance, answer.coloring)
            certificate = Result(
                cost, known.certified, subject.name, 0, coloring, proof=known.proof
            )
        return known

    return try_on(subject, instance, oracle), certificate


def _fill(report: Report, findings: list[Finding]) -> None:
    report.outcomes = [(finding.source, finding.outcome) for finding in findings]
    report.distinct = len({instance_key("", finding.instance) for finding in findings})
    rated = [finding for finding in findings if finding.outcome.ratio is not None]
    report.worst = max(rated, key=lambda finding: finding.outcome.ratio or 0, default=None)
    failed = [finding for finding in findings if finding.outcome.fault]
    report.counterexample = min(failed, key=lambda f: len(f.instance.jobs), default=None)
