"""Branch and bound over the order in which the terms finish.

A node first orders the pairs that share a machine, until its finish times fit each machine
alone. A refiner then either colors them, or says which cases to look at next.
"""

from __future__ import annotations

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import SolverFailedError, TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.intervals import IntervalRefiner
from sumcolor.engine.exact.finish_order.pseudocosts import Pseudocosts
from sumcolor.engine.exact.finish_order.refining import PreemptiveRefiner
from sumcolor.engine.exact.finish_order.relaxation import Dual, Relaxation
from sumcolor.engine.exact.finish_order.rows import Pair, Precedences, Row, both_orders
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.exact.finish_order.tableau import Tableau

# Open nodes keep their tableaux up to this many cells in all. The others solve theirs again.
CELLS_KEPT = 12_000_000
# A dive goes on while its bound is within this share of the gap above the lowest open one.
_DIVE = 0.5
# So often a dive goes all the way down, to find colorings.
_FULL_DIVE_EVERY = 50


@dataclass(eq=False, slots=True)
class Node:
    """The last row of its `path` is its own. A leaf has a `dual`."""

    path: tuple[Row, ...]
    before: Precedences
    tableau: Tableau | None
    is_solved: bool = False
    dual: Dual | None = None
    children: list[Node] = field(default_factory=list)


class OrderTree:
    """The search can be stopped and resumed. With `keeps_nodes`, `root` is its certificate."""

    def __init__(self, shop: Shop, keeps_nodes: bool, cells_kept: int = CELLS_KEPT) -> None:
        self.shop, self.keeps_nodes, self.relaxation = shop, keeps_nodes, Relaxation(shop)
        self.refiner = PreemptiveRefiner(shop) if shop.is_preemptive else IntervalRefiner(shop)
        self.root, self.node_count = Node((), self.relaxation.known, None), 1
        self.root.dual = self.relaxation.trivial_dual()
        self._pseudocosts, self._start = Pseudocosts(self.relaxation), self.relaxation.start()
        self._open = [(self.root.dual.bound, 0, self.root)]
        self._serials, self._dives, self._cells_left = count(1), count(), cells_kept
        self._closed_bound = self._closed_certified = math.inf

    @property
    def is_exhausted(self) -> bool:
        return not self._open

    @property
    def bound(self) -> int:
        return int(min(self._closed_bound, self._open[0][0] if self._open else math.inf))

    @property
    def certified_bound(self) -> int:
        """Without what CP-SAT proved."""
        return int(min(self._closed_certified, self.bound))

    def dive(self, task: Task) -> None:
        """From the lowest open node towards a leaf. If this is cut short, nothing is lost."""
        bound, _, first = heapq.heappop(self._open)
        self._cells_left += 0 if first.tableau is None else first.tableau.cells.size
        if bound >= _cutoff(task):
            self._close(first, bound)
            return
        is_full = next(self._dives) % _FULL_DIVE_EVERY == 0
        highest = math.inf if is_full else bound + _DIVE * (_cutoff(task) - bound)
        node: Node | None = first
        try:
            while node is not None:
                task.budget.check(400 * PYTHON_STEP)
                children = self._expanded(task, node)
                self.node_count += len(children)
                node.children = children if self.keeps_nodes else []
                node.tableau, node.dual = None, None if children else node.dual
                waiting = sorted(children, key=self._value)
                goes_on = len(waiting) == 1 or (waiting and self._value(waiting[0]) <= highest)
                node = waiting.pop(0) if goes_on else None
                for child in waiting:
                    self._set_aside(task, child)
        finally:
            if node is not None:
                self._set_aside(task, node)

    def _expanded(self, task: Task, node: Node) -> list[Node]:
        """The node's children. If it has none, it is closed."""
        if node.tableau is None:
            self._start.solve(self._enough(task), task.budget)
            node.tableau = self.relaxation.extended(self._start, node.path, node.before)
            node.is_solved = False
        tableau = node.tableau
        cases: list[Row] | int = []
        node.is_solved = node.is_solved or tableau.solve(self._enough(task), task.budget)
        if node.is_solved and tableau.value <= self._enough(task):
            if children := self._by_shared_machine(task, node, tableau):
                return children
            finish = tableau.variables[: len(self.shop.terms), 0]
            # The node then stays a leaf, with the bound that it has.
            with suppress(TooLargeError, SolverFailedError):
                cases = self.refiner.cases(task, finish, node.before, node.path)
        if cases and isinstance(cases, list) and tableau.value <= self._enough(task):
            return self._children(task, node, cases)
        self._close(node, max(self._proved(task, node), cases if isinstance(cases, int) else 0))
        return []

    def _by_shared_machine(self, task: Task, node: Node, tableau: Tableau) -> list[Node]:
        tried: dict[Pair, list[Node]] = {}

        def rises_of(pair: Pair) -> list[float]:
            task.budget.check()
            tried[pair] = self._children(task, node, both_orders(self.shop, pair, node.before))
            values = (min(self._value(child), _cutoff(task)) for child in tried[pair])
            return [max(0, v - self._value(node)) / self.relaxation.top_weight for v in values]

        pair = self._pseudocosts.best_pair(tableau, rises_of)
        return [] if pair is None else tried[pair]

    def _children(self, task: Task, node: Node, cases: list[Row]) -> list[Node]:
        assert node.tableau is not None
        children = []
        for row in cases:
            task.budget.spend(400 * PYTHON_STEP)
            before = row.applied_to(node.before)
            tableau = self.relaxation.extended(node.tableau, [row], before)
            is_solved = tableau.solve(self._enough(task), task.budget)
            children.append(Node((*node.path, row), before, tableau, is_solved))
        return children

    def _set_aside(self, task: Task, node: Node) -> None:
        if (bound := self._proved(task, node)) >= _cutoff(task):
            self._close(node, bound)
            return
        if node.tableau is not None and self._cells_left > 0:
            self._cells_left -= node.tableau.cells.size
        else:
            node.tableau = None
        heapq.heappush(self._open, (bound, -next(self._serials), node))

    def _proved(self, task: Task, node: Node) -> int:
        if node.tableau is not None:
            aim = _cutoff(task)
            dual = self.relaxation.dual(node.tableau, node.path, node.before, aim, task.budget)
            if node.dual is None or dual.bound > node.dual.bound:
                node.dual = dual
        assert node.dual is not None
        if not self.keeps_nodes:
            node.dual.multipliers.clear()
        return node.dual.bound

    def _close(self, node: Node, bound: int) -> None:
        assert node.dual is not None
        self._closed_bound = min(self._closed_bound, bound)
        self._closed_certified = min(self._closed_certified, node.dual.bound)
        node.tableau = None

    def _value(self, node: Node) -> float:
        assert node.tableau is not None
        return node.tableau.value * self.relaxation.top_weight - self.shop.discount

    def _enough(self, task: Task) -> float:
        return self.shop.enough_for(_cutoff(task)) / self.relaxation.top_weight


def _cutoff(task: Task) -> int:
    return task.goal.cutoff(task.incumbent.known_cost)
