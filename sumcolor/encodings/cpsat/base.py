"""What the CP-SAT models share: the resources, the objective and the hint."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem


class Encoding(ABC):
    """The colorings of `problem` in which job `j` has no color above `last[j]`.

    `cliques` must cover every conflict. `poll` is called often while building, and may raise.
    """

    def __init__(
        self, problem: Problem, cliques: Ragged, last: Ints, poll: Callable[[], None]
    ) -> None:
        self.problem, self.cliques, self.poll = problem, cliques, poll
        self.last: list[int] = last.tolist()
        self.demands: list[int] = problem.demands.tolist()
        self.weights: list[int] = problem.term_weights.tolist()
        self.cliques_of = cliques.transposed(problem.job_count)
        self.model = CpModel()
        self.add_variables()
        for jobs, capacity in self._resources():
            poll()
            self.add_capacity(jobs, capacity)
        self.term_costs = {
            term: self.term_cost(jobs)
            for term, jobs in enumerate(problem.terms)
            if self.weights[term]
        }
        self.model.minimize(self.cost_of(list(self.term_costs)))

    @abstractmethod
    def add_variables(self) -> None: ...

    @abstractmethod
    def add_capacity(self, jobs: list[int], capacity: int) -> None: ...

    @abstractmethod
    def add_order(self, earlier: int, later: int) -> None:
        """The first job ends before the second begins."""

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

    def limit_cost(self, least: int, most: int) -> None:
        """Tell the solver what is known of the optimum."""
        objective = self.model.proto.objective
        offset = int(objective.offset)
        objective.domain.clear()
        objective.domain.extend([least - offset, most - offset])

    def loads(self, jobs: list[int]) -> list[tuple[list[int], int]]:
        """The sets of these jobs that lie in one clique, and each job that is in no such set.

        Each comes with its total demand.
        """
        inside: dict[int, list[int]] = {}
        if len(jobs) > 1:
            for job in jobs:
                for clique in self.cliques_of[job].tolist():
                    inside.setdefault(clique, []).append(job)
        sets = sorted({tuple(members) for members in inside.values() if len(members) > 1})
        covered = {job for members in sets for job in members}
        sets += [(job,) for job in jobs if job not in covered]
        return [(list(members), sum(self.demands[job] for job in members)) for members in sets]

    def cost_of(self, terms: list[int]) -> LinearExpr:
        costs = [self.term_costs[term] for term in terms]
        return LinearExpr.weighted_sum(costs, [self.weights[term] for term in terms])

    def _resources(self) -> Iterator[tuple[list[int], int]]:
        yield from ((clique, 1) for clique in self.cliques)
        limited = self.problem.limited_bundles
        limits = self.problem.concurrency[limited].tolist()
        yield from zip(self.problem.bundles.select(limited), limits, strict=True)
