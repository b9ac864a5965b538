"""A conjecture on given instances, which may be millions of graphs from a stream."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from msgspec import Struct, field

from sumcolor.batch.journal import Journal
from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.case import Case
from sumcolor.certify.campaign.moves.parts import smaller_parts
from sumcolor.certify.campaign.report import Finding
from sumcolor.certify.campaign.shrinking import frozen_after, shrunk
from sumcolor.certify.campaign.trial import CRASHED, OUT_OF_TIME, TrialResult
from sumcolor.certify.conjecture.chunks import Chunk
from sumcolor.certify.conjecture.claim import Conjecture, result_for
from sumcolor.certify.conjecture.invariants import Invariants, of_plain_graph
from sumcolor.certify.conjecture.report import ConjectureReport
from sumcolor.formats.choices import Choices
from sumcolor.model.scalars import Number, simplified

# Small graphs in a chunk: about a tenth of a second, for an expression and for a function.
QUICK_CHUNK, SLOW_CHUNK = 1_000, 50
# After a user's function has hung this often in one chunk, the run ends.
MOST_HANGS = 3


class _Example(Struct, order=True):
    """The smallest comes first: by jobs, by edges, and by its place in the chunk."""

    size: tuple[int, int]
    at: int
    result: TrialResult


class _Tally(Struct, omit_defaults=True):
    """The results of a chunk: a line of the journal. One that ends early is not `whole`."""

    instances: int = 0
    violations: int = 0
    doubts: dict[str, int] = field(default_factory=dict)
    totals: dict[str, Fraction] = field(default_factory=dict)
    smallest: dict[str, _Example] = field(default_factory=dict)
    whole: bool = True


def chunk_size(conjecture: Conjecture, choices: Choices) -> int:
    is_plain = choices.color != "edges" and choices.objective != "makespan"
    return QUICK_CHUNK if conjecture.expression and is_plain else SLOW_CHUNK


def try_given(
    conjecture: Conjecture,
    chunks: Iterable[Chunk],
    *,
    pool: Pool | None = None,
    journal: Path | None = None,
    fail_fast: bool = False,
    variant: Choices | None = None,
    on_progress: Callable[[str, int, str], None] = lambda verdict, count, remark: None,
) -> ConjectureReport:
    """Try every instance, and shrink the smallest violation. On Ctrl-C, report those so far."""
    pool, report, variant = pool or Pool(), ConjectureReport(conjecture.name), variant or Choices()
    chosen = {"color": variant.color, "objective": variant.objective}
    log = Journal(journal, conjecture.description() | chosen, _Tally)
    smallest: dict[str, tuple[tuple[tuple[int, int], int], Chunk, _Example]] = {}
    work, limit, ended = partial(_tally, conjecture), frozen_after(conjecture.seconds), False

    def take(number: int, chunk: Chunk, tally: _Tally) -> None:
        nonlocal ended
        _add(report, tally)
        for verdict, example in tally.smallest.items():
            if verdict not in smallest or (example.size, number) < smallest[verdict][0]:
                smallest[verdict] = (example.size, number), chunk, example
        ended |= not tally.whole or (fail_fast and tally.violations > 0)
        counts = {"violation": tally.violations, "undecided": sum(tally.doubts.values())}
        for verdict, count in (counts | {"passed": tally.instances - sum(counts.values())}).items():
            if count:
                on_progress(verdict, count, "")

    def unfinished() -> Iterator[tuple[int, Chunk]]:
        for number, chunk in enumerate(chunks):
            if ended:
                return
            if (earlier := log.earlier.get(chunk.key) if log.earlier else None) is None:
                yield number, chunk
            else:
                report.resumed += earlier.instances
                take(number, chunk, earlier)

    try:
        died = []
        for (number, chunk), tally in pool.results(work, unfinished()):
            if tally is None:
                died.append((number, chunk))
                ended = True
                continue
            if tally.whole:
                log.append(chunk.key, tally)
            take(number, chunk, tally)
        # One at a time, the instance that kills a worker shows itself.
        for number, part in ((number, part) for number, chunk in died for part in chunk.parts()):
            [(_, tally)] = pool.results(work, [(number, part)], limit)
            take(number, part, tally or _Tally(1, 1, smallest={"violation": _crash(part)}))
            if tally is None:
                break
    except KeyboardInterrupt:
        report.interrupted = True
    found = {
        verdict: Finding(chunk.source_of(example.at), chunk.instance(example.at), example.result)
        for verdict, (_, chunk, example) in smallest.items()
    }
    report.open_case = found.get("undecided")
    report.given = report.counterexample = found.get("violation")
    if report.given is not None and not report.interrupted:
        _shrink(conjecture, report, report.given, pool)
    return report


def _tally(conjecture: Conjecture, task: tuple[int, Chunk]) -> _Tally:
    chunk, expression, tally = task[1], conjecture.expression, _Tally()
    doubts, totals = Counter[str](), dict[str, Number]()
    for at in range(len(chunk.items)):
        conflicts = chunk.conflicts(at) if expression else None
        if expression and conflicts and (values := of_plain_graph(conflicts, expression.names)):
            result, size = result_for(expression, values), (int(values["n"]), int(values["m"]))
        else:
            instance = chunk.instance(at)
            result, values = conjecture.judged(Invariants(instance, conjecture.seconds))
            size = len(instance.jobs), len(instance.problem.edges)
        tally.instances += 1
        tally.violations += result.fault is not None
        if result.undecided:
            doubts[result.reason] += 1
        elif expression:
            for name in expression.names:
                totals[name] = totals.get(name, 0) + values[name]
        if (verdict := result.verdict) != "passed":
            example = _Example(size, at, result)
            tally.smallest[verdict] = min(tally.smallest.get(verdict, example), example)
        if doubts[OUT_OF_TIME.reason] >= MOST_HANGS:
            tally.whole = False
            break
    tally.doubts, tally.totals = dict(doubts), {n: Fraction(total) for n, total in totals.items()}
    return tally


def _crash(part: Chunk) -> _Example:
    instance = part.instance(0)
    return _Example((len(instance.jobs), len(instance.problem.edges)), 0, CRASHED)


def _add(report: ConjectureReport, tally: _Tally) -> None:
    report.instances += tally.instances
    report.violations += tally.violations
    report.doubts.update(tally.doubts)
    for name, total in tally.totals.items():
        report.totals[name] = simplified(total + report.totals.get(name, 0))


def _shrink(conjecture: Conjecture, report: ConjectureReport, given: Finding, pool: Pool) -> None:
    report.shrunk_from = len(given.instance.jobs)
    start = Case(given.source, given.instance.problem, named=given.instance)
    try:
        for step in shrunk(conjecture, start, given.outcome, smaller_parts, pool):
            if step is None:
                report.minimal = True
            else:
                report.counterexample = replace(given, instance=step[0].instance, outcome=step[1])
    except KeyboardInterrupt:
        report.interrupted = True
