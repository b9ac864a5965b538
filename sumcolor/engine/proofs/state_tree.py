"""Complete proofs for small instances of every variant, by branching on the next color's jobs.

The states are swept from most work left to least, so each is reached by its cheapest path
before it is expanded. A state is a leaf once that path and a weight split of what is left
reach the best cost. Narrow sweeps come first: they find good colorings, and what they cut off
becomes a leaf too, so every sweep ends in a proof of some bound.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import accumulate
from operator import mul

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.proofs.residual_bounds import ResidualBounds
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.color_classes import ColorClasses, bits
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import StateTree, WeightSplit

SOURCE = "state tree"
MAX_JOBS = 64
MAX_WORK = 5_000
MAX_STATES = 400_000
FEW_STATES = 2**16
FIRST_WIDTH, WIDENING = 8, 16
# The checker takes one leaf at a time, so it can be far slower than the search.
CHECK_SECONDS_PER_ENTRY = 2e-6


def why_not(problem: Problem) -> str | None:
    limits = f"it takes at most {MAX_JOBS} jobs and a total demand of {MAX_WORK:,}"
    return None if applies(problem) else limits


def applies(problem: Problem) -> bool:
    if not 0 < problem.job_count <= MAX_JOBS:
        return False
    return int(problem.demands.sum()) <= MAX_WORK


def has_few_states(problem: Problem) -> bool:
    return applies(problem) and math.prod((problem.demands + 1).tolist()) <= FEW_STATES


def search(task: Task) -> None:
    space, width = _Space(task), FIRST_WIDTH
    while not task.finished and _sweep(task, space, width):
        width *= WIDENING


class _Space:
    """The states and the moves between them. A move is (class, fall in number, class size)."""

    def __init__(self, task: Task) -> None:
        problem = self.problem = task.problem
        self.bounds = ResidualBounds(task)
        self.classes = ColorClasses(
            problem, lambda steps: task.budget.check(3 * PYTHON_STEP * steps)
        )
        self.demands: list[int] = problem.demands.tolist()
        *self.digits, count = accumulate((demand + 1 for demand in self.demands), mul, initial=1)
        self.root: int = count - 1
        self.known_moves: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
        self.move_count = 0

    def moves(self, left: list[int]) -> list[tuple[int, int, int]]:
        unfinished = running = 0
        for job, demand in enumerate(left):
            unfinished |= (demand > 0) << job
            running |= (0 < demand < self.demands[job] and not self.problem.preemptive) << job
        if (unfinished, running) not in self.known_moves:
            moves = self.known_moves[unfinished, running] = []
            for chosen in self.classes.next_classes(unfinished, running):
                fall = sum(self.digits[job] for job in bits(chosen))
                moves.append((chosen, fall, chosen.bit_count()))
                self.move_count += 1
                if self.move_count > 5 * MAX_STATES:
                    raise TooLargeError("too many branches")
        return self.known_moves[unfinished, running]

    def demands_in(self, states: list[int]) -> Ints:
        exact = np.int64 if self.root < 2**63 else object
        numbers, digits = np.array(states, dtype=exact), np.array(self.digits, dtype=exact)
        return ints(numbers[:, None] // digits % (self.problem.demands + 1))


def _sweep(task: Task, space: _Space, width: int) -> bool:
    """Expand the `width` best states of each layer, and report the tree. True if more remain."""
    tree, bound, goal = (
        StateTree(space.bounds.splits, [], []),
        task.incumbent.known_cost,
        task.goal.cutoff(task.incumbent.known_cost),
    )
    # For each amount of work left: state -> (cost so far, the state before, the class between).
    layers: defaultdict[int, dict[int, tuple[int, int, int]]] = defaultdict(dict)
    layers[sum(space.demands)][space.root] = 0, space.root, 0
    entries, sizes = 0, [_entries(space.problem, split) for split in tree.splits]
    for work in range(sum(space.demands), 0, -1):
        if not (layer := layers[work]):
            continue
        states = list(layer)
        left = space.demands_in(states)
        to_come, splits = space.bounds.best(left)
        task.budget.check(space.bounds.work(len(states)))
        totals = [layer[state][0] + more for state, more in zip(states, to_come, strict=True)]
        charges = space.bounds.charges(left)
        for rank, index in enumerate(sorted(range(len(states)), key=totals.__getitem__)):
            state = states[index]
            if rank >= width or totals[index] >= goal:
                tree.leaves.append((state, splits[index]))
                bound, entries = min(bound, totals[index]), entries + sizes[splits[index]]
                continue
            moves = space.moves(left[index].tolist())
            task.budget.check(PYTHON_STEP * (30 + len(space.demands) + 2 * len(moves)))
            tree.branches.append(state)
            cost = layer[state][0] + charges[index]
            for chosen, fall, size in moves:
                following = layers[work - size]
                if state - fall not in following or cost < following[state - fall][0]:
                    following[state - fall] = cost, state, chosen
            if rank % 64 == 0 and sum(map(len, layers.values())) > MAX_STATES:
                raise TooLargeError("too many states")
        if entries * CHECK_SECONDS_PER_ENTRY > task.budget.work_left:
            raise TooLargeError("too many leaves to check in time")
    if layers[0]:
        task.incumbent.offer(_coloring(space, layers), SOURCE)
        bound = min(bound, layers[0][0][0])
    task.incumbent.offer_bound(bound, SOURCE, tree)
    return bound < task.goal.cutoff(task.incumbent.known_cost)


def _entries(problem: Problem, split: WeightSplit) -> int:
    return problem.job_count + sum(1 + len(row.terms) for row in split.rows)


def _coloring(space: _Space, layers: dict[int, dict[int, tuple[int, int, int]]]) -> Coloring:
    classes, state, work = [], 0, 0
    while state != space.root:
        _, state, chosen = layers[work][state]
        classes.append(chosen)
        work += chosen.bit_count()
    return Coloring.from_colors(
        [color for color, chosen in enumerate(reversed(classes), 1) if chosen >> job & 1]
        for job in range(len(space.demands))
    )
