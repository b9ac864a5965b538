"""Color classes: the sets of jobs that may share a color. A set is the bits of an integer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.structure.cliques import members_of, neighbor_masks
from sumcolor.model.problem import Problem

# Beyond this, a search for the heaviest class is not worth its memory.
_MOST_STATES = 200_000


def mask_of(jobs: Iterable[int]) -> int:
    return sum(1 << job for job in jobs)


class Compatibility:
    """`limits` are the limited bundles, each with its concurrency."""

    def __init__(self, problem: Problem) -> None:
        self.neighbors = neighbor_masks(problem)
        self.limits = [
            (mask_of(problem.bundles[bundle].tolist()), int(problem.concurrency[bundle]))
            for bundle in problem.limited_bundles.tolist()
        ]
        self._linked = list(self.neighbors)
        for members, _ in self.limits:
            for job in members_of(members):
                self._linked[job] |= members

    def blocked_by(self, job: int, chosen: int) -> int:
        """The jobs that cannot join the class `chosen` because `job` is now in it."""
        blocked = self.neighbors[job] | 1 << job
        for members, capacity in self.limits:
            if members >> job & 1 and (members & chosen).bit_count() >= capacity:
                blocked |= members
        return blocked

    def components(self, jobs: int) -> Iterator[int]:
        """The parts of a set among which no resource is shared."""
        while jobs:
            part = fresh = jobs & -jobs
            while fresh:
                reached = 0
                for job in members_of(fresh):
                    reached |= self._linked[job]
                fresh = reached & jobs & ~part
                part |= fresh
            yield part
            jobs &= ~part

    def maximal_cliques(self, jobs: int, most_members: int, budget: Budget) -> list[int]:
        return _limited(_maximal_cliques(self.neighbors, jobs, budget), most_members)

    def covering(self, jobs: int, most_members: int, budget: Budget) -> list[int]:
        """Classes of these jobs, such that every other one lies inside one of them."""
        strangers = [~(mates | 1 << job) for job, mates in enumerate(self.neighbors)]
        found = _limited(_maximal_cliques(strangers, jobs, budget), most_members)
        for members, capacity in self.limits:
            within_limit = (
                independent & ~members | mask_of(kept)
                for independent in found
                for inside in [list(members_of(independent & members))]
                for kept in combinations(inside, min(capacity, len(inside)))
            )
            found = sorted(set(_limited(within_limit, most_members)))
            budget.check(10 * len(found) * PYTHON_STEP)
        return found

    def heaviest(self, prices: Mapping[int, int], budget: Budget) -> Callable[[int], int]:
        """A function from a set of priced jobs to the most that a class within it weighs.

        It calls itself no deeper than twice the number of priced jobs, which callers limit.
        """
        known: dict[tuple[int, tuple[int, ...]], int] = {}

        def best(jobs: int, chosen: int = 0) -> int:
            if not jobs & (jobs - 1):
                return prices[jobs.bit_length() - 1] if jobs else 0
            used = tuple(
                (chosen & members).bit_count() for members, _ in self.limits if members & jobs
            )
            if (weight := known.get((jobs, used))) is None:
                budget.check((10 + 3 * jobs.bit_count()) * PYTHON_STEP)
                if len(known) > _MOST_STATES:
                    raise TooLargeError("too many color classes to weigh")
                if len(parts := list(self.components(jobs))) > 1:
                    weight = sum(best(part, chosen) for part in parts)
                else:
                    job = max(members_of(jobs), key=lambda j: (self._linked[j] & jobs).bit_count())
                    grown = chosen | 1 << job
                    with_job = prices[job] + best(jobs & ~self.blocked_by(job, grown), grown)
                    weight = max(with_job, best(jobs ^ 1 << job, chosen))
                known[jobs, used] = weight
            return weight

        return best


def _maximal_cliques(neighbors: Sequence[int], jobs: int, budget: Budget) -> Iterator[int]:
    """Bron and Kerbosch's search, with a pivot."""
    stack = [(0, jobs, 0)] if jobs else []
    while stack:
        clique, candidates, tried = stack.pop()
        budget.check((10 + 2 * (candidates | tried).bit_count()) * PYTHON_STEP)
        if not candidates | tried:
            yield clique
            continue
        covered = (neighbors[job] & candidates for job in members_of(candidates | tried))
        for job in members_of(candidates & ~max(covered, key=int.bit_count)):
            stack.append((clique | 1 << job, candidates & neighbors[job], tried & neighbors[job]))
            candidates, tried = candidates ^ 1 << job, tried | 1 << job


def _limited(sets: Iterable[int], most_members: int) -> list[int]:
    kept = []
    for jobs in sets:
        most_members -= jobs.bit_count()
        if most_members < 0:
            raise TooLargeError("too many sets of jobs to list")
        kept.append(jobs)
    return kept
