"""Choosing and building the CP-SAT model for a task, around its best coloring."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.cpsat.intervals import IntervalEncoding
from sumcolor.encodings.cpsat.objective import Objective, Stage
from sumcolor.encodings.dominance import Rules, neighbor_lists, permutable
from sumcolor.encodings.horizons import horizons_within, usable_colors
from sumcolor.encodings.queues import Queues
from sumcolor.encodings.size import (
    LARGEST_SUM,
    largest_objective,
    require_room,
    time_indexed_entries,
)
from sumcolor.encodings.twins import MergedTwins
from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.normal_form import normalized
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.problem import Problem

T = TypeVar("T")

# Non-preemptive jobs get the time-indexed model, whose LP is far tighter, within these limits.
_LONGEST_MEAN_DEMAND = 12
_MOST_BLOCK_ENTRIES = 300_000
_HEAVIEST_WEIGHT = 2**16
# The work of building a variable or a constraint.
_WORK_PER_PART = 1e-5


@dataclass(frozen=True)
class Model:
    """An encoding whose hint costs `hinted_cost`."""

    encoding: Encoding
    objective: Objective
    merged: MergedTwins
    hinted_cost: int

    def decode(self, solution: Sequence[int]) -> Coloring:
        return self.merged.split(self.encoding.decode(solution))


class Models:
    """What all models of one task share. Each keeps every normal coloring that is good enough.

    `stages` are the stages of the objective that are solved.
    """

    def __init__(self, task: Task) -> None:
        problem, self._task = task.problem, task
        self._cliques = covering_cliques(problem, task.budget)
        task.budget.check()
        last = horizons_within(problem, task.incumbent.known_cost)
        if permutable(problem):
            require_room("cpsat", time_indexed_entries(problem, self._cliques, last))
        self._queues = Queues(problem, self._cliques, task.budget.check)
        task.incumbent.offer_bound(self._queues.bound, "clique partition")
        task.incumbent.offer_bound(problem.cost(problem.earliest), "basic bound")
        pinned: list[int] = self._by_rule("pinned-clique", [], self._cliques)
        twins: list[list[int]] = self._by_rule("twin-order", [], pinned)
        self._rules = Rules(neighbor_lists(problem), twins, pinned)
        self.stages: list[Stage] = []
        # Every stage must be about the same terms, so then no twins are merged.
        self._one_stage = largest_objective(problem, last, by_color=True) < LARGEST_SUM // 4

    def encode(self, merge_twins: bool) -> Model:
        """A model hinted with the task's best coloring."""
        task, problem, poll = self._task, self._task.problem, self._task.budget.check
        merged = MergedTwins(problem, self._rules, merge=False)
        if merge_twins and self._one_stage:
            merged = self._by_rule("twin-merge", merged, self._rules)
        start = normalized(problem, self._rules, task.incumbent.known_coloring, poll)
        task.incumbent.offer(start, "cpsat")
        cost = problem.cost(start)
        last = horizons_within(problem, cost)
        last = self._by_rule("queue-horizons", last, self._queues, last, cost)
        last = self._by_rule("normal-horizons", last, self._rules, last, poll)
        encoding: Encoding
        if self._suits_slots(last):
            cliques = merged.cliques(self._cliques)
            encoding = gate.call("slot-model", merged.problem, cliques, merged.horizons(last), poll)
        elif permutable(problem) and not problem.unit_demands:
            raise NotApplicableError("cpsat does not apply: preemption needs the slot-model")
        else:
            merged = MergedTwins(problem, self._rules, merge=False)
            encoding = self._intervals(last, start)
        for chain in merged.chains:
            for earlier, later in pairwise(chain):
                encoding.add_order(earlier, later)
        objective = Objective(encoding, self.stages, cost)
        encoding.hint(merged.merge(start))
        proto = encoding.model.proto
        task.budget.spend(_WORK_PER_PART * (len(proto.variables) + len(proto.constraints)))
        return Model(encoding, objective, merged, cost)

    def _intervals(self, last: Ints, start: Coloring) -> IntervalEncoding:
        if not gate.admits("interval-model", self._task):
            raise NotApplicableError("cpsat does not apply: these jobs need the interval-model")
        problem, poll = self._task.problem, self._task.budget.check
        encoding: IntervalEncoding = gate.call("interval-model", problem, self._cliques, last, poll)
        encoding.add_partition_cuts(self._queues)
        encoding.add_queue_cuts(self._queues, start)
        return encoding

    def _by_rule(self, name: str, without: T, *arguments: Any) -> T:
        """What a dominance rule gives, or `without` if it is off or was not taught a feature."""
        if not gate.admits(name, self._task):
            return without
        value: T = gate.call(name, self._task.problem, *arguments)
        return value

    def _suits_slots(self, last: Ints) -> bool:
        problem = self._task.problem
        if not gate.admits("slot-model", self._task):
            return False
        if permutable(problem):
            return True
        sizes = usable_colors(problem, last).sizes.astype(float) * problem.demands
        return bool(
            problem.objective != "makespan"
            and problem.demands.mean() <= _LONGEST_MEAN_DEMAND
            and sizes.sum() + sizes[self._cliques.members].sum() <= _MOST_BLOCK_ENTRIES
            and problem.term_weights.max() <= _HEAVIEST_WEIGHT
        )


def queue_horizons(problem: Problem, queues: Queues, last: Ints, cost: int) -> Ints:
    return queues.horizons(last, cost)
