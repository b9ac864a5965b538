"""The instance in plain integers, and the tests that every number and machine of a proof passes."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from numbers import Integral
from typing import TypeVar

from sumcolor.model.arrays import Ragged
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.coloring import Interval
from sumcolor.model.features import WINDOWS, features_of, relaxed, unhandled
from sumcolor.model.problem import Problem
from sumcolor.model.proof_rule import Machine, ProofError, ProofLimitError, Rule
from sumcolor.model.windows import NEVER

MAX_BITS = 512
# A bundle's number is short in a proof but may stand for many jobs, so memory needs its own limit.
MAX_ENTRIES = 50_000_000
MAX_STEPS = 2_000_000_000
WORK_PER_STEP = 2.5e-7

_T = TypeVar("_T")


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


def distinct(values: Sequence[int], what: str, below: int) -> list[int]:
    numbers = [natural(value, f"a {what}'s number", below) for value in values]
    if len(set(numbers)) < len(numbers):
        raise ProofError(f"a list has a {what} twice")
    return numbers


def paired(left: Sequence[int], right: Sequence[_T], what: str) -> Iterator[tuple[int, _T]]:
    if len(left) != len(right):
        raise ProofError(f"the {what} differ in number: {len(left)} and {len(right)}")
    return zip(left, right, strict=True)


def within_room(entries: int) -> int:
    if entries > MAX_ENTRIES:
        raise ProofLimitError(f"one certificate needs more than {MAX_ENTRIES:,} entries")
    return entries


def ceiling(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


class Meter:
    def __init__(self, progress: Callable[[float], object] | None) -> None:
        self.progress, self.steps, self.reported = progress, 0, 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise ProofLimitError(f"checking would take more than {MAX_STEPS:,} steps")
        if self.progress is not None and self.steps > self.reported + 20_000:
            self.progress(WORK_PER_STEP * (self.steps - self.reported))
            self.reported = self.steps


class Facts:
    """What holds for every coloring in question: the instance, and the branches taken so far.

    A job's colors are within `allowed` and include `used`. Its highest is at least `finishes`,
    which is infinite if it does not fit. A term's highest is at least `term_floors`.
    """

    def __init__(self, problem: Problem, meter: Meter) -> None:
        self.problem, self.meter, self.spend = problem, meter, meter.spend
        self.features, self.color_sum = features_of(problem), problem.objective == "color-sum"
        self.demands: list[int] = problem.demands.tolist()
        self.terms = [frozenset(jobs) for jobs in problem.terms]
        self.weights: list[int] = problem.term_weights.tolist()
        self.allowed: list[list[Interval]] = [[(1, NEVER)]] * len(self.demands)
        self.finishes: list[int | float] = list(self.demands)
        if problem.constraints:
            self.allowed = list(problem.allowed)
            self.finishes = [self.first_finish(job, 1) for job in range(len(self.demands))]
        self.used: dict[int, frozenset[int]] = {}
        self.term_floors: dict[int, int] = {}
        self.conflicts = Conflicts(problem, meter)
        self.machine = self.conflicts.machine

    @property
    def classes(self) -> ColorClasses:
        return self.conflicts.classes

    def within(self, rule: Rule) -> Facts:
        """The facts that a rule may use. Branches are time windows, and go when those do."""
        if self.features | WINDOWS <= rule.handles:
            return self
        if (problem := relaxed(self.problem, rule.handles)) is None:
            phrase = next(f.phrase for f in unhandled(self.problem, rule.handles) if not f.dropped)
            raise ProofError(f"the rule {rule.__struct_config__.tag} does not handle {phrase}")
        return Facts(problem, self.meter)

    def copy(self) -> Facts:
        other = copy.copy(self)
        other.allowed, other.finishes = list(self.allowed), list(self.finishes)
        other.used, other.term_floors = dict(self.used), dict(self.term_floors)
        return other

    def first_finish(self, job: int, floor: int | float) -> int | float:
        """The least highest color, from `floor` on, that the job's allowed colors leave it."""
        needed = self.demands[job]
        for low, high in self.allowed[job]:
            if (finish := max(low + needed - 1, floor)) <= high:
                return finish
            if self.problem.preemptive:
                needed = max(1, needed - (high - low + 1))
        return math.inf

    def earliest(self, job: int) -> int:
        """Rules only run where every job fits."""
        return int(self.finishes[job])

    def least(self, term: int) -> int:
        """What a term costs at least, for each unit of its weight."""
        if not self.color_sum:
            return max([self.term_floors.get(term, 0), *map(self.earliest, self.terms[term])])
        runs = self.problem.earliest[term]
        delay = max(self.term_floors.get(term, 0), self.earliest(term)) - runs[-1][1]
        return delay + sum((low + high) * (high - low + 1) // 2 for low, high in runs)

    def unshared(self, shared: Sequence[int], scale: int) -> list[int]:
        """What is left of each term's weight, in units of 1 / scale, after its shares."""
        for term, total in enumerate(shared):
            if total > scale:
                raise ProofError(f"term number {term} shares out {total}/{scale} of its weight")
        return [
            weight * (scale - total) for weight, total in zip(self.weights, shared, strict=True)
        ]


class Conflicts:
    def __init__(self, problem: Problem, meter: Meter) -> None:
        self.problem, self.meter = problem, meter
        self._cliques: set[frozenset[int]] = set()

    @cached_property
    def classes(self) -> ColorClasses:
        return ColorClasses(self.problem, self.meter.spend)

    def machine(self, machine: Machine) -> tuple[frozenset[int], int]:
        """The machine's jobs, and how many of them the instance lets share a color."""
        if not isinstance(machine, list):
            bundle = natural(machine, "a bundle's number", len(self.problem.bundles))
            if not (capacity := int(self.problem.concurrency[bundle])):
                raise ProofError(f"bundle number {bundle} is no machine: it has no concurrency")
            return self._bundles[bundle], capacity
        jobs = frozenset(distinct(machine, "job", self.problem.job_count))
        if jobs not in self._cliques:
            self._check_clique(jobs)
            self._cliques.add(jobs)
        return jobs, 1

    def _check_clique(self, jobs: frozenset[int]) -> None:
        places = [self._places[job] for job in jobs]
        if len(jobs) < 2 or set(places[0]).intersection(*places):
            return
        for job in jobs:
            strangers = jobs - self.neighbors[job] - {job}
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
        return list(self.problem.cliques.transposed(self.problem.job_count))

    @cached_property
    def _jobs_at(self) -> list[set[int]]:
        sets = self.problem.groups if self.problem.color == "edges" else self.problem.cliques
        return [set(jobs) for jobs in sets]

    @cached_property
    def neighbors(self) -> list[set[int]]:
        """The conflicts that the instance lists as edges between vertices."""
        neighbors: list[set[int]] = [set() for _ in range(self.problem.job_count)]
        if self.problem.color == "vertices":
            for one, other in self.problem.edges.tolist():
                neighbors[one].add(other)
                neighbors[other].add(one)
        return neighbors
