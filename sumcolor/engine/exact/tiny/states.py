"""Any demands, bundles and limits: A* over the demands that are left.

A step runs a set of jobs, and costs what the unfinished jobs or bundles weigh. With preemption
it lasts for one color, and the set is maximal, since less to do never costs more. Without, the
set holds the jobs that have begun, and the step lasts until one ends: some optimum starts every
job at once or as another ends. Among the optima, the search finds one that ends first.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from itertools import pairwise

from sumcolor.engine.exact.tiny.masks import jobs_in, mask_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

State = tuple[int, ...]

# A step is about a microsecond: for a set that is looked at, and for a job of a new state.
_STEPS_PER_SET, _STEPS_PER_JOB = 3, 2


def best_coloring(problem: Problem, conflicts: Sequence[int], most_steps: int) -> Coloring | None:
    """None after `most_steps`."""
    space = _Space(problem, conflicts, most_steps)
    start: State = tuple(space.demands)
    reached, previous = {start: (0, 0)}, dict[State, State]()
    # Among equal estimates, the state that is furthest along comes first.
    frontier = [(0, 0, 0, 0, start)]
    while space.steps_left >= 0:
        _, _, behind, cost, state = heapq.heappop(frontier)
        if (cost, -behind) > reached[state]:
            continue
        if not any(state):
            return _coloring_along(previous, state)
        charge = space.charge(state)
        for length, following in space.steps(state):
            paid, time = cost + charge * length, length - behind
            if following not in reached or (paid, time) < reached[following]:
                reached[following], previous[following] = (paid, time), state
                to_pay, to_wait = space.at_least(following)
                heapq.heappush(frontier, (paid + to_pay, time + to_wait, -time, paid, following))
    return None


class _Space:
    def __init__(self, problem: Problem, conflicts: Sequence[int], most_steps: int) -> None:
        self.conflicts, self.preemptive, self.steps_left = conflicts, problem.preemptive, most_steps
        self.demands: list[int] = problem.demands.tolist()
        self.terms: list[list[int]] = list(problem.terms)
        self.weights: list[int] = problem.term_weights.tolist()
        self.each_color_counts = problem.objective == "color-sum" and self.preemptive
        if problem.objective == "color-sum" and not self.preemptive:
            # An interval's colors sum to its length times its end, less a constant.
            self.weights = [w * d for w, d in zip(self.weights, self.demands, strict=True)]
        self.by_job = self.terms == [[job] for job in range(len(conflicts))]
        limits = zip(problem.bundles, problem.concurrency.tolist(), strict=True)
        self.limits = [(mask_of(jobs), most) for jobs, most in limits if 0 < most < len(jobs)]
        self.cliques = self._cliques(range(len(conflicts)))
        self.term_cliques = [] if self.by_job else [self._cliques(jobs) for jobs in self.terms]

    def charge(self, state: State) -> int:
        if self.each_color_counts:
            return sum(weight * left for weight, left in zip(self.weights, state, strict=True))
        terms = zip(self.weights, self.terms, strict=True)
        return sum(weight for weight, jobs in terms if any(map(state.__getitem__, jobs)))

    def at_least(self, state: State) -> tuple[int, int]:
        """Lower bounds on the cost and on the time to come, from cliques."""

        def longest(cliques: list[list[int]]) -> int:
            return max([sum(map(state.__getitem__, clique)) for clique in cliques], default=0)

        weights, cost = self.weights, 0
        if not self.by_job:
            cost = sum(w * longest(own) for w, own in zip(weights, self.term_cliques, strict=True))
            return cost, longest(self.cliques)
        # Of two jobs in a clique, one waits for the other, whichever is cheaper: Smith's rule.
        for clique in self.cliques:
            earlier: list[tuple[int, int]] = []
            for job in clique:
                if left := state[job]:
                    weight = weights[job] * (left if self.each_color_counts else 1)
                    cost += weight * (left + 1) // 2 if self.each_color_counts else weight * left
                    for other_left, other_weight in earlier:
                        cost += min(weight * other_left, other_weight * left)
                    earlier.append((left, weight))
        return cost, longest(self.cliques)

    def steps(self, state: State) -> Iterator[tuple[int, State]]:
        """Each step's length, and the state after it."""
        unfinished, running = mask_of(job for job, left in enumerate(state) if left), 0
        if not self.preemptive:
            running = mask_of(job for job, left in enumerate(state) if 0 < left < self.demands[job])
        for chosen, fitting in self._sets_of(unfinished, running):
            length = 1 if self.preemptive else min(state[job] for job in jobs_in(chosen))
            # A job that fits beside these, and would end within the step, loses nothing by it.
            if not any(state[job] <= length for job in jobs_in(fitting)):
                after = (left - length * (chosen >> job & 1) for job, left in enumerate(state))
                yield length, tuple(after)

    def _sets_of(self, unfinished: int, running: int) -> Iterator[tuple[int, int]]:
        """The sets that may run, each with the jobs that could still join it."""
        fitting = unfinished
        for job in jobs_in(running):
            fitting = self._beside(running, job, fitting)
        stack = [(running, fitting, fitting)]
        while stack and self.steps_left >= 0:
            chosen, fitting, untried = stack.pop()
            self.steps_left -= _STEPS_PER_SET
            if chosen and not (self.preemptive and fitting):
                self.steps_left -= _STEPS_PER_JOB * len(self.demands)
                yield chosen, fitting
            if self.preemptive and fitting and not self.limits:
                pivot = next(jobs_in(fitting & ~untried or fitting))
                choices = untried & (self.conflicts[pivot] | 1 << pivot)
            else:
                choices = untried
            for job in jobs_in(choices):
                untried ^= 1 << job
                still = self._beside(chosen | 1 << job, job, fitting)
                stack.append((chosen | 1 << job, still, untried & still))

    def _beside(self, chosen: int, newest: int, fitting: int) -> int:
        fitting &= ~(self.conflicts[newest] | 1 << newest)
        for jobs, most in self.limits:
            if (chosen & jobs).bit_count() >= most:
                fitting &= ~jobs
        return fitting

    def _cliques(self, jobs: Sequence[int]) -> list[list[int]]:
        """A partition of these jobs into cliques, each time the longest that grows greedily."""
        left, cliques = sorted(jobs, key=self.demands.__getitem__, reverse=True), []

        def grown(first: int) -> list[int]:
            clique, fitting = [first], self.conflicts[first]
            for job in left:
                if fitting >> job & 1:
                    clique.append(job)
                    fitting &= self.conflicts[job]
            return clique

        while left:
            cliques.append(max(map(grown, left), key=lambda c: sum(self.demands[j] for j in c)))
            left = [job for job in left if job not in cliques[-1]]
        return cliques


def _coloring_along(previous: dict[State, State], end: State) -> Coloring:
    path, pieces, time = [end], [], 0
    while path[-1] in previous:
        path.append(previous[path[-1]])
    for before, after in pairwise(reversed(path)):
        ran = [job for job, left in enumerate(after) if left < before[job]]
        length = before[ran[0]] - after[ran[0]]
        pieces += [(job, time + 1, time + length) for job in ran]
        time += length
    return Coloring.from_pieces(len(end), *zip(*pieces, strict=True))
