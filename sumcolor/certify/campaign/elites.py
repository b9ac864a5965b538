"""What a hunt remembers between rounds, and how it plans the next round's climbs from that.

It keeps the best case of each niche, as MAP-Elites does (Mouret and Clune, *Illuminating search
spaces by mapping elites*, 2015). Climbs start from the best few, so that one high but narrow
peak cannot draw them all.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from sumcolor.certify.campaign.climb import Climb, Foothold, Niche, Record

# A round has this many climbs. Long hunts have more, so that a large cluster seldom waits.
CLIMBS, TRIALS_PER_MORE_CLIMBS = 12, 1_500
# Climbs lengthen from the first to the second of these, so that a short hunt has several rounds.
SHORTEST, LONGEST = 2, 30
# The mean rank, among the niches, of the case that a climb starts from.
MEAN_RANK = 10
# The range of temperatures, in usual changes of the score.
COLDEST, HOTTEST = 0.05, 0.3
# Fresh draws are half of the first trials, and then give way as this number over the trials.
BROAD_TRIALS = 100
# From this trial on, every so-manieth climb walks symmetric graphs: on a plateau, and off it.
FIRST_WALK, WALKS_ON_PLATEAU, WALKS_OTHERWISE = 200, 2, 12
# Climbs are told of this many earlier trials and shapes. More would cost more than repeats do.
MOST_MARKS, MOST_SHAPES = 1_000, 20_000


class Elites:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.best: dict[Niche, Foothold] = {}
        self.marks: set[str] = set()
        self.visits = Counter[int]()
        self.usual_change = 0.0

    def note(self, record: Record) -> None:
        """Of equal cases the newer is kept, so that a niche drifts across a plateau."""
        self.marks.add(record.mark)
        if record.case is not None and (score := record.result.score) is not None:
            known = self.best.get(niche := record.niche)
            if known is None or score >= known.score:
                self.best[niche] = Foothold(score, record.case, record.result.guides)

    def learn(self, climbs: Sequence[Climb]) -> None:
        changes = [climb.usual_change for climb in climbs if climb.usual_change]
        self.usual_change = sum(changes) / len(changes) if changes else 0.0
        before = self.visits.copy()
        for walk in filter(None, (climb.walk for climb in climbs)):
            self.visits.update({shape: walk.visits[shape] - before[shape] for shape in walk.met})
        if len(self.visits) > MOST_SHAPES:
            self.visits.clear()

    def next_round(self, done: int) -> Iterator[Climb]:
        rng = Random(f"{self.seed} round {done}")
        # Sorted first, because the order of a dictionary may follow how the climbs were sliced.
        ranked = [self.best[niche] for niche in sorted(self.best)]
        rng.shuffle(ranked)
        ranked.sort(key=lambda foothold: -foothold.score)
        on_plateau = len({foothold.score for foothold in ranked[:MEAN_RANK]}) == 1
        length = min(max(done // (2 * CLIMBS), SHORTEST), LONGEST)
        for index in range(CLIMBS + done // TRIALS_PER_MORE_CLIMBS):
            first, rank = done + index * length, int(rng.expovariate(1 / MEAN_RANK))
            walks = done >= FIRST_WALK and not index % (
                WALKS_ON_PLATEAU if on_plateau else WALKS_OTHERWISE
            )
            fresh_share = min(0.5, BROAD_TRIALS / (done + 1))
            starts_afresh = not ranked or rng.random() < max(0.05, fresh_share / 2)
            yield Climb(
                range(first, first + length),
                Random(f"{self.seed} {first}"),
                None if starts_afresh else ranked[rank % len(ranked)],
                COLDEST * (HOTTEST / COLDEST) ** rng.random(),
                self.usual_change,
                fresh_share,
                self.marks.copy() if len(self.marks) <= MOST_MARKS else set(),
                visits=self.visits if walks else None,
            )
