"""`brute-force`: shortest path over what is left to do, one color at a time.

It is the oracle for the encodings, so it needs no horizon and uses none of their logic.
A state is every job's remaining demand, and a step gives the next color to a set of jobs.
Each objective charges a step by what is still unfinished, whatever the color's number. So the
cheapest way to the zero state is the optimum, and if there is no way, there is no coloring.

With time windows a state also has the time, until the last window has opened or closed. An empty
color only helps while waiting for a window to open, so one step leaps over all that wait.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

MAX_STATES = 5_000_000

Left = tuple[int, ...]
State = tuple[int, Left]


def why_not(problem: Problem) -> str | None:
    if _state_count(problem) > MAX_STATES:
        return f"it would visit more than {MAX_STATES:,} states (the product of demand + 1)"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 1e-5 * _state_count(problem) * 1.4**problem.job_count


def solve(task: Task) -> None:
    rules = _Rules(task.problem)
    start: State = 0, tuple(rules.demands)
    distance, previous = {start: 0}, dict[State, tuple[State, int]]()
    frontier = [(0, start)]
    work = PYTHON_STEP * (10 + 2 * task.problem.job_count)
    while frontier:
        cost, state = heapq.heappop(frontier)
        if cost > distance[state]:
            continue
        if not any(state[1]):
            task.report.details["states"] = len(distance)
            task.incumbent.settle(_coloring_along(previous, state), cost, "brute-force")
            return
        task.budget.check(work)
        charge = rules.charge(state[1])
        for following, colors in rules.steps(*state):
            task.budget.check(work)
            if (after_step := cost + colors * charge) < distance.get(following, math.inf):
                distance[following], previous[following] = after_step, (state, colors)
                heapq.heappush(frontier, (after_step, following))
    task.incumbent.refute("brute-force")


class _Rules:
    """The problem's definition, over bit masks of jobs."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demands: list[int] = problem.demands.tolist()
        self.weights: list[int] = problem.weights.tolist()
        self.bundles = list(zip(problem.bundles, problem.bundle_weights.tolist(), strict=True))
        self.allowed = [ColorSet.from_intervals(runs) for runs in problem.allowed]
        self.deadlines: list[int] = problem.deadlines.tolist()
        self.last_change = _last_change(problem)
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

    def steps(self, time: int, state: Left) -> Iterator[tuple[State, int]]:
        """Each state that can follow, and how many colors later."""
        waiting = [job for job, left in enumerate(state) if left]
        running = 0
        if not self.problem.preemptive:
            running = sum(1 << job for job in waiting if state[job] < self.demands[job])
        if self.last_change:
            if any(time + state[job] > self.deadlines[job] for job in waiting):
                return
            lows = (low for job in waiting for low, _ in self.allowed[job].intervals)
            opening = min((low - 1 for low in lows if low - 1 > time), default=None)
            if opening is not None and not running:
                yield (opening, state), opening - time
            waiting = [job for job in waiting if time + 1 in self.allowed[job]]
            if running & ~sum(1 << job for job in waiting):
                return
        for chosen in self._color_classes(running, waiting):
            left = tuple(left - (chosen >> job & 1) for job, left in enumerate(state))
            yield (min(time + 1, self.last_change), left), 1

    def charge(self, state: Left) -> int:
        if self.problem.objective == "makespan":
            return 1
        if self.problem.objective == "color-sum":
            return sum(weight * left for weight, left in zip(self.weights, state, strict=True))
        if self.bundles:
            return sum(weight for jobs, weight in self.bundles if any(state[j] for j in jobs))
        return sum(weight for weight, left in zip(self.weights, state, strict=True) if left)

    def _color_classes(self, running: int, ready: list[int]) -> Iterator[int]:
        """Every non-empty set of these jobs that holds the running ones and may share a color."""
        stack = [(running, 0)]
        while stack:
            chosen, first = stack.pop()
            if chosen:
                yield chosen
            for index in range(first, len(ready)):
                if not chosen >> ready[index] & 1 and self._fits(ready[index], chosen):
                    stack.append((chosen | 1 << ready[index], index + 1))

    def _fits(self, job: int, chosen: int) -> bool:
        return all((chosen & jobs).bit_count() < most for jobs, most in self.limits_of[job])


def _last_change(problem: Problem) -> int:
    """From this time on, every color is like the next to each job."""
    lows, highs = problem.allowed.lows, problem.allowed.highs
    last = max(int(lows.max(initial=1)) - 1, int(highs[highs < NEVER].max(initial=0)))
    return max(last, len(problem.misfits))


def _state_count(problem: Problem) -> int:
    # 64 jobs are already far past the limit, and the full product could be enormous.
    count = math.prod(int(demand) + 1 for demand in problem.demands[:64])
    if not problem.constraints or count > MAX_STATES:
        return count
    openings, total = len(set(problem.allowed.lows.tolist())), int(problem.demands.sum())
    return count * min(_last_change(problem) + 1, (openings + 1) * total)


def _coloring_along(previous: dict[State, tuple[State, int]], end: State) -> Coloring:
    steps, state = [], end
    while state in previous:
        before, colors = previous[state]
        steps.append((before[1], state[1], colors))
        state = before
    time, used = 0, [list[int]() for _ in end[1]]
    for earlier, later, colors in reversed(steps):
        time += colors
        for job, own in enumerate(used):
            if later[job] < earlier[job]:
                own.append(time)
    return Coloring.from_colors(used)
