"""The time-indexed model: for preemptive jobs, and for others while the colors are few."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.model.coloring import Coloring, ColorSet

# Rows that sum a job's blocks up to each color are tighter, but quadratic in the colors.
_LONGEST_TAIL = 40


class SlotEncoding(Encoding):
    """`begins[j][c]` says that a block of job `j` begins at color `c + 1`.

    A preemptive job is as many blocks of length 1 as its demand; any other job is one block.
    """

    def add_variables(self) -> None:
        self.lengths = [1] * len(self.demands) if self.problem.preemptive else self.demands
        self.begins: list[list[IntVar]] = []
        self._flags: dict[tuple[int, ...], tuple[int, list[IntVar]]] = {}
        for demand, length, last in zip(self.demands, self.lengths, self.last, strict=True):
            self.poll()
            row = [self.model.new_bool_var("") for _ in range(last - length + 1)]
            if demand == length:
                self.model.add_exactly_one(row)
            else:
                self.model.add(LinearExpr.sum(row) == demand)
            self.begins.append(row)

    def add_capacity(self, jobs: list[int], capacity: int) -> None:
        jobs = sorted(jobs, key=self.last.__getitem__, reverse=True)
        for color in range(self.last[jobs[capacity]]):
            while self.last[jobs[-1]] <= color:
                jobs.pop()
            if capacity == 1:
                self.model.add_at_most_one(self._users(jobs, color))
            else:
                self.model.add(LinearExpr.sum(self._users(jobs, color)) <= capacity)

    def add_order(self, earlier: int, later: int) -> None:
        earliest, flags = self._unfinished([earlier])
        row = self.begins[later]
        self.model.add_bool_and([~begin for begin in row[:earliest]])
        for color, (flag, begin) in enumerate(zip(flags, row[earliest:], strict=False), earliest):
            if self._one_block(later) and color < _LONGEST_TAIL:
                self.model.add_at_most_one([flag, *row[earliest : color + 1]])
            else:
                self.model.add_at_most_one([flag, begin])

    def term_cost(self, jobs: list[int]) -> LinearExprT:
        self.poll()
        job = jobs[0]
        if self.problem.objective == "color-sum":
            return self._color_sum(job)
        if len(jobs) == 1 and self._one_block(job):
            ends = range(self.demands[job], self.last[job] + 1)
            return LinearExpr.weighted_sum(self.begins[job], ends)
        earliest, flags = self._unfinished(jobs)
        finish = earliest + LinearExpr.sum(flags)
        if self.problem.objective == "finish":
            for members, load in self.loads(jobs):
                # The last of d different colors is at least their mean plus (d − 1) / 2.
                total = LinearExpr.sum([self._color_sum(job) for job in members])
                self.model.add(load * finish >= total + load * (load - 1) // 2)
        return finish

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        for row, intervals in zip(self.begins, coloring, strict=True):
            begun = {intervals[0][0]}
            if self.problem.preemptive:
                begun = set(ColorSet.from_intervals(intervals))
            yield from ((begin, int(color in begun)) for color, begin in enumerate(row, 1))
        for jobs, (earliest, flags) in self._flags.items():
            finish = int(coloring.finish_times[list(jobs)].max())
            yield from ((flag, int(c < finish)) for c, flag in enumerate(flags, earliest))

    def decode(self, solution: Sequence[int]) -> Coloring:
        spans = (solution[row[0].index : row[0].index + len(row)] for row in self.begins)
        return Coloring.from_intervals(
            [(color, color + length - 1) for color, begun in enumerate(span, 1) if begun]
            for span, length in zip(spans, self.lengths, strict=True)
        )

    def _unfinished(self, jobs: list[int]) -> tuple[int, list[IntVar]]:
        """The jobs' earliest finish e, and flags: flag k is true if they use a color past e + k."""
        if tuple(jobs) in self._flags:
            return self._flags[tuple(jobs)]
        loads = self.loads(jobs)
        earliest, latest = max(load for _, load in loads), max(self.last[job] for job in jobs)
        flags = [self.model.new_bool_var("") for _ in range(earliest, latest)]
        for earlier, later in pairwise(flags):
            self.model.add_implication(later, earlier)
        for members, _ in loads:
            self.poll()
            for color in range(earliest, max(self.last[job] for job in members)):
                self.model.add_at_most_one([~flags[color - earliest], *self._users(members, color)])
        for job in filter(self._one_block, jobs):
            for color in range(max(earliest, self.last[job] - _LONGEST_TAIL), self.last[job] - 1):
                tail = self.begins[job][color - self.lengths[job] + 1 :]
                self.model.add_at_most_one([~flags[color - earliest], *tail])
        self._flags[tuple(jobs)] = earliest, flags
        return earliest, flags

    def _users(self, jobs: list[int], color: int) -> list[IntVar]:
        """The blocks of these jobs that cover color `color + 1`."""
        begins, lengths = self.begins, self.lengths
        return [b for j in jobs for b in begins[j][max(color - lengths[j] + 1, 0) : color + 1]]

    def _one_block(self, job: int) -> bool:
        return self.lengths[job] == self.demands[job]

    def _color_sum(self, job: int) -> LinearExpr:
        row, length = self.begins[job], self.lengths[job]
        lowest = length * (length + 1) // 2
        return LinearExpr.weighted_sum(row, range(lowest, lowest + length * len(row), length))
