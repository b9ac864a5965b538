"""A campaign on given instances. Where the optimum is out of reach, a bound stands in for it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, permutations
from pathlib import Path
from random import Random

from msgspec import structs

from sumcolor.batch.journal import Journal, instance_key
from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.moves.order import in_order, reordered
from sumcolor.certify.campaign.oracle import Reference, reference, with_certificate
from sumcolor.certify.campaign.report import Finding, Report
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import Answer, TrialResult, try_on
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
    orders: int = 0,
) -> Report:
    """Try the subject once on each named instance. On Ctrl-C, report what is known so far.

    `keep` gets the subject's coloring with the checked proof of a lower bound: where the oracle
    reached no optimum, or with `prove_all` for every instance. Each is also tried in up to
    `orders` other orders of its jobs, and its result is the worst of them.
    """
    tasks = [_Given(name, instance) for name, instance in instances]
    for task in tasks:
        if reason := subject.why_not(task.instance.problem):
            raise NotApplicableError(f"{task.name}: {subject.name} does not apply: {reason}")
    chosen = {"certificates": prove_all} | ({"orders": orders} if orders else {})
    log = Journal(journal, subject.description() | chosen, TrialResult)
    keys = {task: instance_key(task.name, task.instance) for task in tasks}
    finished = {task: log.earlier[key] for task, key in keys.items() if key in log.earlier}
    report = Report(subject.name, resumed=len(finished))
    for outcome in finished.values():
        on_outcome(outcome)
    waiting = [task for task in tasks if task not in finished]
    work = partial(_try, subject, prove_all, orders)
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
    for task in filter(finished.__contains__, tasks):
        order = finished[task].order
        instance = in_order(task.instance, order) if order else task.instance
        _note(report, Finding(task.name, instance, finished[task]))
    report.distinct = len({instance_key("", task.instance) for task in finished})
    return report


def _try(
    subject: Subject, prove_all: bool, orders: int, task: _Given
) -> tuple[TrialResult, Result | None]:
    instance, certificate, known = task.instance, None, None

    def oracle(answer: Answer) -> Reference:
        nonlocal certificate, known
        known = reference(instance, subject.method, subject.seconds)
        if answer.coloring is not None and (prove_all or known.lower != known.upper):
            known = with_certificate(instance, known, subject.seconds)
            # The subject's own coloring, so that `verify` shows the subject's ratio.
            cost = checked_cost(instance, answer.coloring)
            coloring = NamedColoring(instance, answer.coloring)
            certificate = Result(
                cost, known.certified, subject.name, 0, coloring, proof=known.proof
            )
        return known

    result = try_on(subject, instance, oracle)
    if orders and known is not None:
        result = _worst_order(subject, instance, known, result, orders)
    return structs.replace(result, guides=()), certificate


def _worst_order(
    subject: Subject, instance: Instance, known: Reference, worst: TrialResult, orders: int
) -> TrialResult:
    """All orders if there are that few. Otherwise each is a move from the worst so far."""
    jobs, rng = len(instance.jobs), Random(subject.seed)

    def moves() -> Iterator[tuple[int, ...]]:
        while True:
            order, move = worst.order or range(jobs), reordered(jobs, rng, worst.guides)
            yield tuple(order[place] for place in move)

    def badness(result: TrialResult) -> tuple[bool, bool, float]:
        return bool(result.fault), result.undecided, float(result.cost or math.inf)

    few = math.factorial(min(jobs, 20)) <= orders + 1
    for order in islice(permutations(range(jobs)), 1, None) if few else islice(moves(), orders):
        result = try_on(subject, in_order(instance, order), partial(_reordered, known, order))
        if badness(result) >= badness(worst):
            worst = structs.replace(result, order=order)
        if result.cost is None and result.verdict != "passed":
            break
    return worst


def _reordered(known: Reference, order: Sequence[int], _: Answer) -> Reference:
    return replace(known, coloring=known.coloring and known.coloring.select(order))


def _note(report: Report, finding: Finding) -> None:
    def is_smaller(other: Finding | None) -> bool:
        return other is None or len(finding.instance.jobs) < len(other.instance.jobs)

    result = finding.outcome
    report.add(finding.source, result)
    if result.ratio and (report.worst is None or result.ratio > (report.worst.outcome.ratio or 0)):
        report.worst = finding
    if result.fault and is_smaller(report.counterexample):
        report.counterexample = finding
    if result.undecided and is_smaller(report.open_case):
        report.open_case = finding
