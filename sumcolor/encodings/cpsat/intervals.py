"""The interval model, for non-preemptive jobs. Its size does not depend on the demands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr, LinearExprT

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.queues import Queues
from sumcolor.model.coloring import Coloring

# Longer lists of cuts slow the LP down more than they tighten it.
_MOST_CUT_ENTRIES = 200_000
_LARGEST_CUT = 2**31


class IntervalEncoding(Encoding):
    """`delays[j]` is how much later job `j` runs than it would alone."""

    by_color = False

    def add_variables(self) -> None:
        self.delays: list[IntVar] = []
        self._intervals = []
        self._finishes: list[tuple[list[int], int, IntVar]] = []
        origin = min(self.releases)
        # Without this, a window with gaps is refuted one color at a time, and no work is counted.
        if len(self.starts.lows) > len(self.starts):
            self.parameters["use_strong_propagation_in_disjunctive"] = True
        for demand, earliest, starts in zip(self.demands, self.earliest, self.starts, strict=True):
            self.poll()
            first = earliest - demand + 1
            domain = Domain.from_intervals([[low - first, high - first] for low, high in starts])
            self.delays.append(delay := self.model.new_int_var_from_domain(domain, ""))
            start = delay + (first - 1 - origin)
            self._intervals.append(self.model.new_fixed_size_interval_var(start, demand, ""))

    def add_capacity(self, jobs: list[int], capacity: int) -> None:
        intervals = [self._intervals[job] for job in jobs]
        if capacity == 1:
            self.model.add_no_overlap(intervals)
        else:
            self.model.add_cumulative(intervals, [1] * len(jobs), capacity)

    def add_order(self, earlier: int, later: int) -> None:
        lead = self.earliest[later] - self.demands[later] - self.earliest[earlier]
        self.model.add(self.delays[earlier] <= self.delays[later] + lead)

    def excess(self, jobs: list[int], floor: int) -> LinearExprT:
        self.poll()
        if self.problem.objective == "color-sum":
            return self.demands[jobs[0]] * self.delays[jobs[0]]
        if len(jobs) == 1:
            return self.delays[jobs[0]]
        latest = max(self.last[job] for job in jobs)
        excess = self.model.new_int_var(self.earliest_finish(jobs) - floor, latest - floor, "")
        self._finishes.append((jobs, floor, excess))
        for job in jobs:
            self.model.add(excess >= self.delays[job] + (self.earliest[job] - floor))
        return excess

    def add_partition_cuts(self, queues: Queues) -> None:
        """Each part costs at least what it would alone."""
        for part in queues.partition:
            weights = [self.weights[term] for term in part]
            least = queues.least_cost(part) - sum(self.weights[t] * self.floors[t] for t in part)
            if least > 0 and max(least, *weights) <= _LARGEST_CUT:
                excesses = [self.excesses[term] for term in part]
                self.model.add(LinearExpr.weighted_sum(excesses, weights) >= least)

    def add_queue_cuts(self, queues: Queues, coloring: Coloring) -> None:
        """Queyranne's inequalities: with loads p that arrive at r or later,
        Σ p × (finish − r) ≥ ((Σ p)² + Σ p²) / 2.

        They hold for any part of a queue. The parts used are the prefixes of two orders:
        Smith's, which is best for the queue alone, and that of this coloring.
        """
        terms = self.problem.terms
        finishes = terms.maxima(coloring.finish_times).tolist()
        arrivals = (-terms.maxima(-self.problem.releases)).tolist()
        earliest = terms.maxima(self.problem.earliest.finish_times).tolist()
        entries, seen = 0, set()
        for queue in filter(None, queues.of_cliques):
            self.poll()
            for order in (list(queue), sorted(queue, key=finishes.__getitem__)):
                load = queued = alone = 0
                arrival = arrivals[order[0]]
                for length, term in enumerate(order, 1):
                    load, arrival = load + queue[term], min(arrival, arrivals[term])
                    queued += queue[term] * load
                    alone += queue[term] * earliest[term]
                    if entries > _MOST_CUT_ENTRIES or queued > _LARGEST_CUT:
                        break
                    if (least := queued + arrival * load - alone) <= 0:
                        continue
                    part = frozenset((term, queue[term]) for term in order[:length])
                    if length > 1 and part not in seen:
                        seen.add(part)
                        entries += length
                        delays = [self._delay_of(term) for term in order[:length]]
                        loads = [queue[term] for term in order[:length]]
                        self.model.add(LinearExpr.weighted_sum(delays, loads) >= least)

    def _delay_of(self, term: int) -> LinearExprT:
        return self.delays[term] if self.problem.objective == "color-sum" else self.excesses[term]

    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        delays = coloring.finish_times - self.problem.earliest.finish_times
        yield from zip(self.delays, delays.tolist(), strict=True)
        for jobs, floor, excess in self._finishes:
            yield excess, int(coloring.finish_times[jobs].max()) - floor

    def decode(self, solution: Sequence[int]) -> Coloring:
        delays = [solution[delay.index] for delay in self.delays]
        firsts = self.problem.earliest.start_times
        return Coloring.from_starts(firsts + delays, self.problem.demands)
