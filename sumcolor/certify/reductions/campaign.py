"""A reduction tried on many sources, half of them yes and half no. A failure is shrunk."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle, islice
from random import Random
from typing import Any, NamedTuple

from sumcolor.batch.pool import Pool
from sumcolor.certify.campaign.own_code import ImproperError, RaisedError
from sumcolor.certify.campaign.shrinking import SHRINK_SECONDS, frozen_after
from sumcolor.certify.campaign.trial import CRASHED
from sumcolor.certify.reductions.check import ReductionCheck
from sumcolor.certify.reductions.choice import ReductionChoice
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.reductions.reduction import Reduction
from sumcolor.reductions.samples import SAMPLES
from sumcolor.reductions.sources import Question
from sumcolor.reductions.writing import as_document

# Of the trials, this share goes to the smallest sources, as far as there are any.
SMALLEST_SHARE = 0.4
# A random source is passed over if its target would be larger than this.
MOST_TARGET_JOBS = 3_000
# Draws for a source with the wanted answer, and for one that was not tried before.
MOST_DRAWS, REDRAWS = 500, 20
# After a user's function has hung this often, the campaign ends.
MOST_HANGS = 3
_HUNG = "it ran out of time"


class Tried(NamedTuple):
    """A source with its answer. It failed in the way `fault` names, or is open for `reason`."""

    source: Question[Any]
    answer: bool
    fault: str | None = None
    reason: str = ""

    @property
    def verdict(self) -> str:
        return "violation" if self.fault else "undecided" if self.reason else "passed"


@dataclass
class ReductionReport:
    """`counterexample` is `minimal` if no simpler source fails in the same way."""

    reduction: Reduction = field(repr=False)
    tried: list[Tried] = field(default_factory=list, repr=False)
    counterexample: Tried | None = None
    minimal: bool = False
    interrupted: bool = False

    @property
    def trials(self) -> int:
        return len(self.tried)

    @property
    def yes(self) -> int:
        return sum(each.answer for each in self.tried)

    @property
    def no(self) -> int:
        return self.trials - self.yes

    @property
    def violations(self) -> int:
        return sum(each.verdict == "violation" for each in self.tried)

    @property
    def undecided(self) -> int:
        return sum(each.verdict == "undecided" for each in self.tried)

    def smallest(self, verdict: str) -> Tried | None:
        found = (each for each in self.tried if each.verdict == verdict)
        return min(
            found, key=lambda e: (len(text := str(as_document(e.source))), text), default=None
        )

    def to_dict(self) -> dict[str, Any]:
        found, open_case = self.counterexample, self.smallest("undecided")
        counts = "trials", "yes", "no", "violations", "undecided"
        return {
            "reduction": self.reduction.name,
            **{name: getattr(self, name) for name in counts},
            "counterexample": found and as_document(found.source),
            "violation": found and {"kind": found.fault, "reason": found.reason},
            "undecided_source": open_case and as_document(open_case.source),
            "own_construction": self.reduction.ours,
            "interrupted": self.interrupted,
        }


def try_reduction(
    choice: ReductionChoice,
    trials: int,
    seed: int = 0,
    pool: Pool | None = None,
    on_verdict: Callable[[str], None] = lambda verdict: None,
) -> ReductionReport:
    """The sources depend only on the seed. On Ctrl-C, report what is known so far."""
    report, pool = ReductionReport(choice.row), pool or Pool()

    def results(tasks: Iterator[Tried]) -> Iterator[Tried]:
        for task, result in pool.results(work, tasks, frozen_after(choice.seconds)):
            yield result or task._replace(fault="crash", reason=CRASHED.reason)

    def unfinished() -> Iterator[Tried]:
        for task in islice(_sources(report.reduction, trials, Random(seed)), trials):
            hangs = sum(each.reason == _HUNG for each in report.tried)
            if hangs >= MOST_HANGS or any(each.fault == "crash" for each in report.tried):
                return
            yield task

    work = partial(_tried, choice, seed)
    try:
        for result in results(unfinished()):
            report.tried.append(result)
            on_verdict(result.verdict)
        report.counterexample, end = report.smallest("violation"), time.monotonic() + SHRINK_SECONDS
        while (found := report.counterexample) and not report.minimal and time.monotonic() < end:
            simpler = SAMPLES[report.reduction.source_type].simpler(found.source)
            # One at a time, so that the same one is taken on any number of workers.
            again = (each for source in simpler for each in results(iter([_answered(source)])))
            same = next((each for each in again if each.fault == found.fault), None)
            report.counterexample, report.minimal = same or found, same is None
    except KeyboardInterrupt:
        report.interrupted = True
        report.counterexample = report.counterexample or report.smallest("violation")
    return report


def _sources(reduction: Reduction, trials: int, rng: Random) -> Iterator[Tried]:
    """A yes and a no in turn. The random ones lie on either side of where the answer turns."""
    samples, seen = SAMPLES[reduction.source_type], set[str]()

    def smallest_with(wanted: bool) -> Iterator[Tried]:
        return (each for each in map(_answered, samples.smallest()) if each.answer == wanted)

    def drawn(wanted: bool) -> Tried:
        for attempt in range(MOST_DRAWS):
            last = None
            for source in samples.tightening(rng):
                if reduction.size and reduction.size(source) > MOST_TARGET_JOBS:
                    break
                if (each := _answered(source)).answer == wanted:
                    last = each
                if not each.answer:
                    break
            if last and (attempt >= REDRAWS or str(last.source) not in seen):
                return last
        return next(smallest_with(wanted))

    smallest = {wanted: smallest_with(wanted) for wanted in (True, False)}
    for number, wanted in enumerate(cycle((True, False))):
        small = next(smallest[wanted], None) if number < SMALLEST_SHARE * trials else None
        yield (chosen := small or drawn(wanted))
        seen.add(str(chosen.source))


def _answered(source: Question[Any]) -> Tried:
    return Tried(source, source.solve(Budget()) is not None)


def _tried(choice: ReductionChoice, seed: int, task: Tried) -> Tried:
    row = choice.row
    try:
        found = ReductionCheck(row, task.source, row.build(task.source))
    except RaisedError as error:
        return task._replace(fault="exception", reason=f"it raised {error}")
    except ImproperError as error:
        return task._replace(fault="improper", reason=f"it {error}")
    except OutOfTimeError:
        return task._replace(reason=_HUNG)
    found.check_all(Budget(choice.seconds), seed)
    if found.faults:
        differ = found.target_answer is (not task.answer)
        return task._replace(fault="answer" if differ else "check", reason="; ".join(found.faults))
    return task if found.agree else task._replace(reason="the target was not decided in time")
