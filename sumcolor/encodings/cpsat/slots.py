"""The time-indexed model: for preemptive jobs, and for others while the colors are few."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.horizons import block_lengths
from sumcolor.model.coloring import Coloring, ColorSet

# Rows that sum a job's blocks up to each color are tighter, but quadratic in the colors.
_LONGEST_TAIL = 40
# A row over colors this far apart tightens nothing, and its sum might overflow.
_WIDEST_ROW = 2**24


class SlotEncoding(Encoding):
    """`begins[j][k]` says that a block of job `j` begins at color `colors[j][k]`."""

    by_color = True

    def add_variables(self) -> None:
        self.lengths: list[int] = block_lengths(self.problem).tolist()
        self.colors = [list(ColorSet.from_intervals(runs)) for runs in self.starts]
        self.begins: list[list[IntVar]] = []
        self._flags: dict[tuple[int, ...], tuple[int, dict[int, IntVar]]] = {}
        for demand, length, colors in zip(self.demands, self.lengths, self.colors, strict=True):
            self.poll()
            row = [self.model.new_bool_var("") for _ in colors]
            if demand == length:
                self.model.add_exactly_one(row)
            else:
                self.model.add(LinearExpr.sum(row) == demand)
            self.begins.append(row)

    def add_capacity(self, jobs: list[int], capacity: int) -> None:
        jobs = sorted(jobs, key=self.last.__getitem__, reverse=True)
        for color, users in self._users(jobs).items():
            if color > self.last[jobs[capacity]] or len(users) <= capacity:
                continue
            if capacity == 1:
                self.model.add_at_most_one(users)
            else:
                self.model.add(LinearExpr.sum(users) <= capacity)

    def add_order(self, earlier: int, later: int) -> None:
        earliest, flags = self._unfinished([earlier])
        row, colors = self.begins[later], self.colors[later]
        first = bisect_right(colors, earliest)
        self.model.add_bool_and([~begin for begin in row[:first]])
        # Twins have the same window, so a color without a flag is past the earlier one's last.
        for index, color in enumerate(colors[first:], first):
            if color in flags:
                since = first if self._one_block(later) and index < _LONGEST_TAIL else index
                self.model.add_at_most_one([flags[color], *row[since : index + 1]])

    def excess(self, jobs: list[int], floor: int) -> LinearExprT:
        self.poll()
        job = jobs[0]
        if self.problem.objective == "color-sum":
            origin = self.releases[job]
            return self._color_sum(job, origin) - (floor - origin * self.demands[job])
        if len(jobs) == 1 and self._one_block(job):
            delays = [color + self.lengths[job] - 1 - floor for color in self.colors[job]]
            return LinearExpr.weighted_sum(self.begins[job], delays)
        earliest, flags = self._unfinished(jobs)
        steps = [later - color for color, later in pairwise([earliest, *flags])]
        excess = earliest - floor + LinearExpr.weighted_sum(list(flags.values()), steps)
        for members, load in self.loads(jobs) if self.problem.objective == "finish" else ():
            origin = min(self.releases[job] for job in members)
            if max(self.last[job] for job in jobs) - origin < _WIDEST_ROW:
                # The last of d different colors is at least their mean plus (d − 1) / 2.
                total = LinearExpr.sum([self._color_sum(job, origin) for job in members])
                self.model.add(load * (excess + (floor - origin)) >= total + load * (load - 1) // 2)
        return excess

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        for row, colors, intervals in zip(self.begins, self.colors, coloring, strict=True):
            begun = {intervals[0][0]}
            if self.problem.preemptive:
                begun = set(ColorSet.from_intervals(intervals))
            yield from ((begin, int(c in begun)) for c, begin in zip(colors, row, strict=True))
        for jobs, (_, flags) in self._flags.items():
            finish = int(coloring.finish_times[list(jobs)].max())
            yield from ((flag, int(color <= finish)) for color, flag in flags.items())

    def decode(self, solution: Sequence[int]) -> Coloring:
        spans = (solution[row[0].index : row[0].index + len(row)] for row in self.begins)
        return Coloring.from_intervals(
            [(c, c + length - 1) for c, begun in zip(colors, span, strict=True) if begun]
            for span, colors, length in zip(spans, self.colors, self.lengths, strict=True)
        )

    def _unfinished(self, jobs: list[int]) -> tuple[int, dict[int, IntVar]]:
        """The jobs' earliest finish, and for each later color a flag: they reach it or pass it."""
        if tuple(jobs) in self._flags:
            return self._flags[tuple(jobs)]
        earliest = self.earliest_finish(jobs)
        reach = ColorSet.from_intervals(
            (max(low, earliest + 1), high + self.lengths[job] - 1)
            for job in jobs
            for low, high in self.starts[job]
        )
        flags = {color: self.model.new_bool_var("") for color in reach}
        for earlier, later in pairwise(flags.values()):
            self.model.add_implication(later, earlier)
        for members, _ in self.loads(jobs):
            self.poll()
            for color, users in self._users(members).items():
                if color > earliest:
                    self.model.add_at_most_one([~flags[color], *users])
        for job in filter(self._one_block, jobs):
            ends = [color + self.lengths[job] - 1 for color in self.colors[job]]
            for index in range(max(0, len(ends) - _LONGEST_TAIL), len(ends) - 1):
                if ends[index] > earliest:
                    self.model.add_at_most_one([~flags[ends[index]], *self.begins[job][index:]])
        self._flags[tuple(jobs)] = earliest, flags
        return earliest, flags

    def _users(self, jobs: list[int]) -> dict[int, list[IntVar]]:
        """For each color, the blocks of these jobs that cover it."""
        users = defaultdict(list)
        for job in jobs:
            for step in reversed(range(self.lengths[job])):
                for color, begin in zip(self.colors[job], self.begins[job], strict=True):
                    users[color + step].append(begin)
        return dict(sorted(users.items()))

    def _one_block(self, job: int) -> bool:
        return self.lengths[job] == self.demands[job]

    def _color_sum(self, job: int, origin: int) -> LinearExpr:
        """The sum of the job's colors, each counted from `origin`."""
        length = self.lengths[job]
        sums = [length * (c - origin) + length * (length - 1) // 2 for c in self.colors[job]]
        return LinearExpr.weighted_sum(self.begins[job], sums)
