"""Deciding jobs that may not pause by trying their orders. Its work does not follow the demands.

If there is a coloring, take its jobs by their starts and give each the first start at which its
resources are free for good: none moves up. So it is enough to search over orders. The next job
need only be one that can start before another could be over (Giffler and Thompson, "Algorithms
for solving production-scheduling problems", Operations Research 8, 1960). An order is abandoned
if the same jobs were once left with no later resources, and failed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from operator import ge
from typing import NamedTuple

from sumcolor.encodings.horizons import block_starts
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

# Failed states take memory, so no more than this many numbers are kept.
_MOST_REMEMBERED = 20_000_000


class _Node(NamedTuple):
    """`free[r]` holds, in order, the times from which each unit of resource `r` is free."""

    left: tuple[int, ...]
    free: list[tuple[int, ...]]
    placed: tuple[tuple[int, int], ...]


class Sequences:
    """A search that can be taken up again with more work."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        machines = Machines.of(problem, covering_cliques(problem, budget))
        resources, self._capacities = machines.jobs, machines.capacities.tolist()
        self._resources_of = list(resources.transposed(problem.job_count))
        self._demands: list[int] = problem.demands.tolist()
        self._deadlines: list[int] = problem.deadlines.tolist()
        self._starts = list(block_starts(problem, NEVER))
        self._failed: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
        self._room = _MOST_REMEMBERED
        by_deadline = sorted(range(problem.job_count), key=self._deadlines.__getitem__)
        root = _Node(tuple(by_deadline), [(0,) * units for units in self._capacities], ())
        self._stack = [iter([root])]
        self._step = PYTHON_STEP * (20 + 4 * (problem.job_count + len(resources.members)))

    def coloring(self, budget: Budget) -> Coloring | None:
        """None if there is none. Raises `OutOfTimeError`."""
        while self._stack:
            budget.check(self._step)
            if (node := next(self._stack[-1], None)) is None:
                self._stack.pop()
            elif node.left:
                self._stack.append(self._children(node, budget))
            else:
                return Coloring.from_starts([c for _, c in sorted(node.placed)], self._demands)
        return None

    def _children(self, node: _Node, budget: Budget) -> Iterator[_Node]:
        times = {job: self._first_time(job, node.free) for job in node.left}
        if NEVER in times.values() or (state := self._state(node, times)) is None:
            return
        failed = self._failed[node.left]
        budget.spend(3 * PYTHON_STEP * len(failed))
        if any(all(map(ge, state, other)) for other in failed):
            return
        first_end = min(time + self._demands[job] for job, time in times.items())
        for job, time in times.items():
            if time < first_end:
                free = list(node.free)
                for resource in self._resources_of[job]:
                    free[resource] = tuple(sorted([*free[resource][1:], time + self._demands[job]]))
                left = tuple(other for other in node.left if other != job)
                yield _Node(left, free, (*node.placed, (job, time + 1)))
        if self._room > 0:
            self._room -= len(state) + 20
            failed.append(state)

    def _first_time(self, job: int, free: list[tuple[int, ...]]) -> int:
        time = max((free[resource][0] for resource in self._resources_of[job]), default=0)
        return next((max(time, low - 1) for low, high in self._starts[job] if high > time), NEVER)

    def _state(self, node: _Node, times: dict[int, int]) -> list[int] | None:
        """All that matters to the jobs left; None if a resource cannot meet their deadlines."""
        loads: dict[int, int] = defaultdict(int)
        opens: dict[int, int] = {}
        for job, time in times.items():
            for resource in self._resources_of[job]:
                loads[resource] += self._demands[job]
                opens[resource] = min(opens.get(resource, time), time)
                room = self._capacities[resource] * (self._deadlines[job] - opens[resource])
                if loads[resource] > room:
                    return None
        shared = (r for r in opens if self._capacities[r] > 1)
        return [*times.values(), *(max(t, opens[r]) for r in shared for t in node.free[r])]
