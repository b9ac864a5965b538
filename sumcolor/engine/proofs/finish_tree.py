"""Complete proofs by branch and bound on finish times, with the LP's prices at each leaf.

The open leaf of lowest bound is split first, so a tree that is cut short still proves a bound.
"""

from __future__ import annotations

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.proofs.finish_lp import FinishLp, Solution, Windows, table_size
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Branch, ColorPrices, FinishTree

SOURCE = "finish tree"
MAX_JOBS = 5_000
MAX_TABLE = 400_000
MAX_COST = 2**36
MAX_DEPTH = 1_000
# Keeps the file near 30 MB and the check to seconds.
MAX_NUMBERS = 5_000_000
# How many branches are tried on the LP before one is chosen.
TRIALS = 6


@dataclass(eq=False)
class _Node:
    """Until its own LP is solved, a node keeps its parent's prices: they hold in any window."""

    windows: Windows
    depth: int
    bound: int
    prices: ColorPrices
    branch: Branch | None = None
    sides: tuple[_Node, ...] = ()


def why_not(problem: Problem) -> str | None:
    return None if applies(problem) else "it is too large to branch on"


def applies(problem: Problem) -> bool:
    """The LP has one column for each way to color a job, so a job must be one interval."""
    return 0 < problem.job_count <= MAX_JOBS and (problem.unit_demands or not problem.preemptive)


def search(task: Task) -> None:
    if (
        not 0 < task.incumbent.known_cost <= MAX_COST
        or table_size(task.problem, task.incumbent.known_coloring) > MAX_TABLE
    ):
        return
    root = _Node({}, 0, 0, ColorPrices(1, []))
    with suppress(OutOfTimeError):
        _grow(task, FinishLp(task), root)
    _report(task, root)


def _grow(task: Task, lp: FinishLp, root: _Node) -> None:
    ticket, numbers = count(0, -1), 0
    frontier = [(0, next(ticket), root)]
    while (
        frontier
        and not task.goal_met
        and frontier[0][0] < task.goal.cutoff(task.incumbent.known_cost)
        and numbers < MAX_NUMBERS
    ):
        node = heapq.heappop(frontier)[-1]
        for solution in lp.tightening(node.windows):
            bound, prices = lp.certified(solution, node.windows)
            if bound >= node.bound:
                node.bound, node.prices = bound, prices
            if node.bound >= task.goal.cutoff(task.incumbent.known_cost):
                break
        else:
            task.incumbent.offer(first_fit(task.problem, np.argsort(solution.mean_starts)), SOURCE)
        if node is root:
            _report(task, root)
        numbers += sum(len(row.colors) * 2 + np.size(row.machine) for row in node.prices.rows)
        if node.bound >= task.goal.cutoff(task.incumbent.known_cost):
            continue
        node.branch = _best_branch(task, lp, node.windows, solution)
        if node.branch is None or node.depth == MAX_DEPTH:
            return
        node.sides = tuple(
            _Node(windows, node.depth + 1, node.bound, node.prices)
            for windows in _sides(node.windows, node.branch)
        )
        for side in node.sides:
            heapq.heappush(frontier, (node.bound, next(ticket), side))


def _sides(windows: Windows, branch: Branch) -> list[Windows]:
    low, high = windows.get(branch.job, (1, math.inf))
    halves = (low, branch.color), (branch.color + 1, high)
    return [{**windows, branch.job: half} for half in halves]


def _best_branch(task: Task, lp: FinishLp, windows: Windows, solution: Solution) -> Branch | None:
    """Strong branching: of the most even splits, the one that lifts both sides most."""
    best, best_score, wanted = (
        None,
        -1.0,
        task.goal.cutoff(task.incumbent.known_cost) - 0.999 - solution.value,
    )
    for branch in lp.even_splits(solution)[:TRIALS]:
        gains = [lp.solve(side).value - solution.value for side in _sides(windows, branch)]
        if min(gains) >= wanted:
            return branch
        score = math.prod(min(max(gain, 1e-3), wanted) for gain in gains)
        if score > best_score:
            best, best_score = branch, score
    return best


def _report(task: Task, root: _Node) -> None:
    """Offer the smallest part of the tree that shows as much as the whole."""
    leaves, stack = [], [root]
    while stack:
        node = stack.pop()
        stack += node.sides
        leaves += [] if node.sides else [node.bound]
    bound, stack = min(leaves), [root]
    nodes: list[Branch | ColorPrices] = []
    while stack:
        node = stack.pop()
        if node.bound >= bound:
            nodes.append(node.prices)
        else:
            assert node.branch is not None
            nodes.append(node.branch)
            stack += reversed(node.sides)
    task.incumbent.offer_bound(bound, SOURCE, FinishTree(nodes) if len(nodes) > 1 else nodes[0])
