"""The instance in plain integers, and the tests that every number and machine of a proof passes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from numbers import Integral

from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Machine, ProofError

MAX_BITS = 512
# A bundle's number is short in a proof but may stand for many jobs, so memory needs its own limit.
MAX_ENTRIES = 50_000_000


def natural(value: int, what: str, below: int = 1 << MAX_BITS) -> int:
    """`value` as an unbounded integer, if it is at least 0 and less than `below`."""
    if type(value) is not int and not isinstance(value, Integral):
        raise ProofError(f"{what} is not an integer")
    if (number := int(value)).bit_length() > MAX_BITS:
        raise ProofError(f"{what} has more than {MAX_BITS} bits")
    if number < 0:
        raise ProofError(f"{what} is negative: {number}")
    if number >= below:
        raise ProofError(f"{what} is {number}, but must be less than {below}")
    return number


def positive(value: int, what: str) -> int:
    if natural(value, what) == 0:
        raise ProofError(f"{what} is 0, but must be positive")
    return int(value)


def paired(left: Sequence[int], right: Sequence[int], what: str) -> Iterator[tuple[int, int]]:
    if len(left) != len(right):
        raise ProofError(f"a row's {what} differ in number: {len(left)} and {len(right)}")
    return zip(left, right, strict=True)


def within_room(entries: int) -> int:
    if entries > MAX_ENTRIES:
        raise ProofError(f"the rows of one certificate hold more than {MAX_ENTRIES:,} jobs in all")
    return entries


def ceiling(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


class Facts:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.color_sum = problem.objective == "color-sum"
        self.demands: list[int] = problem.demands.tolist()
        self.terms = [frozenset(jobs) for jobs in problem.terms]
        self.weights: list[int] = problem.term_weights.tolist()
        self._cliques: set[frozenset[int]] = set()

    def machine(self, machine: Machine) -> tuple[frozenset[int], int]:
        """The machine's jobs, and how many of them the instance lets share a color."""
        if not isinstance(machine, list):
            bundle = natural(machine, "a bundle's number", len(self.problem.bundles))
            if not (capacity := int(self.problem.concurrency[bundle])):
                raise ProofError(f"bundle number {bundle} is no machine: it has no concurrency")
            return self._bundles[bundle], capacity
        count = len(self.demands)
        jobs = frozenset(natural(job, "a job's number", count) for job in machine)
        if len(jobs) < len(machine):
            raise ProofError("a clique lists a job twice")
        if jobs not in self._cliques:
            self._check_clique(jobs)
            self._cliques.add(jobs)
        return jobs, 1

    def unshared(self, shared: Sequence[int], scale: int) -> list[int]:
        """What is left of each term's weight, in units of 1 / scale, after its shares."""
        for term, total in enumerate(shared):
            if total > scale:
                raise ProofError(f"term number {term} shares out {total}/{scale} of its weight")
        return [
            weight * (scale - total) for weight, total in zip(self.weights, shared, strict=True)
        ]

    def _check_clique(self, jobs: frozenset[int]) -> None:
        places = [self._places[job] for job in jobs]
        if len(jobs) < 2 or set(places[0]).intersection(*places):
            return
        for job in jobs:
            strangers = jobs - self._neighbors[job] - {job}
            for place in self._places[job]:
                strangers = strangers - self._jobs_at[place]
            if strangers:
                raise ProofError(
                    f"false clique: jobs number {job} and {min(strangers)} do not conflict"
                )

    @cached_property
    def _bundles(self) -> list[frozenset[int]]:
        return [frozenset(jobs) for jobs in self.problem.bundles]

    @cached_property
    def _places(self) -> list[list[int]]:
        """For an edge, its two ends. For a vertex, the instance's cliques that hold it."""
        if self.problem.color == "edges":
            return list(Ragged.of_rows(self.problem.edges))
        return list(self.problem.cliques.transposed(len(self.demands)))

    @cached_property
    def _jobs_at(self) -> list[set[int]]:
        sets = self.problem.groups if self.problem.color == "edges" else self.problem.cliques
        return [set(jobs) for jobs in sets]

    @cached_property
    def _neighbors(self) -> list[set[int]]:
        neighbors: list[set[int]] = [set() for _ in self.demands]
        if self.problem.color == "vertices":
            for one, other in self.problem.edges.tolist():
                neighbors[one].add(other)
                neighbors[other].add(one)
        return neighbors
