"""Preemptive `color-sum` is sum coloring proper, with a job's demand as a clique of copies."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import Heat, is_tiny
from sumcolor.engine.search.memory import BRIEF, remembered
from sumcolor.model.arrays import Ragged, block_positions, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_COPIES = 5000


def why_not(problem: Problem) -> str | None:
    if problem.demands.sum() > _MOST_COPIES:
        return f"it needs demands of at most {_MOST_COPIES:,} in all"
    return None


def solve(task: Task, work: float = BRIEF, heat: Heat | None = None) -> float:
    """Class annealing on the copies."""
    problem, best = task.problem, task.incumbent.known_coloring
    copies = remembered(task, _copies).within(task.budget)
    if not gate.admits("class-annealing", copies) or is_tiny(problem) != is_tiny(copies.problem):
        raise TooLargeError("the copies are too many")
    colors = block_positions(best.lows, best.highs - best.lows + 1)
    copies.incumbent.offer(Coloring.from_starts(colors), "start")
    cost: float = gate.run("class-annealing", copies, work=work, heat=heat)
    jobs = np.repeat(np.arange(problem.job_count), problem.demands)
    colors = copies.incumbent.known_coloring.lows
    coloring = Coloring.from_pieces(problem.job_count, jobs, colors, colors)
    task.incumbent.offer(coloring, "search (annealing on copies)")
    return round(cost * float(copies.problem.weights.mean()))


def _copies(task: Task) -> Task:
    problem = task.problem
    own = Ragged(offsets_of(problem.demands), ints(np.arange(problem.demands.sum())))
    spread = own.select(problem.groups.members)
    cliques = Ragged(spread.offsets[problem.groups.offsets], spread.members) + own
    graph = Problem.of(len(own.members), cliques=cliques, weights=problem.weights[own.owners])
    return replace(Task.of(graph), seed=task.seed, parameters=task.parameters)
