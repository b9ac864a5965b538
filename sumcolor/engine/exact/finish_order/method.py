"""`finish-order`: exact, in a size that does not depend on the demands."""

from __future__ import annotations

import threading
from contextlib import suppress
from dataclasses import dataclass, field

from sumcolor.engine import gate
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.certificate import written
from sumcolor.engine.exact.finish_order.inspector import SOURCE
from sumcolor.engine.exact.finish_order.refining import PreemptiveRefiner
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.exact.finish_order.small_demands import has_few_colors, search_thresholds
from sumcolor.engine.exact.finish_order.tree import OrderTree
from sumcolor.model.problem import Problem
from sumcolor.model.proof_orders import OrderTrees

MOST_JOBS, MOST_TERMS, _MOST_SUMMED = 300, 130, 50
# Branch and bound is quickest on hubs, and leaves cuts and a coloring for the thresholds.
_WORK_BEFORE_THRESHOLDS, _THRESHOLD_SHARE = 0.3, 0.7
# Writing the certificate takes this share of the work, at the most.
_CERTIFICATE_SHARE = 0.05


_lock = threading.Lock()


@dataclass(frozen=True)
class _Search:
    tree: OrderTree
    busy: threading.Lock = field(default_factory=threading.Lock)

    def suits(self, task: Task) -> bool:
        return self.tree.shop.problem is task.problem and self.tree.keeps_nodes >= task.goal.proof


def why_not(problem: Problem) -> str | None:
    if problem.can_pause and problem.constraints:
        return "with preemption, it takes no time windows"
    if problem.can_pause and problem.objective == "color-sum" and problem.job_count > _MOST_SUMMED:
        return f"with preemption, it sums the colors of at most {_MOST_SUMMED} jobs"
    if problem.job_count > (most := MOST_JOBS if problem.can_pause else MOST_TERMS):
        return f"it takes at most {most} jobs"
    if len(problem.terms) > MOST_TERMS:
        return f"it orders at most {MOST_TERMS} jobs or bundles"
    return None


def solve(task: Task) -> None:
    gate.run("greedy", task)
    improve(task)


def improve(task: Task) -> None:
    """From the task's coloring. A later call on the same task goes on where this one stopped."""
    problem = task.problem
    if problem.objective == "color-sum" and problem.can_pause:
        from sumcolor.engine.exact.finish_order.color_sum import solve_color_sum

        solve_color_sum(task)
        return
    if task.incumbent.known_cost == 0:
        return
    with _lock:
        search = task.findings.get(_Search)
        if search is None or not search.suits(task):
            search = _Search(OrderTree(Shop(problem, task.budget), task.goal.proof))
            task.findings.keep(search)
    # Another worker may be at it already.
    if search.busy.acquire(blocking=False):
        try:
            _search(search.tree, task)
        finally:
            search.busy.release()


def _search(tree: OrderTree, task: Task) -> None:
    try:
        refiner, wants_proof = tree.refiner, task.incumbent.certified_only
        if isinstance(refiner, PreemptiveRefiner) and not wants_proof and has_few_colors(tree.shop):
            grow(tree, task.within(task.budget.part(_WORK_BEFORE_THRESHOLDS)))
            if not task.finished:
                with suppress(GaveUpError):
                    search_thresholds(task.within(task.budget.share(_THRESHOLD_SHARE)), refiner)
        grow(tree, task.within(task.budget.share(1 - _CERTIFICATE_SHARE * task.goal.proof)))
    finally:
        task.report.details["order_nodes"] = tree.node_count
        if tree.keeps_nodes and tree.certified_bound > task.incumbent.certified_bound:
            certificate = OrderTrees(1, [written(tree, range(task.problem.job_count))])
            task.incumbent.offer_bound(tree.certified_bound, SOURCE, certificate)


def grow(tree: OrderTree, task: Task) -> None:
    """Until the goal is met, the tree is exhausted, or the budget ends."""
    with suppress(GaveUpError):
        while not (tree.is_exhausted or task.finished):
            tree.dive(task)
            task.incumbent.offer_bound(tree.bound, SOURCE)
            if task.goal.met(task.incumbent.cost, tree.bound):
                return
