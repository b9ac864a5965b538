"""`brute-force`: shortest path over what is left to do, one color at a time.

It is the oracle for the encodings, so it needs no horizon and uses none of their logic.
A state is every job's remaining demand, and a step gives the next color to a set of jobs.
Each objective charges a step by what is still unfinished, whatever the color's number, and
an empty color never helps. So the cheapest way to the zero state is the optimum.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

from sumcolor.engine.core.task import Task
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

MAX_STATES = 5_000_000

State = tuple[int, ...]


def why_not(problem: Problem) -> str | None:
    if _state_count(problem) > MAX_STATES:
        return f"it would visit more than {MAX_STATES:,} states (the product of demand + 1)"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 1e-5 * _state_count(problem) * 1.4**problem.job_count


def solve(task: Task) -> None:
    problem = task.problem
    rules = _Rules(problem)
    start: State = tuple(problem.demands.tolist())
    distance, previous = {start: 0}, dict[State, State]()
    frontier = [(0, start)]
    while True:
        cost, state = heapq.heappop(frontier)
        if cost > distance[state]:
            continue
        if not any(state):
            task.report.details["states"] = len(distance)
            task.incumbent.settle(_coloring_along(previous, state), cost, "brute-force")
            return
        after_step = cost + rules.charge(state)
        for chosen in rules.color_classes(state):
            task.budget.check()
            following = tuple(left - (chosen >> job & 1) for job, left in enumerate(state))
            if after_step < distance.get(following, math.inf):
                distance[following], previous[following] = after_step, state
                heapq.heappush(frontier, (after_step, following))


class _Rules:
    """The problem's definition, over bit masks of jobs."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demands: list[int] = problem.demands.tolist()
        self.weights: list[int] = problem.weights.tolist()
        self.bundles = list(zip(problem.bundles, problem.bundle_weights.tolist(), strict=True))
        edges = problem.edges.tolist()
        if problem.color == "edges":
            vertices = {vertex for ends in edges for vertex in ends}
            exclusive = [[j for j, ends in enumerate(edges) if v in ends] for v in vertices]
        else:
            exclusive = [*edges, *problem.cliques]
        limits = [(jobs, 1) for jobs in exclusive]
        limits += zip(problem.bundles, problem.concurrency.tolist(), strict=True)
        self.limits_of = [
            [(sum(1 << j for j in jobs), most) for jobs, most in limits if most and job in jobs]
            for job in range(problem.job_count)
        ]

    def charge(self, state: State) -> int:
        if self.problem.objective == "makespan":
            return 1
        if self.problem.objective == "color-sum":
            return sum(weight * left for weight, left in zip(self.weights, state, strict=True))
        if self.bundles:
            return sum(weight for jobs, weight in self.bundles if any(state[j] for j in jobs))
        return sum(weight for weight, left in zip(self.weights, state, strict=True) if left)

    def color_classes(self, state: State) -> Iterator[int]:
        """Every non-empty set of unfinished jobs that may share the next color."""
        running = 0
        if not self.problem.preemptive:
            running = sum(1 << j for j, left in enumerate(state) if 0 < left < self.demands[j])
        stack = [(running, 0)]
        while stack:
            chosen, first = stack.pop()
            if chosen:
                yield chosen
            for job in range(first, len(state)):
                if state[job] and not chosen >> job & 1 and self._fits(job, chosen):
                    stack.append((chosen | 1 << job, job + 1))

    def _fits(self, job: int, chosen: int) -> bool:
        return all((chosen & jobs).bit_count() < most for jobs, most in self.limits_of[job])


def _state_count(problem: Problem) -> int:
    # 64 jobs are already far past the limit, and the full product could be enormous.
    return math.prod(int(demand) + 1 for demand in problem.demands[:64])


def _coloring_along(previous: dict[State, State], end: State) -> Coloring:
    path = [end]
    while path[-1] in previous:
        path.append(previous[path[-1]])
    path.reverse()
    return Coloring.from_colors(
        [color for color in range(1, len(path)) if path[color][job] < path[color - 1][job]]
        for job in range(len(end))
    )
