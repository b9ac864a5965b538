"""The time-indexed LP, and the exact bound that its rounded duals give.

A job is made of *pieces*: one interval, or, under the preemptive color sum, single colors.
x[job, slot] is how much of a piece ends in a slot, and f[term] is the term's finish time:

    minimize    Σ weight[term] × f[term]
    subject to  Σ x[job, ·] = the job's number of pieces
                f[term] ≥ Σ color[slot] × x[job, slot]                for each member
                f[term] ≥ floor[term]
                Σ x over the pieces that use a slot ≤ its capacity    for some machines and slots

Slot s is color s or, for unit demands, a block of colors that is charged as its first. A job's
*late* column stands for all slots after its others, and uses no machine. So the LP is a
relaxation whatever rows and columns it has, and can grow where it must. With unit demands it is
LP-MSCB of Darbouy and Friggstad, "Approximating minimum sum coloring with bundles" (2024).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sumcolor.engine.backends.lp import LinearProgram
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.model.arrays import Floats, Ints, Ragged, block_positions, ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Branch, UseBranch

# The branches of a proof that lead to a node, each with whether its second side is taken.
Path = Sequence[tuple[Branch | UseBranch, bool]]


@dataclass(frozen=True, eq=False)
class Solution:
    """`amounts` has an entry per column, `prices` per limit, `shares` per member of `waiting`."""

    value: float
    amounts: Floats
    prices: Floats
    shares: Floats


class TimeIndexedLp:
    """Column i ends a piece of `jobs[i]` in `slots[i]`; job j's late slot is `last[j]` + 1.

    Limit r is for `machines[r]` in `limit_slots[r]`, and `uses` pairs limits with columns.
    """

    def __init__(
        self,
        problem: Problem,
        first_colors: Ints | None = None,
        floors: Ints | None = None,
        glop_parameters: str = "",
    ) -> None:
        self.problem, self.first_colors = problem, first_colors
        terms, weights = problem.terms, problem.term_weights
        self.floors = np.minimum(terms.sizes, 1) if floors is None else floors
        self.spans = 0 * problem.demands + 1 if problem.preemptive else problem.demands
        self.pieces, self.last = problem.demands // self.spans, self.spans - 1
        # A term of one job adds to that job's weight; a larger one waits for each member.
        alone = np.flatnonzero(terms.sizes == 1)
        self.own_weights = np.zeros(problem.job_count, dtype=object)
        np.add.at(self.own_weights, terms.select(alone).members, weights[alone].astype(object))
        self.shared = ints(np.flatnonzero((terms.sizes > 1) & (weights > 0)))
        self.waiting = terms.select(self.shared)
        self._waits_of = Ragged.grouping(
            self.waiting.members, ints(np.arange(len(self.waiting.members))), problem.job_count
        )
        self._unit = 2.0 ** max(0, int(weights.max(initial=1)).bit_length() - 10)
        self._program = program = LinearProgram(glop_parameters)
        program.add_entries(
            program.add_rows(lows=np.zeros(len(self.waiting.members))),
            program.add_columns(weights[self.shared] / self._unit, self.floors[self.shared])[
                self.waiting.owners
            ],
        )
        self._job_rows = program.add_rows(self.pieces, self.pieces)
        self.jobs = self.slots = self.limit_slots = ints([])
        self.machines, self.uses = Machines.of_cliques(Ragged.of()), np.zeros((2, 0), np.int64)
        self._add_columns(ints(np.arange(problem.job_count)), self.spans)

    @property
    def late(self) -> Any:
        """Which columns are late ones."""
        return self.slots > self.last[self.jobs]

    def colors(self, slots: Ints) -> Ints:
        return slots if self.first_colors is None else self.first_colors[slots - 1]

    def room(self, machines: Machines, slots: Ints) -> Ints:
        return ints(machines.capacities * (self.colors(slots + 1) - self.colors(slots)))

    def units(self, jobs: Ints, slots: Ints) -> Ints:
        """What these columns cost per unit of weight."""
        if self.problem.objective != "color-sum":
            return self.colors(slots)
        spans = self.spans[jobs]
        return ints(spans * self.colors(slots) - spans * (spans - 1) // 2)

    def extend(self, last: Ints) -> None:
        """Give the jobs columns up to these slots. A late column becomes an ordinary one."""
        before, self.last = self.last, np.maximum(self.last, last)
        added = self.last - before
        self._add_columns(
            ints(np.repeat(np.arange(len(added)), added)), block_positions(before + 2, added)
        )
        self._connect(0, before)

    def limit(self, machines: Machines, slots: Ints) -> None:
        """Add a row for each of these machines, in the slot beside it."""
        first = len(self.machines)
        self._program.add_rows(highs=self.room(machines, slots))
        self.machines += machines
        self.limit_slots = np.append(self.limit_slots, slots)
        self._connect(first, 0 * self.last)

    def allowed(self, path: Path) -> Any:
        """The columns that the branches leave. No branch may fall among late slots."""
        lows, highs = np.zeros(len(self.last)), np.full(len(self.last), math.inf)
        for branch, is_second in path:
            if isinstance(branch, Branch) and is_second:
                lows[branch.job] = branch.color + 1
            elif isinstance(branch, Branch):
                highs[branch.job] = branch.color
        within = (lows[self.jobs] <= self.slots) & (self.slots <= highs[self.jobs])
        within &= ~self.decided(path, False)
        return within & self._on_time() if self.problem.constraints else within

    def decided(self, path: Path, is_used: bool) -> Any:
        """The single colors that the branches say are used, or else are not."""
        columns = np.zeros(len(self.jobs), dtype=bool)
        for branch, is_second in path:
            if isinstance(branch, UseBranch) and is_second == is_used:
                columns |= (self.jobs == branch.job) & (self.slots == branch.color)
        return columns

    def _on_time(self) -> Any:
        """The columns that the problem's own time windows allow. Slots must be single colors."""
        starts = self.problem.allowed.starts(self.spans)
        width = int(self.last.max()) + 3
        opened = np.zeros((len(self.last), width), dtype=np.int64)
        np.add.at(opened, (starts.owners, np.minimum(starts.lows, width - 1)), 1)
        np.add.at(opened, (starts.owners, np.minimum(starts.highs + 1, width - 1)), -1)
        fits = np.cumsum(opened, axis=1)[self.jobs, self.slots - self.spans[self.jobs] + 1] > 0
        return np.where(self.late, self.slots <= self.problem.deadlines[self.jobs], fits)

    def solve(
        self,
        budget: Budget,
        *,
        central: bool = False,
        path: Path = (),
        penalty: float = 0.0,
    ) -> Solution:
        """A late column outside its window costs `penalty`, and only keeps the LP feasible."""
        budget.check(10 * ARRAY_STEP * len(self.jobs) + 1e-4)
        program, first, late = self._program, len(self.shared), self.late
        allowed = self.allowed(path)
        costs = self.own_weights.astype(float)[self.jobs] * self.units(self.jobs, self.slots)
        program.costs[first:] = np.where(late & ~allowed, penalty, costs) / self._unit
        most = np.where(self.pieces[self.jobs] > 1, 1, math.inf) if central else 1
        program.highs[first:] = np.where(late, math.inf, np.where(allowed, most, 0))
        program.lows[first:] = self.decided(path, True)
        optimum = program.solve_centrally(budget) if central else program.solve(budget)
        duals, waits = optimum.duals * self._unit, len(self.waiting.members)
        weights = self.problem.term_weights[self.shared][self.waiting.owners]
        return Solution(
            optimum.value * self._unit,
            optimum.columns[first:],
            np.maximum(0, -duals[waits + len(self.last) :]),
            np.maximum(0, duals[:waits]) / weights,
        )

    def table(self, amounts: Floats) -> Floats:
        """`amounts` by job and slot, from slot 0."""
        table = np.zeros((len(self.last), int(self.last.max()) + 2))
        table[self.jobs[: len(amounts)], self.slots[: len(amounts)]] = amounts
        return table

    def _add_columns(self, jobs: Ints, slots: Ints) -> None:
        columns = self._program.add_columns(np.zeros(len(jobs)))
        self._program.add_entries(self._job_rows[jobs], columns)
        waits = self._waits_of.select(jobs)
        self._program.add_entries(
            waits.members, columns[waits.owners], -self.colors(slots)[waits.owners]
        )
        self.jobs, self.slots = np.append(self.jobs, jobs), np.append(self.slots, slots)

    def _connect(self, first_limit: int, known: Ints) -> None:
        """Enter the columns after each job's `known` slot into the limits from this one on."""
        members = self.machines.jobs
        start = members.offsets[first_limit]
        jobs, limits = members.members[start:], members.owners[start:]
        slots, spans = self.limit_slots[limits], self.spans[jobs]
        lows = np.maximum(np.maximum(slots, spans), known[jobs] + 1)
        counts = np.maximum(np.minimum(slots + spans - 1, self.last[jobs]) - lows + 1, 0)
        by_job = Ragged.grouping(self.jobs, ints(np.arange(len(self.jobs))), len(self.last))
        columns = by_job.members[block_positions(by_job.offsets[jobs] + lows - spans, counts)]
        uses = np.stack([np.repeat(limits, counts), columns])
        first_row = len(self.waiting.members) + len(self.last)
        self._program.add_entries(uses[0] + first_row, uses[1] + len(self.shared))
        self.uses = np.hstack([self.uses, uses])
