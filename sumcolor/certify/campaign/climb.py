"""A climb: a short run of trials in one worker, each a move from the case accepted last.

It accepts as annealing does, at a temperature that follows the usual change in the score. Its
trials depend only on how it starts, so it may stop and go on anywhere, or replay a journal.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from sumcolor.certify.campaign.case import Case, Ground
from sumcolor.certify.campaign.moves.order import Guides
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.symmetric import SymmetricWalk
from sumcolor.certify.campaign.trial import TrialResult

# A climb reports this often, so that progress shows and a stop loses little.
SLICE_SECONDS = 0.25
# Moves that leave the family or repeat a trial, before a fresh draw takes their place.
MOVE_ATTEMPTS, DRAW_ATTEMPTS = 30, 5
# The weight of the newest change of the score in its running mean.
_NEWEST = 0.03

# The family, the jobs, and of the optimum the number of last colors and the sum of their ranks.
Niche = tuple[str, int, int, int]


class Foothold(NamedTuple):
    score: float
    case: Case
    guides: Guides


class Record(NamedTuple):
    """A finished trial. Its `case` is kept only where the hunt may need it."""

    number: int
    mark: str
    family: str
    result: TrialResult
    case: Case | None
    resumed: bool = False

    @property
    def niche(self) -> Niche:
        ranks = self.result.guides[0] if self.result.guides else (0,)
        return self.family, len(ranks), max(ranks), sum(ranks)


@dataclass(eq=False)
class Climb:
    """`numbers` are its trials to come, and `earlier` what a journal has on them.

    `heat` times `usual_change` is the temperature. With `visits`, it walks symmetric graphs.
    A `careful` climb has lost a worker, and reports each trial alone.
    """

    numbers: range
    rng: Random
    here: Foothold | None
    heat: float
    usual_change: float
    fresh_share: float
    seen: set[str]
    earlier: dict[int, tuple[str, TrialResult]] = field(default_factory=dict)
    visits: Counter[int] | None = None
    walk: SymmetricWalk | None = None
    careful: bool = False

    def advance(self, ground: Ground, deadline: float) -> list[Record]:
        """Run a slice of the trials. `deadline` is by the wall clock, which workers share."""
        records: list[Record] = []
        pause = time.monotonic() + SLICE_SECONDS
        while self.numbers and (left := deadline - time.time()) > 0:
            number, case = self.numbers[0], self.next_case(ground)
            self.numbers = self.numbers[1:]
            if number in self.earlier:
                record = _replayed(ground, number, case, *self.earlier[number])
            else:
                result = ground.subject.tried(case.instance, min(ground.subject.seconds, left))
                record = Record(number, case.mark, case.family, result, case)
            records.append(record)
            self._consider(record)
            if self.careful or time.monotonic() > pause:
                break
        if not self.numbers:
            self.here, self.seen, self.earlier = None, set(), {}
        return _lightened(records)

    def next_case(self, ground: Ground) -> Case:
        case = self._moved(ground)
        for _ in range(DRAW_ATTEMPTS if case is None else 0):
            if (case := ground.draw(self.rng)).mark not in self.seen:
                break
        assert case is not None
        self.seen.add(case.mark)
        return case

    def _moved(self, ground: Ground) -> Case | None:
        if isinstance(ground, Space):
            if self.visits is not None:
                self.walk, self.visits = SymmetricWalk.begun(ground, self.rng, self.visits), None
            if self.walk is not None and (case := self.walk.next_new(ground, self.rng)):
                return case
        if self.here is not None and self.rng.random() >= self.fresh_share:
            for _ in range(MOVE_ATTEMPTS):
                case = ground.near(self.here.case, self.rng, self.here.guides)
                if case is not None and case.mark not in self.seen:
                    return case
        return None

    def _consider(self, record: Record) -> None:
        if (score := record.result.score) is None or record.case is None:
            return
        change = 0.0 if self.here is None else score - self.here.score
        if change:
            usual = self.usual_change or abs(change)
            self.usual_change = usual + _NEWEST * (abs(change) - usual)
        if change >= 0 or self.rng.random() < math.exp(change / (self.heat * self.usual_change)):
            self.here = Foothold(score, record.case, record.result.guides)


def _replayed(ground: Ground, number: int, case: Case, mark: str, result: TrialResult) -> Record:
    """Release 0.1.0 chose other cases. Its results still count, and its draws can be redone."""
    found = case if case.mark == mark else None
    for skipped in (0, 1) if found is None else ():
        rng = Random(f"{ground.subject.seed} {number}")
        for _ in range(skipped):
            rng.random()
        if (drawn := ground.draw(rng)).mark == mark:
            found = drawn
    return Record(number, mark, (found or case).family, result, found, resumed=True)


def _lightened(records: list[Record]) -> list[Record]:
    """Keep the cases that failed or stayed open, and the last of the best in each niche."""
    best: dict[Niche, tuple[float, int]] = {}
    for record in records:
        if (score := record.result.score) is not None:
            niche = record.niche
            best[niche] = max(best.get(niche, (-math.inf, 0)), (score, record.number))
    kept = {number for _, number in best.values()}
    for verdict in ("violation", "undecided"):
        sized = [(r.case.size, r.number) for r in records if r.case and r.result.verdict == verdict]
        kept.update(number for _, number in sorted(sized)[:1])
    return [
        r._replace(case=r.case.bare() if r.case and r.number in kept else None) for r in records
    ]
