"""A conjecture on given instances, which may be millions of graphs from a stream."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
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
from sumcolor.certify.conjecture.chunks import Chunk, keeps_graphs_plain
from sumcolor.certify.conjecture.claim import Conjecture, result_for
from sumcolor.certify.conjecture.invariants import Invariants, of_plain_graph
from sumcolor.certify.conjecture.report import ConjectureReport
from sumcolor.formats.choices import Choices
from sumcolor.model.scalars import Number, simplified

# Small graphs in a chunk: about a tenth of a second, for an expression and for a function.
QUICK_CHUNK, SLOW_CHUNK = 1_000, 50
# After a user's function has hung this often in one chunk, the run ends.
MOST_HANGS = 3

# A chunk, after its place among all.
_Task = tuple[int, Chunk]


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
    return QUICK_CHUNK if conjecture.expression and keeps_graphs_plain(choices) else SLOW_CHUNK


def try_given(
    conjecture: Conjecture,
    chunks: Iterable[Chunk],
    variant: Choices,
    *,
    pool: Pool | None = None,
    journal: Path | None = None,
    fail_fast: bool = False,
    on_progress: Callable[[str, int, str], None] = lambda verdict, count, remark: None,
) -> ConjectureReport:
    """Try every instance, and shrink the smallest violation. On Ctrl-C, report those so far."""
    chosen = {"reading": {name: str(value) for name, value in vars(variant).items() if value}}
    log = Journal(journal, conjecture.description() | chosen, _Tally)
    run = _Run(conjecture, pool or Pool(), log, fail_fast, on_progress)
    try:
        waiting = enumerate(chunks)
        while run.until_a_death(waiting):
            pass
        run.shrink()
    except KeyboardInterrupt:
        run.report.interrupted = True
    return run.report


@dataclass
class _Run:
    conjecture: Conjecture
    pool: Pool
    journal: Journal[_Tally]
    fail_fast: bool
    on_progress: Callable[[str, int, str], None]

    def __post_init__(self) -> None:
        self.report, self.ended = ConjectureReport(self.conjecture.name), False
        self.ranks: dict[str, tuple[tuple[int, int], int]] = {}

    def until_a_death(self, waiting: Iterator[_Task]) -> bool:
        """Says whether to go on. A chunk that kills workers is tried an instance at a time."""
        work, seconds = partial(_tally, self.conjecture), self.conjecture.seconds
        died: list[_Task] = []
        limit = None if self.conjecture.expression else frozen_after(MOST_HANGS * seconds)
        for task, tally in self.pool.results(work, self._unfinished(waiting, died), limit):
            if tally is None:
                died.append(task)
                continue
            if tally.whole:
                self.journal.append(task[1].key, tally)
            self._take(*task, tally)
        for number, part in ((number, part) for number, chunk in died for part in chunk.parts()):
            if not self.ended:
                [(_, tally)] = self.pool.results(
                    work, [(number, part)], limit and frozen_after(seconds)
                )
                self._take(number, part, tally or _crashed(part))
        return bool(died) and not self.ended

    def shrink(self) -> None:
        report = self.report
        if (given := report.given) is None:
            return
        report.shrunk_from = len(given.instance.jobs)
        start = Case(given.source, given.instance.problem, named=given.instance)
        for step in shrunk(self.conjecture, start, given.outcome, smaller_parts, self.pool):
            report.minimal = step is None
            if step is not None:
                report.counterexample = Finding(given.source, step[0].instance, step[1])

    def _unfinished(self, waiting: Iterator[_Task], died: list[_Task]) -> Iterator[_Task]:
        earlier = self.journal.earlier
        while not (self.ended or died) and (task := next(waiting, None)):
            if earlier and (tally := earlier.get(task[1].key)):
                self.report.resumed += tally.instances
                self._take(*task, tally)
            else:
                yield task

    def _take(self, number: int, chunk: Chunk, tally: _Tally) -> None:
        report = self.report
        report.instances += tally.instances
        report.violations += tally.violations
        report.doubts.update(tally.doubts)
        for name, total in tally.totals.items():
            report.totals[name] = simplified(total + report.totals.get(name, 0))
        for verdict, example in tally.smallest.items():
            if verdict not in self.ranks or (example.size, number) < self.ranks[verdict]:
                self.ranks[verdict], at = (example.size, number), example.at
                found = Finding(chunk.source_of(at), chunk.instance(at), example.result)
                if verdict == "violation":
                    report.given = report.counterexample = found
                else:
                    report.open_case = found
        self.ended |= not tally.whole or (self.fail_fast and tally.violations > 0)
        counts = {"violation": tally.violations, "undecided": sum(tally.doubts.values())}
        for verdict, count in (counts | {"passed": tally.instances - sum(counts.values())}).items():
            if count:
                self.on_progress(verdict, count, "")


def _tally(conjecture: Conjecture, task: _Task) -> _Tally:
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


def _crashed(part: Chunk) -> _Tally:
    instance = part.instance(0)
    example = _Example((len(instance.jobs), len(instance.problem.edges)), 0, CRASHED)
    return _Tally(1, 1, smallest={"violation": example}, whole=False)
