"""The pace of an annealing run: short kernel calls, whose steps are counted as work."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sumcolor.engine.core.kernel import Arguments, Kernel, Returned
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.memory import random_of
from sumcolor.model.problem import Problem

# The temperature at the start of a run, and at its end.
Heat = tuple[float, float]

# Up to this many jobs the kernels are interpreted, as compiling would outlast the whole search.
MOST_JOBS_INTERPRETED = 16
_COMPILED_STEP, _INTERPRETED_STEP = 1e-9, 2.5e-7
_LONGEST_CALL = 0.02
_FEWEST_CALLS = 40


def is_tiny(problem: Problem) -> bool:
    return problem.job_count <= MOST_JOBS_INTERPRETED


def fitting(kernel: Kernel[Arguments, Returned], task: Task) -> Callable[Arguments, Returned]:
    """The version of a kernel for this task. Both versions give the same results."""
    return kernel.for_steps(0) if is_tiny(task.problem) else kernel.compiled


def count_steps(task: Task, steps: float) -> None:
    task.budget.spend(steps * _step_work(task))


def cooling(task: Task, work: float) -> Iterator[tuple[int, float]]:
    """Yield how many steps to do next, and the progress from 0 to 1, until `work` is counted."""
    budget, work = task.budget, min(work, task.budget.work_left)
    began, call = budget.work_done, min(_LONGEST_CALL, work / _FEWEST_CALLS)
    while (spent := budget.work_done - began) < work and not task.finished:
        yield int(call / _step_work(task)) + 1, spent / work
        budget.spend(2e-5)


def random_heat(task: Task, limits: Heat) -> Heat:
    """For reheating: a run that starts somewhere between these limits."""
    heat = between(*limits, random_of(task).random())
    return heat, heat / 5


def between(first: float, last: float, progress: float) -> float:
    """Geometric interpolation."""
    return float(first * (last / first) ** progress)


def _step_work(task: Task) -> float:
    return _INTERPRETED_STEP if is_tiny(task.problem) else _COMPILED_STEP
