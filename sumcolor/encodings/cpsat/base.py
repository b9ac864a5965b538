"""What the CP-SAT models share: the resources, each term's cost and the hint."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT

from sumcolor.encodings.horizons import block_starts, term_floors
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem


class Encoding(ABC):
    """The colorings of `problem` in which job `j` has no color above `last[j]`.

    `cliques` must cover every conflict, and each job must fit into its window. `poll` is called
    often while building, and may raise. Term `t` costs `floors[t]`, as if its jobs were alone,
    plus `excesses[t]`. Only the excess is in the model, whose numbers so stay small however
    late the releases are.
    """

    by_color: bool  # whether a job has a variable for each color

    def __init__(
        self, problem: Problem, cliques: Ragged, last: Ints, poll: Callable[[], None]
    ) -> None:
        self.problem, self.cliques, self.poll = problem, cliques, poll
        self.last: list[int] = last.tolist()
        self.demands: list[int] = problem.demands.tolist()
        self.weights: list[int] = problem.term_weights.tolist()
        self.releases: list[int] = problem.releases.tolist()
        self.earliest: list[int] = problem.earliest.finish_times.tolist()
        self.floors = term_floors(problem)
        self.base_cost = problem.cost(problem.earliest)
        self.starts = block_starts(problem, last)
        self.cliques_of = cliques.transposed(problem.job_count)
        self.model = CpModel()
        self.parameters: dict[str, object] = {}  # that the solver needs for this model
        self.add_variables()
        for jobs, capacity in Machines.of(problem, cliques):
            poll()
            self.add_capacity(jobs, capacity)
        self.excesses = {
            term: self.excess(jobs, self.floors[term])
            for term, jobs in enumerate(problem.terms)
            if self.weights[term]
        }

    @abstractmethod
    def add_variables(self) -> None: ...

    @abstractmethod
    def add_capacity(self, jobs: list[int], capacity: int) -> None: ...

    @abstractmethod
    def add_order(self, earlier: int, later: int) -> None:
        """The first job ends before the second begins."""

    @abstractmethod
    def excess(self, jobs: list[int], floor: int) -> LinearExprT:
        """At least the term's unweighted cost above `floor`, and able to equal it."""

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

    def earliest_finish(self, jobs: list[int]) -> int:
        """None of these jobs ends before it would alone, and no clique's jobs overlap."""
        queued = (min(self.releases[j] for j in own) + load for own, load in self.loads(jobs))
        finish = max(*queued, *(self.earliest[job] for job in jobs))
        return min(finish, max(self.last[job] for job in jobs))  # if less, there is no coloring
