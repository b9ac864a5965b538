"""An exhaustive search of a small graph with equal weights, one color class after another.

In every optimum the classes never grow from one color to the next, and each is a maximal
independent set of the jobs still uncolored. The search lists such classes by Bron–Kerbosch,
and drops one once it cannot become large enough to beat the best cost.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.graphs import outlook
from sumcolor.engine.bounds.graphs.set_search import SetSearch
from sumcolor.engine.core.budget import KERNEL_STEP
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.independent_sets import BIT_OF_RESIDUE, BITS, bit_rows, next_quota
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ClassSearch

SOURCE = "branching on color classes"
MOST_JOBS = 110
# The checker repeats the search, about a hundred times more slowly.
_CHECKABLE_STEPS = 300_000_000
_STEP = 3 * KERNEL_STEP
# A node's sets of jobs: those that may join the class, those tried in it before, the
# uncolored ones, and those left to branch on.
_FITTING, _TRIED, _UNCOLORED, _OPTIONS = range(4)
# A node's numbers. `_PAID` is the cost if all uncolored jobs could take the current color.
_JOB, _COLOR, _SIZE, _PREVIOUS_SIZE, _PAID, _OPENED = range(6)


def why_not(problem: Problem) -> str | None:
    if problem.job_count > MOST_JOBS or len(np.unique(problem.weights)) > 1:
        return f"it takes at most {MOST_JOBS} vertices, of equal weight"
    return outlook.why_not(problem)


def solve(task: Task) -> None:
    """Prove the optimum, or nothing if the budget ends first."""
    search = SetSearch.of(task)
    count, weight = task.problem.job_count, int(task.problem.weights[0])
    conflicts = bit_rows(search.sets.adjacent | np.eye(count, dtype=bool))
    sets = np.zeros((count + 2, 4, conflicts.shape[1]), dtype=np.int64)
    numbers = np.zeros((count + 2, 6), dtype=np.int64)
    sets[0, [_FITTING, _UNCOLORED]] = bit_rows(np.ones((1, count), dtype=bool))
    numbers[0, [_PREVIOUS_SIZE, _PAID]] = count
    depth = steps = 0
    while depth >= 0:
        if task.finished:
            return
        branch = _branch.for_steps(4 * steps + count**3)
        cost = task.incumbent.known_cost // weight
        depth, taken = branch(conflicts, sets, numbers, depth, cost, next_quota(steps))
        steps += taken
        task.budget.spend(_STEP * taken)
        if depth == count:
            jobs, colors = ints(numbers[:count, _JOB]), ints(numbers[:count, _COLOR])
            search.offer(Ragged.grouping(colors, jobs, int(colors[-1]) + 1), SOURCE)
            depth -= 1
    certificate = ClassSearch(task.incumbent.known_cost) if steps <= _CHECKABLE_STEPS else None
    task.incumbent.offer_bound(task.incumbent.known_cost, SOURCE, certificate)


@kernel
def _branch(
    conflicts: Ints, sets: Ints, numbers: Ints, depth: int, cost: int, quota: int
) -> tuple[int, int]:
    """Go on depth first; the depth is the number of jobs colored. Returns it, and the steps."""
    (count, words), given = conflicts.shape, quota
    while 0 <= depth < count and quota > 0:
        if not numbers[depth, _OPENED]:
            numbers[depth, _OPENED] = 1
            quota -= count
            if not _promising(conflicts, sets, numbers, depth, cost):
                depth -= 1
                continue
            _choose_options(conflicts, sets, depth)
        job = -1
        for word in range(words):
            bits = sets[depth, _OPTIONS, word]
            if bits:
                job = word * BITS + BIT_OF_RESIDUE[(bits & -bits) % 67]
        if job < 0:
            depth -= 1
            continue
        for word in range(words):
            bit = 1 << (job % BITS) if word == job // BITS else 0
            sets[depth + 1, _FITTING, word] = sets[depth, _FITTING, word] & ~conflicts[job, word]
            sets[depth + 1, _TRIED, word] = sets[depth, _TRIED, word] & ~conflicts[job, word]
            sets[depth + 1, _UNCOLORED, word] = sets[depth, _UNCOLORED, word] ^ bit
            sets[depth, _FITTING, word] ^= bit
            sets[depth, _TRIED, word] ^= bit
            sets[depth, _OPTIONS, word] ^= bit
        numbers[depth, _JOB] = job
        for field in range(_COLOR, _OPENED):
            numbers[depth + 1, field] = numbers[depth, field]
        depth += 1
        numbers[depth, _SIZE] += 1
        numbers[depth, _OPENED] = 0
    return depth, given - quota


@kernel
def _promising(conflicts: Ints, sets: Ints, numbers: Ints, depth: int, cost: int) -> bool:
    """Whether the node may lead below `cost`. Starts the next class if this one is maximal."""
    count, words = conflicts.shape
    fitting = tried = 0
    for word in range(words):
        fitting |= sets[depth, _FITTING, word]
        tried |= sets[depth, _TRIED, word]
    if not fitting:
        if tried:
            return False
        for word in range(words):
            sets[depth, _FITTING, word] = sets[depth, _UNCOLORED, word]
        numbers[depth, _PREVIOUS_SIZE], numbers[depth, _SIZE] = numbers[depth, _SIZE], 0
        numbers[depth, _COLOR] += 1
        numbers[depth, _PAID] += count - depth
    size = numbers[depth, _SIZE]
    most = min(numbers[depth, _PREVIOUS_SIZE], size + _clique_count(conflicts, sets, depth))
    left, least_cost = count - depth + size - most, numbers[depth, _PAID]
    while left > 0:
        least_cost, left = least_cost + left, left - most
    return bool(most > size and least_cost < cost)


@kernel
def _clique_count(conflicts: Ints, sets: Ints, depth: int) -> int:
    """The size of a greedy partition of the fitting jobs into cliques."""
    words, spare, cliques = conflicts.shape[1], len(sets) - 1, 0
    for word in range(words):
        sets[spare, 0, word] = sets[depth, _FITTING, word]
    for first in range(words):
        while sets[spare, 0, first]:
            cliques += 1
            for word in range(first, words):
                sets[spare, 1, word] = sets[spare, 0, word]
            for word in range(first, words):
                while sets[spare, 1, word]:
                    bits = sets[spare, 1, word]
                    job = word * BITS + BIT_OF_RESIDUE[(bits & -bits) % 67]
                    sets[spare, 0, word] ^= bits & -bits
                    for later in range(word, words):
                        sets[spare, 1, later] &= conflicts[job, later] & sets[spare, 0, later]
    return cliques


@kernel
def _choose_options(conflicts: Ints, sets: Ints, depth: int) -> None:
    """A maximal class holds any given job or a neighbour. Take the job with fewest of these."""
    fewest, words = len(conflicts) + 1, conflicts.shape[1]
    for word in range(words):
        bits = sets[depth, _FITTING, word] | sets[depth, _TRIED, word]
        while bits:
            job, options = word * BITS + BIT_OF_RESIDUE[(bits & -bits) % 67], 0
            bits &= bits - 1
            for other in range(words):
                shared = sets[depth, _FITTING, other] & conflicts[job, other]
                while shared and options < fewest:
                    shared, options = shared & (shared - 1), options + 1
            if options < fewest:
                fewest = options
                for other in range(words):
                    sets[depth, _OPTIONS, other] = (
                        sets[depth, _FITTING, other] & conflicts[job, other]
                    )
