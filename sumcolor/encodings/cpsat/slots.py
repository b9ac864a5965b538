"""The time-indexed model, for preemptive jobs and for unit demands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.model.coloring import Coloring, ColorSet


class SlotEncoding(Encoding):
    """`has[j][c]` says that job `j` has color `c + 1`."""

    def add_variables(self) -> None:
        self.has: list[list[IntVar]] = []
        self._unfinished: list[tuple[list[int], int, list[IntVar]]] = []
        for demand, last in zip(self.demands, self.last, strict=True):
            self.poll()
            colors = [self.model.new_bool_var("") for _ in range(last)]
            if demand == 1:
                self.model.add_exactly_one(colors)
            else:
                self.model.add(LinearExpr.sum(colors) == demand)
            self.has.append(colors)

    def add_capacity(self, jobs: list[int], capacity: int) -> None:
        rows = sorted((self.has[job] for job in jobs), key=len, reverse=True)
        for color in range(len(rows[capacity])):
            while len(rows[-1]) <= color:
                rows.pop()
            users = [row[color] for row in rows]
            if capacity == 1:
                self.model.add_at_most_one(users)
            else:
                self.model.add(LinearExpr.sum(users) <= capacity)

    def term_cost(self, jobs: list[int]) -> LinearExprT:
        self.poll()
        if self.problem.objective == "color-sum" or (len(jobs) == 1 == self.demands[jobs[0]]):
            return self.color_sum(jobs[0])
        # unfinished[k] says that the term uses color earliest + k + 1, or a later one.
        earliest = max(self.demands[job] for job in jobs)
        latest = max(self.last[job] for job in jobs)
        unfinished = [self.model.new_bool_var("") for _ in range(earliest, latest)]
        self._unfinished.append((jobs, earliest, unfinished))
        for earlier, later in pairwise(unfinished):
            self.model.add_implication(later, earlier)
        finish = earliest + LinearExpr.sum(unfinished)
        for job in jobs:
            self.poll()
            for used, flag in zip(self.has[job][earliest:], unfinished, strict=False):
                self.model.add_implication(used, flag)
            # The last of d colors is at least their mean plus (d − 1) / 2.
            demand = self.demands[job]
            self.model.add(demand * finish >= self.color_sum(job) + demand * (demand - 1) // 2)
        return finish

    def color_sum(self, job: int) -> LinearExpr:
        return LinearExpr.weighted_sum(self.has[job], range(1, self.last[job] + 1))

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        for row, intervals in zip(self.has, coloring, strict=True):
            colors = set(ColorSet.from_intervals(intervals))
            yield from ((used, int(color in colors)) for color, used in enumerate(row, 1))
        for jobs, earliest, flags in self._unfinished:
            finish = int(coloring.finish_times[jobs].max())
            yield from ((flag, int(c < finish)) for c, flag in enumerate(flags, earliest))

    def decode(self, solution: Sequence[int]) -> Coloring:
        spans = (solution[row[0].index : row[0].index + len(row)] for row in self.has)
        return Coloring.from_colors([c for c, used in enumerate(span, 1) if used] for span in spans)
