"""What the CP-SAT models share: the terms' finish times, the objective and its cuts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from sumcolor.model.arrays import Family, Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# Longer lists of cuts slow the LP down more than they tighten it.
_MOST_CUT_ENTRIES = 200_000
_LARGEST_CUT = 2**31


class Encoding(ABC):
    """The colorings of `problem` in which job `j` has no color above `last[j]`.

    `cliques` must cover every conflict. `poll` is called often while building, and may raise.
    """

    def __init__(
        self, problem: Problem, cliques: Family, last: Ints, poll: Callable[[], None]
    ) -> None:
        self.problem, self.cliques, self.poll = problem, cliques, poll
        self.last: list[int] = last.tolist()
        self.demands: list[int] = problem.demands.tolist()
        self.model = CpModel()
        self.paid_terms = [
            (jobs, weight)
            for jobs, weight in zip(problem.terms, problem.term_weights.tolist(), strict=True)
            if weight
        ]
        self.add_variables()
        for jobs, capacity in self._resources():
            poll()
            self.add_capacity(jobs, capacity)
        self.term_costs = [self.term_cost(jobs) for jobs, _ in self.paid_terms]
        self.cost = LinearExpr.weighted_sum(self.term_costs, [w for _, w in self.paid_terms])
        self.model.minimize(self.cost)

    @abstractmethod
    def add_variables(self) -> None: ...

    @abstractmethod
    def add_capacity(self, jobs: list[int], capacity: int) -> None: ...

    @abstractmethod
    def term_cost(self, jobs: list[int]) -> LinearExprT:
        """At least the term's unweighted cost, and able to equal it."""

    @abstractmethod
    def values(self, coloring: Coloring) -> Iterator[tuple[IntVar, int]]:
        """Every variable's value under this coloring."""

    @abstractmethod
    def decode(self, solution: Sequence[int]) -> Coloring:
        """The coloring of a solution, which is indexed by variable."""

    def hint(self, coloring: Coloring) -> None:
        self.model.clear_hints()
        pairs = [(variable.index, value) for variable, value in self.values(coloring)]
        hint = self.model.proto.solution_hint
        hint.vars.extend([index for index, _ in pairs])
        hint.values.extend([value for _, value in pairs])

    def add_machine_cuts(self) -> None:
        """Queyranne's inequalities: the terms that share a clique queue on one machine.

        With loads p on it, Σ p × finish ≥ ((Σ p)² + Σ p²) / 2 for any set of them. The sets
        used are the prefixes of Smith's order, which are tight for one clique alone.
        """
        if self.problem.objective != "finish":
            return
        term_of = {job: term for term, (jobs, _) in enumerate(self.paid_terms) for job in jobs}
        entries = 0
        for clique in self.cliques:
            self.poll()
            loads: dict[int, int] = {}
            for job in filter(term_of.__contains__, clique):
                loads[term_of[job]] = loads.get(term_of[job], 0) + self.demands[job]
            queue = sorted(loads, key=lambda term: loads[term] / self.paid_terms[term][1])
            end = least = 0
            for length, term in enumerate(queue, 1):
                end += loads[term]
                least += loads[term] * end
                entries += length
                if entries > _MOST_CUT_ENTRIES or least > _LARGEST_CUT:
                    return
                costs = [self.term_costs[earlier] for earlier in queue[:length]]
                sizes = [loads[earlier] for earlier in queue[:length]]
                self.model.add(LinearExpr.weighted_sum(costs, sizes) >= least)

    def _resources(self) -> Iterator[tuple[list[int], int]]:
        yield from ((clique, 1) for clique in self.cliques)
        limited = self.problem.limited_bundles
        limits = self.problem.concurrency[limited].tolist()
        yield from zip(self.problem.bundles.select(limited), limits, strict=True)
