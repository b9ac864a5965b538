"""A walk among a family's symmetric graphs, for a plateau on which no score shows the way.

Extremal graphs tend to have few kinds of vertices, and such graphs are few enough to visit.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from random import Random

from sumcolor.certify.campaign.case import Case
from sumcolor.certify.campaign.moves import graph
from sumcolor.certify.campaign.moves.sketch import Sketch
from sumcolor.certify.campaign.space import Space

# A walk starts from this many jobs, and keeps to a number of kinds from this range.
FIRST_JOBS = 4
KINDS = (3, 6)
# After this many steps with no new graph, the trial goes to an ordinary move.
PATIENCE = 12


@dataclass
class SymmetricWalk:
    """`visits` counts how often each shape was met. The walk leans toward the rarer ones."""

    start: Case
    here: Sketch
    most_kinds: int
    visits: Counter[int]
    met: set[int] = field(default_factory=set)

    @classmethod
    def begun(cls, space: Space, rng: Random, visits: Counter[int]) -> SymmetricWalk | None:
        start = space.draw(rng, min(FIRST_JOBS, space.max_jobs))
        if not space.has_graph_moves(start):
            return None
        return cls(start, start.sketch, rng.randint(*KINDS), visits.copy())

    def next_new(self, space: Space, rng: Random) -> Case | None:
        steps = 0
        for _ in range(5 * PATIENCE):
            new = graph.changed(self.here, rng, evenly=True).trimmed()
            if new is self.here or not space.holds(self.start, new):
                continue
            if len(set(new.kinds)) <= self.most_kinds:
                self.visits[shape := new.shape] += 1
                self.met.add(shape)
                if rng.random() * self.visits[shape] < max(1, self.visits[self.here.shape]):
                    self.here = new
                if self.visits[shape] == 1:
                    jobs = rng.sample(range(new.job_count), new.job_count)
                    return space.on_graph(self.start, new.with_jobs(jobs))
            if (steps := steps + 1) == PATIENCE:
                break
        return None
