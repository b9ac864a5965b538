"""Choosing and building the CP-SAT model for a run, around its best coloring."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.cpsat.intervals import IntervalEncoding
from sumcolor.encodings.cpsat.slots import SlotEncoding
from sumcolor.encodings.dominance import Rules, normal_horizons, permutable
from sumcolor.encodings.horizons import horizons_within
from sumcolor.encodings.queues import Queues
from sumcolor.encodings.size import require_room, time_indexed_entries
from sumcolor.encodings.twins import MergedTwins
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.normal_form import normalized
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring

# Non-preemptive jobs get the time-indexed model, whose LP is far tighter, within these limits.
_LONGEST_MEAN_DEMAND = 12
_MOST_BLOCK_ENTRIES = 300_000
_HEAVIEST_WEIGHT = 2**16


@dataclass(frozen=True)
class Model:
    """An encoding whose hint costs `hinted_cost`."""

    encoding: Encoding
    merged: MergedTwins
    hinted_cost: int

    def decode(self, solution: Sequence[int]) -> Coloring:
        return self.merged.split(self.encoding.decode(solution))


class Models:
    """What all models of one run share. Each keeps every normal coloring that is good enough."""

    def __init__(self, task: Task) -> None:
        problem, self._task = task.problem, task
        self._cliques = covering_cliques(problem, task.budget)
        task.budget.check()
        if permutable(problem):
            last = horizons_within(problem, task.incumbent.known_cost)
            require_room("cpsat", time_indexed_entries(problem, self._cliques, last))
        self._queues = Queues(problem, self._cliques, task.budget.check)
        task.incumbent.offer_bound(self._queues.bound, "clique partition")
        self._rules = Rules.of(problem, self._cliques)

    def encode(self, merge_twins: bool) -> Model:
        """A model hinted with the run's best coloring."""
        task, poll = self._task, self._task.budget.check
        merged = MergedTwins(task.problem, self._rules, merge_twins)
        start = normalized(task.problem, self._rules, task.incumbent.known_coloring, poll)
        task.incumbent.offer(start, "cpsat")
        cost = task.problem.cost(start)
        last = self._queues.horizons(horizons_within(task.problem, cost), cost)
        last = normal_horizons(task.problem, self._rules, last, poll)
        encoding: Encoding
        if self._suits_slots(last):
            cliques = merged.cliques(self._cliques)
            encoding = SlotEncoding(merged.problem, cliques, merged.horizons(last), poll)
        else:
            encoding = IntervalEncoding(task.problem, self._cliques, last, poll)
            encoding.add_partition_cuts(self._queues)
            encoding.add_queue_cuts(self._queues, start)
        for chain in merged.chains:
            for earlier, later in pairwise(chain):
                encoding.add_order(earlier, later)
        encoding.hint(merged.merge(start))
        return Model(encoding, merged, cost)

    def _suits_slots(self, last: Ints) -> bool:
        problem = self._task.problem
        if permutable(problem):
            return True
        sizes = last.astype(float) * problem.demands
        return bool(
            problem.objective != "makespan"
            and problem.demands.mean() <= _LONGEST_MEAN_DEMAND
            and sizes.sum() + sizes[self._cliques.members].sum() <= _MOST_BLOCK_ENTRIES
            and problem.term_weights.max() <= _HEAVIEST_WEIGHT
        )
