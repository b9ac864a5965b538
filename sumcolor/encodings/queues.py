"""The terms that share a clique queue on one machine, which bounds their cost from below."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate

import numpy as np

from sumcolor.encodings.dominance import pays_per_job
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

# For each term in the queue, how many colors it needs on the machine.
Queue = dict[int, int]


class Queues:
    """Every clique's queue, and a `partition` of the terms into parts of queues.

    A term costs at least `rates[t] × finish − rebates[t]`, where under color-sum its finish
    is taken as its mean color plus (demand − 1) / 2. No coloring costs less than `bound`.
    """

    def __init__(self, problem: Problem, cliques: Ragged, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.weights: list[int] = problem.term_weights.tolist()
        self.earliest: list[int] = problem.terms.maxima(problem.demands).tolist()
        self.rates, self.rebates = self.weights, [0] * len(self.weights)
        if problem.objective == "color-sum":
            self.rates = [w * d for w, d in zip(self.weights, self.earliest, strict=True)]
            self.rebates = [
                r * (d - 1) // 2 for r, d in zip(self.rates, self.earliest, strict=True)
            ]
        self.of_cliques = self._queues(cliques, poll)
        self.partition = self._greedy_partition(poll)
        self.bound = sum(map(self.least_cost, self.partition))

    def least_cost(self, queue: Queue) -> int:
        """Smith's rule. Every queue is kept in Smith's order."""
        ends = zip(queue, accumulate(queue.values()), strict=True)
        return sum(self.rates[term] * end - self.rebates[term] for term, end in ends)

    def horizons(self, last: Ints, cost: int) -> Ints:
        """Tighten `last` for colorings of at most this cost in which no color is skipped."""
        problem, tight = self.problem, last.copy()
        scattered = problem.objective == "color-sum" and problem.preemptive
        for queue in self.partition:
            end, behind = sum(queue.values()), 0
            for term, load in reversed(queue.items()):
                rate, earliest = self.rates[term], self.earliest[term]
                # What is left for this term's delay if all the others cost their least.
                spare = cost - self.bound + rate * (end - earliest) + load * behind
                latest = earliest + spare // (self.weights[term] if scattered else rate)
                jobs = problem.terms[term]
                tight[jobs] = np.minimum(tight[jobs], min(latest, 2**62))
                end, behind = end - load, behind + rate
        if problem.unit_demands and pays_per_job(problem) and min(self.weights) > 0:
            return ints(np.minimum(tight, self._most_colors(cost)))
        return tight

    def _most_colors(self, cost: int) -> int:
        """With k colors in use, at least k − c jobs are unfinished after color c."""
        count, lightest = self.problem.job_count, min(self.weights)
        unfinished = np.zeros(count, dtype=object)
        for queue in self.partition:
            from_the_back = list(accumulate(self.weights[term] for term in reversed(queue)))
            unfinished[: len(queue)] += np.array(from_the_back[::-1], dtype=object)
        colors = max(map(len, self.partition))
        while colors < count:
            at_least = np.arange(colors + 1, 0, -1).astype(object) * lightest
            if np.maximum(unfinished[: colors + 1], at_least).sum() > cost:
                break
            colors += 1
        return colors

    def _queues(self, cliques: Ragged, poll: Callable[[], None]) -> list[Queue]:
        # A job in several bundles must count once: for the heaviest.
        terms, demands = self.problem.terms, self.problem.demands.tolist()
        paid = sorted(np.flatnonzero(self.weights).tolist(), key=self.weights.__getitem__)
        term_of = {job: term for term in paid for job in terms[term].tolist()}
        queues = []
        for clique in cliques:
            poll()
            loads: Queue = {}
            for job in filter(term_of.__contains__, clique):
                loads[term_of[job]] = loads.get(term_of[job], 0) + demands[job]
            order = sorted(loads, key=lambda term: Fraction(loads[term], self.rates[term]))
            queues.append({term: loads[term] for term in order})
        return queues

    def _greedy_partition(self, poll: Callable[[], None]) -> list[Queue]:
        """Again and again, the queue whose remaining terms delay each other most."""
        free = {term for term, weight in enumerate(self.weights) if weight}
        heap = sorted((-self._delay(queue), index) for index, queue in enumerate(self.of_cliques))
        parts = []
        while heap:
            poll()
            promised, index = heapq.heappop(heap)
            queue = {term: load for term, load in self.of_cliques[index].items() if term in free}
            if (delay := self._delay(queue)) <= 0:
                continue
            if delay < -promised:
                heapq.heappush(heap, (-delay, index))
            else:
                parts.append(queue)
                free -= queue.keys()
        return parts + [{term: self.earliest[term]} for term in sorted(free)]

    def _delay(self, queue: Queue) -> int:
        ends = zip(queue, accumulate(queue.values()), strict=True)
        return sum(self.rates[term] * (end - self.earliest[term]) for term, end in ends)
