"""The interval model, for non-preemptive jobs. Its size does not depend on the demands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model import IntVar, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.model.coloring import Coloring


class IntervalEncoding(Encoding):
    """`delays[j]` is the number of colors below job `j`'s first."""

    def add_variables(self) -> None:
        self.delays: list[IntVar] = []
        self._intervals = []
        self._finishes: list[tuple[list[int], IntVar]] = []
        for demand, last in zip(self.demands, self.last, strict=True):
            self.poll()
            delay = self.model.new_int_var(0, last - demand, "")
            self.delays.append(delay)
            self._intervals.append(self.model.new_fixed_size_interval_var(delay, demand, ""))

    def add_capacity(self, jobs: list[int], capacity: int) -> None:
        intervals = [self._intervals[job] for job in jobs]
        if capacity == 1:
            self.model.add_no_overlap(intervals)
        else:
            self.model.add_cumulative(intervals, [1] * len(jobs), capacity)

    def term_cost(self, jobs: list[int]) -> LinearExprT:
        self.poll()
        delay, demand = self.delays[jobs[0]], self.demands[jobs[0]]
        if self.problem.objective == "color-sum":
            return demand * delay + demand * (demand + 1) // 2
        if len(jobs) == 1:
            return delay + demand
        earliest = max(self.demands[job] for job in jobs)
        finish = self.model.new_int_var(earliest, max(self.last[job] for job in jobs), "")
        self._finishes.append((jobs, finish))
        for job in jobs:
            self.model.add(finish >= self.delays[job] + self.demands[job])
        return finish

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        yield from zip(self.delays, (coloring.start_times - 1).tolist(), strict=True)
        for jobs, finish in self._finishes:
            yield finish, int(coloring.finish_times[jobs].max())

    def decode(self, solution: Sequence[int]) -> Coloring:
        starts = [solution[delay.index] + 1 for delay in self.delays]
        return Coloring.from_starts(starts, self.problem.demands)
