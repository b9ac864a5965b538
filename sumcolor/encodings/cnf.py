"""Any problem as clauses, with a cost that is a weighted count of true literals.

A job is a row of *blocks*: one per color if it is preemptive, else one as long as its demand.
Each block's start is written in unary, so every objective is a sum over those literals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

TRUE = 1
_MOST_PAIRWISE = 6


@dataclass(frozen=True)
class Block:
    """Consecutive colors of one job. `later[k]` says that they start after `earliest + k`."""

    length: int
    earliest: int
    later: range

    def starts_after(self, color: int) -> int:
        index = color - self.earliest
        if index < 0:
            return TRUE
        return self.later[index] if index < len(self.later) else -TRUE

    def ends_after(self, color: int) -> int:
        return self.starts_after(color - self.length + 1)

    def start_in(self, model: Sequence[int]) -> int:
        return self.earliest + sum(model[variable - 1] > 0 for variable in self.later)


def variable_estimate(problem: Problem, last: Ints) -> int:
    """About how many variables the jobs need, without building anything."""
    rows = zip(problem.demands.tolist(), last.tolist(), strict=True)
    return sum(end + (end - demand) * (demand if problem.preemptive else 1) for demand, end in rows)


class Formula:
    """Passes each clause to `emit`, for colorings with no color of job `j` above `last[j]`.

    `cliques` must cover every conflict. The cost is `base_cost` plus the weights of the true
    literals in `penalties`. `uses[j][c - 1]` is true if job `j` has color `c`.
    """

    def __init__(
        self, problem: Problem, cliques: Ragged, last: Ints, emit: Callable[[list[int]], object]
    ) -> None:
        self.variable_count = TRUE
        self.base_cost = 0
        self.penalties: dict[int, int] = {}
        self._emit = emit
        emit([TRUE])
        self.uses = [self._new_variables(end) for end in last.tolist()]
        self.blocks = [
            self._add_job(uses, demand, problem.preemptive)
            for uses, demand in zip(self.uses, problem.demands.tolist(), strict=True)
        ]
        for clique in cliques:
            self._add_capacity(clique, 1)
        for bundle in problem.limited_bundles:
            self._add_capacity(problem.bundles[bundle].tolist(), int(problem.concurrency[bundle]))
        for jobs, weight in zip(problem.terms, problem.term_weights.tolist(), strict=True):
            if weight and problem.objective == "color-sum":
                self._charge_colors(jobs[0], weight)
            elif weight:
                self._charge_finish(jobs, weight)

    def decode(self, model: Sequence[int]) -> Coloring:
        """The coloring of a model, given as the literals of variables 1, 2, 3, … in order."""
        return Coloring.from_intervals(
            [(start := block.start_in(model), start + block.length - 1) for block in blocks]
            for blocks in self.blocks
        )

    def _add_job(self, uses: range, demand: int, preemptive: bool) -> list[Block]:
        slack = len(uses) - demand
        count, length = (demand, 1) if preemptive else (1, demand)
        blocks = [Block(length, index + 1, self._new_variables(slack)) for index in range(count)]
        for block in blocks:
            for earlier, later in pairwise(block.later):
                self._add(-later, earlier)
            for color in range(block.earliest, block.earliest + slack + length):
                self._add(block.starts_after(color), -block.ends_after(color - 1), uses[color - 1])
        for block, following in pairwise(blocks):
            for late, also_late in zip(block.later, following.later, strict=True):
                self._add(-late, also_late)
        return blocks

    def _add_capacity(self, jobs: list[int], capacity: int) -> None:
        from pysat.card import CardEnc, EncType

        rows = [self.uses[job] for job in jobs]
        for color in range(max(map(len, rows))):
            users = [row[color] for row in rows if color < len(row)]
            if len(users) <= capacity:
                return
            if len(users) <= _MOST_PAIRWISE:
                for too_many in combinations(users, capacity + 1):
                    self._emit([-user for user in too_many])
                continue
            counter = CardEnc.atmost(
                users, capacity, top_id=self.variable_count, encoding=EncType.seqcounter
            )
            self.variable_count = max(self.variable_count, counter.nv)
            for clause in counter.clauses:
                self._emit(clause)

    def _charge_colors(self, job: int, weight: int) -> None:
        for block in self.blocks[job]:
            length = block.length
            self.base_cost += weight * (length * block.earliest + length * (length - 1) // 2)
            self._penalize(block.later, weight * length)

    def _charge_finish(self, jobs: list[int], weight: int) -> None:
        final = [self.blocks[job][-1] for job in jobs]
        earliest = max(block.earliest + block.length - 1 for block in final)
        self.base_cost += weight * earliest
        if len(final) == 1:
            self._penalize(final[0].later, weight)
            return
        unfinished = self._new_variables(max(len(self.uses[job]) for job in jobs) - earliest)
        self._penalize(unfinished, weight)
        for earlier, later in pairwise(unfinished):
            self._add(-later, earlier)
        for job, block in zip(jobs, final, strict=True):
            for color in range(earliest, len(self.uses[job])):
                self._add(-block.ends_after(color), unfinished[color - earliest])

    def _penalize(self, literals: range, weight: int) -> None:
        for literal in literals:
            self.penalties[literal] = self.penalties.get(literal, 0) + weight

    def _new_variables(self, count: int) -> range:
        self.variable_count += count
        return range(self.variable_count - count + 1, self.variable_count + 1)

    def _add(self, *literals: int) -> None:
        if TRUE not in literals:
            self._emit([literal for literal in literals if literal != -TRUE])
