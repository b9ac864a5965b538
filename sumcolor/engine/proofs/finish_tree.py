"""Complete proofs by branch and bound on finish times or single colors, with LP prices as leaves.

The open leaf of lowest bound is split first, so a tree that is cut short still proves a bound.
"""

from __future__ import annotations

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from sumcolor.engine.bounds.time_indexed_lp import Path
from sumcolor.engine.core.errors import GaveUpError, TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.proofs.finish_lp import FinishLp, Solution, table_size
from sumcolor.engine.search.first_fit import try_first_fit
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Branch, ColorPrices, FinishTree, Node, UseBranch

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
    """Until its own LP is solved, a node keeps its parent's prices: they hold in every case."""

    path: Path
    bound: int
    prices: ColorPrices
    branch: Branch | UseBranch | None = None
    sides: tuple[_Node, ...] = ()


class _Tree:
    """A later turn on the same task goes on with it."""

    def __init__(self, task: Task) -> None:
        self.lp, self.root = FinishLp(task), _Node((), 0, ColorPrices(1, []))
        self.tickets, self.numbers = count(0, -1), 0
        self.frontier = [(0, next(self.tickets), self.root)]


def why_not(problem: Problem) -> str | None:
    if problem.can_pause and problem.objective != "color-sum":
        return "with preemption, it takes only the color sum"
    return None if 0 < problem.job_count <= MAX_JOBS else f"it takes at most {MAX_JOBS:,} jobs"


def search(task: Task) -> None:
    best = task.incumbent
    if (
        not 0 < best.known_cost <= MAX_COST
        or table_size(task.problem, best.known_coloring) > MAX_TABLE
    ):
        raise TooLargeError("its LP would be too large")
    tree = task.findings.get(_Tree) or task.findings.keep(_Tree(task))
    tree.lp.task, tree.lp.pool.budget = task, task.budget
    with suppress(GaveUpError):
        while tree.frontier[0][0] < _cutoff(task) and tree.numbers < MAX_NUMBERS:
            _expand(task, tree)
    _report(task, tree.root)


def _cutoff(task: Task) -> int:
    return task.goal.cutoff(task.incumbent.known_cost)


def _expand(task: Task, tree: _Tree) -> None:
    """Split the first open leaf, or close it. If the budget ends meanwhile, it stays first."""
    node, lp = tree.frontier[0][-1], tree.lp
    for solution in lp.tightening(node.path):
        bound, prices = lp.certified(solution, node.path)
        if bound >= node.bound:
            node.bound, node.prices = bound, prices
        if node.bound >= _cutoff(task):
            break
    else:
        fitted = try_first_fit(task.problem, np.argsort(solution.mean_starts))
        for coloring in (fitted, lp.whole_coloring(solution)):
            if coloring is not None:
                task.incumbent.offer(coloring, SOURCE)
    if node is tree.root:
        _report(task, node)
    tree.numbers += sum(
        2 * len(row.colors) + len(repr(row.machine)) // 4 for row in node.prices.rows
    )
    if node.bound < _cutoff(task):
        node.branch = _best_branch(task, lp, node.path, solution)
        if node.branch is None or len(node.path) == MAX_DEPTH:
            raise TooLargeError("no branch is left, or the tree is too deep")
        node.sides = tuple(
            _Node(path, node.bound, node.prices) for path in _sides(node.path, node.branch)
        )
    heapq.heappop(tree.frontier)
    for leaf in node.sides or [node]:
        heapq.heappush(tree.frontier, (leaf.bound, next(tree.tickets), leaf))


def _sides(path: Path, branch: Branch | UseBranch) -> list[Path]:
    return [(*path, (branch, is_second)) for is_second in (False, True)]


def _best_branch(
    task: Task, lp: FinishLp, path: Path, solution: Solution
) -> Branch | UseBranch | None:
    """Strong branching: of the most even splits, the one that lifts both sides most."""
    best, best_score, wanted = None, -1.0, _cutoff(task) - 0.999 - solution.value
    for branch in lp.even_splits(solution)[:TRIALS]:
        gains = [lp.solve(side).value - solution.value for side in _sides(path, branch)]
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
    nodes: list[Node] = []
    while stack:
        node = stack.pop()
        if node.bound >= bound:
            nodes.append(node.prices)
        else:
            assert node.branch is not None
            nodes.append(node.branch)
            stack += reversed(node.sides)
    task.incumbent.offer_bound(bound, SOURCE, FinishTree(nodes) if len(nodes) > 1 else root.prices)
