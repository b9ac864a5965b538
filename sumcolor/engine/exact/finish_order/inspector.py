"""Whether proposed finish times can be met: a cut says no, and a coloring says yes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.coloring import coloring_of, is_whole
from sumcolor.engine.exact.finish_order.cuts import Cut, cut_from
from sumcolor.engine.exact.finish_order.packing import Packing, earliest, packing_of, shortfall
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import Floats

SOURCE = "finish-order"
# The best whole timetable is nearly always this close to the fractional one, and quickly found.
_RADIUS, _WORK_TO_ROUND = 3, 0.5
_CUTS_PER_CALL = 8

Order = tuple[int, ...]


def order_of(finish: ArrayLike) -> Order:
    return tuple(np.argsort(finish, kind="stable").tolist())


class Inspector:
    """Offers every better coloring that it meets to the task.

    It packs by machines until they have let through finish times that classes refute.
    """

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self._needs_classes = False
        self._tried: set[tuple[Order, bool, bool]] = set()

    def inspect(self, task: Task, finish: Floats) -> list[Cut]:
        """Cuts that these finish times violate. With none, their order has been colored well."""
        order = order_of(finish)
        cuts = self.cuts(task, finish, by_classes=False)
        if cuts or not self._needs_classes:
            self._color(task, order, by_classes=False, rounding=not cuts)
        if cuts or self.shop.is_reached(task.incumbent.known_cost, finish):
            return cuts
        with suppress(TooLargeError):
            cuts = self.cuts(task, finish, by_classes=True)
            self._needs_classes |= bool(cuts)
            self._color(task, order, by_classes=True, rounding=not cuts)
        return cuts

    def solve_order(self, task: Task, order: Order) -> int:
        """A lower bound on the colorings that finish in this order: their optimum, given time."""
        from sumcolor.engine.exact.finish_order.whole_amounts import whole_timetable

        packing, waiting = self._in_order(task, order, by_classes=True)
        near = earliest(self.shop, packing, waiting, task.budget)
        whole = whole_timetable(self.shop, packing, waiting, near, None, task.budget.share(0.5))
        if whole is None:
            return 0
        self._offer(task, packing, whole.lengths, whole.amounts)
        return whole.bound

    def cuts(self, task: Task, finish: Floats, by_classes: bool) -> list[Cut]:
        """After each cut, its last job is excused, so that the next cut is another."""
        shop, cuts = self.shop, list[Cut]()
        due = {job: finish[shop.terms_of[job]].min() for job in shop.jobs}
        while due and len(cuts) < _CUTS_PER_CALL:
            ends, stretches = np.unique(np.round(list(due.values()), 7), return_inverse=True)
            last = dict(zip(due, stretches.tolist(), strict=True))
            packing = packing_of(shop, last, by_classes, task.budget)
            lack, duals = shortfall(shop, packing, np.diff(ends, prepend=0), task.budget)
            if lack <= shop.tolerance:
                break
            cut = cut_from(shop, duals, finish, task.budget)
            if cut.violation(finish) <= 2 * shop.tolerance:
                break
            cuts.append(cut)
            del due[max((job for job, _ in cut.prices), key=due.__getitem__)]
        return cuts

    def _color(self, task: Task, order: Order, by_classes: bool, rounding: bool) -> None:
        """First-fit in this order, then its best timetable if that promises more."""
        if (order, by_classes, rounding) in self._tried:
            return
        shop, best, budget = self.shop, task.incumbent, task.budget
        packing, waiting = self._in_order(task, order, by_classes)
        jobs = sorted(range(len(shop.demands)), key=lambda j: packing.last.get(j, len(order)))
        budget.check((2_000 + 200 * len(jobs)) * PYTHON_STEP)
        best.offer(first_fit(shop.problem, jobs), SOURCE)
        timetable = earliest(shop, packing, waiting, budget)
        value = float(timetable.lengths @ np.array(waiting, dtype=float))
        if value <= shop.enough_for(best.known_cost):
            rounded = ([round(v) for v in part.tolist()] for part in vars(timetable).values())
            done = is_whole(timetable) and self._offer(task, packing, *rounded)
            if rounding and not done:
                from sumcolor.engine.exact.finish_order.whole_amounts import whole_timetable

                brief = budget.part(_WORK_TO_ROUND)
                if whole := whole_timetable(shop, packing, waiting, timetable, _RADIUS, brief):
                    self._offer(task, packing, whole.lengths, whole.amounts)
        self._tried.add((order, by_classes, rounding))

    def _in_order(self, task: Task, order: Order, by_classes: bool) -> tuple[Packing, list[int]]:
        """The packing with a stretch before each finish, and the weight that waits in each."""
        shop, rank = self.shop, {term: place for place, term in enumerate(order)}
        last = {job: min(rank[term] for term in shop.terms_of[job]) for job in shop.jobs}
        waiting = list(accumulate(shop.weights[term] for term in reversed(order)))[::-1]
        return packing_of(shop, last, by_classes, task.budget), waiting

    def _offer(
        self, task: Task, packing: Packing, lengths: Sequence[int], amounts: Sequence[int]
    ) -> bool:
        if coloring := coloring_of(self.shop, packing, lengths, amounts, task.budget):
            task.incumbent.offer(coloring, SOURCE)
        return coloring is not None
