"""The interval model, for non-preemptive jobs. Its size does not depend on the demands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.queues import Queues
from sumcolor.model.coloring import Coloring

# Longer lists of cuts slow the LP down more than they tighten it.
_MOST_CUT_ENTRIES = 200_000
_LARGEST_CUT = 2**31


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

    def add_order(self, earlier: int, later: int) -> None:
        self.model.add(self.delays[earlier] + self.demands[earlier] <= self.delays[later])

    def term_cost(self, jobs: list[int]) -> LinearExprT:
        self.poll()
        delay, demand = self.delays[jobs[0]], self.demands[jobs[0]]
        if self.problem.objective == "color-sum":
            return demand * delay + demand * (demand + 1) // 2
        if len(jobs) == 1:
            return delay + demand
        earliest = max(load for _, load in self.loads(jobs))
        finish = self.model.new_int_var(earliest, max(self.last[job] for job in jobs), "")
        self._finishes.append((jobs, finish))
        for job in jobs:
            self.model.add(finish >= self.delays[job] + self.demands[job])
        return finish

    def add_partition_cuts(self, queues: Queues) -> None:
        """Each part costs at least what it would alone."""
        for part in queues.partition:
            if len(part) > 1 and (least := queues.least_cost(part)) <= _LARGEST_CUT:
                self.model.add(self.cost_of(list(part)) >= least)

    def add_queue_cuts(self, queues: Queues, coloring: Coloring) -> None:
        """Queyranne's inequalities: with loads p, Σ p × finish ≥ ((Σ p)² + Σ p²) / 2.

        They hold for any part of a queue. The parts used are the prefixes of two orders:
        Smith's, which is best for the queue alone, and that of this coloring.
        """
        finishes = self.problem.terms.maxima(coloring.finish_times).tolist()
        entries, seen = 0, set()
        for queue in queues.of_cliques:
            self.poll()
            for order in (list(queue), sorted(queue, key=finishes.__getitem__)):
                end = least = 0
                for length, term in enumerate(order, 1):
                    end += queue[term]
                    least += queue[term] * end
                    if entries > _MOST_CUT_ENTRIES or least > _LARGEST_CUT:
                        break
                    part = frozenset((term, queue[term]) for term in order[:length])
                    if length > 1 and part not in seen:
                        seen.add(part)
                        entries += length
                        ends = [self._finish_of(term) for term in order[:length]]
                        loads = [queue[term] for term in order[:length]]
                        self.model.add(LinearExpr.weighted_sum(ends, loads) >= least)

    def _finish_of(self, term: int) -> LinearExprT:
        if self.problem.objective == "color-sum":
            return self.delays[term] + self.demands[term]
        return self.term_costs[term]

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        yield from zip(self.delays, (coloring.start_times - 1).tolist(), strict=True)
        for jobs, finish in self._finishes:
            yield finish, int(coloring.finish_times[jobs].max())

    def decode(self, solution: Sequence[int]) -> Coloring:
        starts = [solution[delay.index] + 1 for delay in self.delays]
        return Coloring.from_starts(starts, self.problem.demands)
