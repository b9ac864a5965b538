"""A problem in plain integers: the terms that cost something, and the queues that they share."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.exact.finish_order.compatibility import Compatibility, mask_of
from sumcolor.engine.structure.cliques import covering_cliques, members_of
from sumcolor.model.arrays import Floats
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

# Each job of each clique is a row of the linear programs.
_MOST_MEMBERSHIPS = 800


@dataclass(frozen=True)
class Machine:
    """A clique, or the limited `bundle` of this number."""

    jobs: tuple[int, ...]
    capacity: int = 1
    bundle: int | None = None


@dataclass(frozen=True)
class Queue:
    """Terms that wait for one machine."""

    machine: Machine
    terms: tuple[int, ...]


class Shop:
    """A coloring costs Σ weight × finish time over the `terms`, less `discount`.

    Only `jobs` matter. The others cost nothing and have no deadline, so they may come last.
    Without preemption each of `jobs` is also a term, perhaps of weight 0: its `own_term`.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.classes = problem, Compatibility(problem)
        self.demands: list[int] = problem.demands.tolist()
        self.is_preemptive = problem.can_pause
        weights, self.discount = self._paying_terms()
        paying = set(weights)
        if not self.is_preemptive:
            due = (job for job, last in enumerate(problem.deadlines.tolist()) if last < NEVER)
            weights.update({(job,): 0 for job in sorted(set(due).union(*paying))})
        self.terms, self.weights = list(weights), list(weights.values())
        self.own_term = {jobs[0]: term for term, jobs in enumerate(self.terms) if len(jobs) == 1}
        self.terms_of: list[list[int]] = [[] for _ in self.demands]
        for term, jobs in enumerate(self.terms):
            for job in jobs:
                self.terms_of[job].append(term)
        self.jobs = [job for job, held_by in enumerate(self.terms_of) if held_by]
        self.unpaid = [job for job, held_by in enumerate(self.terms_of) if not held_by]
        alone = problem.earliest.finish_times.tolist()
        self.earliest: list[int] = [max(alone[job] for job in jobs) for jobs in self.terms]
        # Before the discount, every cost is a multiple of this.
        self.cost_step = math.gcd(*self.weights)
        # A difference of times below this may be an error of floating point.
        self.tolerance = max(1e-5, 1e-13 * (sum(self.demands) + max(alone)))
        self.machines = [*self._cliques(budget), *self._limited_bundles()]
        self.queues = list(dict.fromkeys(q for m in self.machines for q in self._queues(m)))

    def enough_for(self, bound: int) -> float:
        """Above this Σ weight × finish time, a cost rounds up to the bound."""
        steps = -(-(bound + self.discount) // self.cost_step)
        return (steps - max(0.98, 1e-14 * steps)) * self.cost_step

    def is_reached(self, bound: int, finish: Floats) -> bool:
        return float(finish @ np.array(self.weights, dtype=float)) > self.enough_for(bound)

    def _paying_terms(self) -> tuple[Counter[tuple[int, ...]], int]:
        """The colors of a run that ends at C total demand × C, less a triangle."""
        problem, weights, discount = self.problem, Counter[tuple[int, ...]](), 0
        for jobs, weight in zip(problem.terms, problem.term_weights.tolist(), strict=True):
            if weight and jobs:
                colors = self.demands[jobs[0]] if problem.objective == "color-sum" else 1
                weights[tuple(sorted(jobs))] += weight * colors
                discount += weight * math.comb(colors, 2)
        return weights, discount

    def _cliques(self, budget: Budget) -> list[Machine]:
        wanted = mask_of(self.jobs)
        try:
            cliques = self.classes.maximal_cliques(wanted, _MOST_MEMBERSHIPS, budget)
        except TooLargeError:
            cover = [mask_of(clique) & wanted for clique in covering_cliques(self.problem, budget)]
            cliques = [*filter(None, cover), *(1 << job for job in self.jobs)]
        return [Machine(tuple(members_of(clique))) for clique in sorted(set(cliques))]

    def _limited_bundles(self) -> list[Machine]:
        problem = self.problem
        return [
            Machine(jobs, int(problem.concurrency[bundle]), bundle)
            for bundle in problem.limited_bundles.tolist()
            if (jobs := tuple(j for j in problem.bundles[bundle].tolist() if self.terms_of[j]))
        ]

    def _queues(self, machine: Machine) -> list[Queue]:
        """That of the paying terms, and without preemption that of the jobs."""
        held = sorted({term for job in machine.jobs for term in self.terms_of[job]})
        queues = [Queue(machine, tuple(term for term in held if self.weights[term]))]
        if not self.is_preemptive:
            queues.append(Queue(machine, tuple(t for t in held if len(self.terms[t]) == 1)))
        return queues
