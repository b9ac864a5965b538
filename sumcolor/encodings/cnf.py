"""Any problem as clauses, with a cost that is a weighted count of true literals.

A job is a row of *blocks*: one per color if it is preemptive, else one as long as its demand.
Each block's start is written in unary, so every objective is a sum over those literals.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from sumcolor.encodings.formula import Formula
from sumcolor.encodings.horizons import block_lengths, block_starts, usable_colors
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem

TRUE = 1


@dataclass(frozen=True)
class Block:
    """Consecutive colors of one job. `later[k]` says that they start after `starts[k]`."""

    length: int
    starts: list[int]
    later: list[int]

    def starts_after(self, color: int) -> int:
        index = bisect_right(self.starts, color) - 1
        if index < 0:
            return TRUE
        return self.later[index] if index < len(self.later) else -TRUE

    def ends_after(self, color: int) -> int:
        return self.starts_after(color - self.length + 1)

    def start_in(self, model: Sequence[int]) -> int:
        return self.starts[sum(model[variable - 1] > 0 for variable in self.later)]


def variable_estimate(problem: Problem, last: Ints) -> int:
    """About how many variables the jobs need, without building anything."""
    rows = zip(problem.demands.tolist(), usable_colors(problem, last).sizes.tolist(), strict=True)
    return sum(n + max(n - demand, 0) * (demand if problem.preemptive else 1) for demand, n in rows)


class CnfEncoding:
    """Fills an empty `formula` with the colorings that have no color of job `j` above `last[j]`.

    `cliques` must cover every conflict. The cost is `base_cost` plus the weights of the true
    literals in `penalties`. `uses[j][c]` is true if job `j` has color `c`; it exists for the
    colors that the job may have, or for those in `listed`, which must include them.
    """

    def __init__(
        self,
        problem: Problem,
        cliques: Ragged,
        last: Ints,
        formula: Formula,
        listed: Coloring | None = None,
    ) -> None:
        self.formula, self.base_cost = formula, 0
        self.penalties: dict[int, int] = {}
        formula.add(formula.new_variables(TRUE))
        self.uses = [
            self._variable_for_each(ColorSet.from_intervals(runs))
            for runs in (usable_colors(problem, last) if listed is None else listed)
        ]
        lengths, demands = block_lengths(problem).tolist(), problem.demands.tolist()
        self.blocks = [
            self._add_job(job, list(ColorSet.from_intervals(runs)), demands[job], lengths[job])
            for job, runs in enumerate(block_starts(problem, last))
        ]
        if not all(self.blocks):
            formula.add([-TRUE])  # a window is too short for its job
            return
        for jobs, capacity in Machines.of(problem, cliques):
            self._add_capacity(jobs, capacity)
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

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.formula.add([literal for literal in literals if literal != -TRUE] or [-TRUE])

    def _add_job(self, job: int, starts: list[int], demand: int, length: int) -> list[Block]:
        count = demand // length
        if (slack := len(starts) - count) < 0:
            return []
        blocks = [
            Block(length, starts[index : index + slack + 1], self.formula.new_variables(slack))
            for index in range(count)
        ]
        for block in blocks:
            for earlier, later in pairwise(block.later):
                self.add(-later, earlier)
            for color in ColorSet.from_intervals((c, c + length - 1) for c in block.starts):
                self.add(
                    block.starts_after(color), -block.ends_after(color - 1), self.uses[job][color]
                )
        for block, following in pairwise(blocks):
            for late, also_late in zip(block.later, following.later, strict=True):
                self.add(-late, also_late)
        return blocks

    def _add_capacity(self, jobs: list[int], capacity: int) -> None:
        users = defaultdict(list)
        for job in jobs:
            for color, variable in self.uses[job].items():
                users[color].append(variable)
        for color in sorted(users):
            self.formula.at_most(users[color], capacity)

    def _charge_colors(self, job: int, weight: int) -> None:
        for block in self.blocks[job]:
            length = block.length
            self.base_cost += weight * (length * block.starts[0] + length * (length - 1) // 2)
            self._penalize(block.later, block.starts, weight * length)

    def _charge_finish(self, jobs: list[int], weight: int) -> None:
        final = [self.blocks[job][-1] for job in jobs]
        earliest = max(block.starts[0] + block.length - 1 for block in final)
        self.base_cost += weight * earliest
        if len(final) == 1:
            self._penalize(final[0].later, final[0].starts, weight)
            return
        ends = [[start + block.length - 1 for start in block.starts] for block in final]
        later_ends = ColorSet(end for own in ends for end in own if end > earliest)
        reaches = self._variable_for_each(later_ends)
        self._penalize(list(reaches.values()), [earliest, *reaches], weight)
        for earlier, later in pairwise(reaches.values()):
            self.add(-later, earlier)
        for block, own in zip(final, ends, strict=True):
            for end in filter(reaches.__contains__, own):
                self.add(-block.ends_after(end - 1), reaches[end])

    def _penalize(self, literals: list[int], colors: list[int], weight: int) -> None:
        """Literal k stands for the step from `colors[k]` to the next."""
        for literal, (color, following) in zip(literals, pairwise(colors), strict=True):
            self.penalties[literal] = self.penalties.get(literal, 0) + weight * (following - color)

    def _variable_for_each(self, colors: ColorSet) -> dict[int, int]:
        return dict(zip(colors, self.formula.new_variables(len(colors)), strict=True))
