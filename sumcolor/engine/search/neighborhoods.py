"""Large neighbourhood search: CP-SAT recolors some jobs while the others keep their colors."""

from __future__ import annotations

from collections import deque

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between
from sumcolor.engine.search.memory import BRIEF, random_of, remembered
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.engine.structure.neighbors import neighbors_fit, neighbors_of
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_WORK = 0.25
_FIRST_SIZE, _GROWTH, _SHRINKING = 20.0, 1.15, 0.8
_MOST_JOBS = 50_000
_MOST_PREEMPTIVE_DEMAND = 200


def why_not(problem: Problem) -> str | None:
    if problem.preemptive and problem.demands.max() > _MOST_PREEMPTIVE_DEMAND:
        return f"it needs preemptive demands of at most {_MOST_PREEMPTIVE_DEMAND}"
    if problem.job_count > _MOST_JOBS or not neighbors_fit(problem):
        return "its conflicts are too many to list"
    total, opens_last = int(problem.demands.sum()), int(problem.allowed.lows.max(initial=0))
    if total * (total + opens_last) * sum(problem.term_weights.tolist()) >= 2**53:
        return "its costs are too large for CP-SAT"
    return None


def solve(task: Task, work: float = BRIEF) -> float:
    """One neighbourhood. Its work is fixed, since its size adapts to that."""
    remembered(task, Neighborhoods).resolve(task)
    return task.incumbent.known_cost


class Neighborhoods:
    """Each kind of neighbourhood grows while CP-SAT solves it in time, and shrinks otherwise."""

    def __init__(self, task: Task) -> None:
        self._rng, self._neighbors = random_of(task), neighbors_of(task.problem)
        self._cliques = covering_cliques(task.problem, task.budget.share(0.1, 2))
        self._kinds = (self._ball, self._close_in_time, self._ball_close_in_time)
        self.sizes, self._mending = [_FIRST_SIZE] * len(self._kinds), _FIRST_SIZE

    def resolve(self, task: Task) -> None:
        coloring, kind = task.incumbent.known_coloring, int(self._rng.integers(len(self._kinds)))
        size = self.sizes[kind] = min(max(self.sizes[kind], 3), len(coloring))
        status, better = self._solved(task, coloring, self._kinds[kind](coloring, round(size)))
        self.sizes[kind] *= _GROWTH if status == "optimal" else _SHRINKING
        if better is not None:
            task.incumbent.offer(better, "search (CP-SAT neighbourhood)")

    def mended(self, task: Task, coloring: Coloring, job: int) -> Coloring | None:
        """An improper coloring, with no conflict left around this job. None if that fails."""
        size = self._mending = min(max(self._mending, _FIRST_SIZE), len(coloring))
        distances = np.abs(coloring.start_times - coloring.start_times[job])
        count = round(between(size, len(coloring), self._rng.random()))
        free = self._grown(ints(np.argsort(distances, kind="stable")[:count]), round(size), job)
        status, better = self._solved(task, coloring, free, improper=True)
        self._mending *= _GROWTH**2 if status == "infeasible" else _SHRINKING ** (better is None)
        return better

    def _solved(
        self, task: Task, coloring: Coloring, free: Ints, improper: bool = False
    ) -> tuple[str, Coloring | None]:
        from sumcolor.encodings.neighborhood import NeighborhoodModel
        from sumcolor.engine.backends import cpsat

        model = NeighborhoodModel(
            task.problem, coloring, free, self._neighbors, self._cliques, improper
        )
        task.budget.spend(2e-4 * len(free) + ARRAY_STEP * len(self._cliques.members))
        strategy = {"linearization_level": 0 if improper else 2, "cp_model_presolve": False}
        budget, seed = task.budget.part(_WORK), int(self._rng.integers(2**20))
        answer = cpsat.solve(model.model, budget, seed, strategy, until=lambda: task.goal_met)
        return answer.status, model.decode(answer.solution) if answer.solution else None

    def _ball(self, coloring: Coloring, size: int) -> Ints:
        return self._grown(ints(np.arange(len(coloring))), size)

    def _close_in_time(self, coloring: Coloring, size: int) -> Ints:
        """The jobs nearest to one, two or three moments."""
        moments = self._rng.choice(coloring.finish_times, self._rng.integers(1, 4))[:, None]
        middles = (coloring.start_times + coloring.finish_times) / 2
        distances = np.abs(middles - moments).min(axis=0) + 0.4 * self._rng.random(len(coloring))
        return ints(np.argsort(distances)[:size])

    def _ball_close_in_time(self, coloring: Coloring, size: int) -> Ints:
        count = round(between(size, len(coloring), self._rng.random()))
        return self._grown(self._close_in_time(coloring, count), size)

    def _grown(self, jobs: Ints, size: int, first: int | None = None) -> Ints:
        """Breadth first through these jobs, by default from a random one."""
        neighbors, chosen = self._neighbors, list[int]()
        allowed = np.bincount(jobs, minlength=len(neighbors)) > 0
        waiting = deque([int(self._rng.choice(jobs)) if first is None else first])
        allowed[waiting[0]] = False
        while waiting and len(chosen) < size:
            chosen.append(waiting.popleft())
            around = neighbors[chosen[-1]]
            around = self._rng.permutation(around[allowed[around]])
            allowed[around] = False
            waiting.extend(around.tolist())
        return ints(chosen)
