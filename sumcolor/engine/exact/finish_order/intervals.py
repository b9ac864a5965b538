"""Without preemption: finish times are a coloring, unless too many runs overlap."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.coloring import with_unpaid_jobs
from sumcolor.engine.exact.finish_order.inspector import SOURCE
from sumcolor.engine.exact.finish_order.rows import (
    NO_BUNDLE,
    Precedences,
    Row,
    apart_rows,
    limit_rows,
)
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.model.arrays import Floats, ints


class IntervalRefiner:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        cliques = (machine.jobs for machine in shop.machines if machine.bundle is None)
        pairs = sorted({pair for jobs in cliques for pair in combinations(jobs, 2)})
        self._conflicts = ints([[shop.own_term[job] for job in pair] for pair in pairs]).reshape(
            -1, 2
        )
        self._lengths = ints([shop.demands[jobs[0]] for jobs in shop.terms])
        self._gaps = ints(list(_gaps(shop))).reshape(-1, 3)

    def cases(
        self, task: Task, finish: Floats, before: Precedences, path: Sequence[Row]
    ) -> list[Row] | int:
        """The rows of the node's children."""
        shop, ends = self.shop, ints(np.ceil(finish - self.shop.tolerance))
        starts = ends - self._lengths
        task.budget.spend(200 * PYTHON_STEP)
        gapped, last, following = self._gaps.T
        depths = np.minimum(ends[gapped] - last, following - ends[gapped])
        if depths.max(initial=0) > 0:
            return limit_rows(*self._gaps[depths.argmax()].tolist())
        overlaps = ends[self._conflicts].min(axis=1) - starts[self._conflicts].max(axis=1)
        if overlaps.max(initial=0) > 0:
            return apart_rows(shop, self._conflicts[overlaps.argmax()].tolist(), NO_BUNDLE, before)
        for machine in shop.machines:
            if machine.bundle is not None:
                terms = ints([shop.own_term[job] for job in machine.jobs])
                for end in np.sort(ends[terms]):
                    running = terms[(starts[terms] < end) & (end <= ends[terms])].tolist()
                    if len(running) > machine.capacity:
                        crowd = running[: machine.capacity + 1]
                        return apart_rows(shop, crowd, machine.bundle, before)
        if (ends[list(shop.own_term.values())] > shop.problem.deadlines[list(shop.own_term)]).any():
            return []
        runs = [(job, int(starts[t]) + 1, int(ends[t])) for job, t in shop.own_term.items()]
        task.incumbent.offer(with_unpaid_jobs(shop.problem, shop.unpaid, runs), SOURCE)
        fractions = np.abs(finish - np.round(finish))
        term = int(fractions.argmax())
        return (
            limit_rows(term, math.floor(finish[term])) if fractions[term] > shop.tolerance else []
        )


def _gaps(shop: Shop) -> Iterator[tuple[int, int, int]]:
    """A job's term, and two colors between which its allowed colors let it have no finish."""
    problem = shop.problem
    starts = list(problem.allowed.starts(problem.demands))
    for job, term in shop.own_term.items():
        rest, deadline = shop.demands[job] - 1, int(problem.deadlines[job])
        finishes = [(low + rest, high + rest) for low, high in starts[job]]
        if finishes[-1][1] < deadline:
            finishes.append((deadline + 1, deadline + 1))
        yield from ((term, last, following) for (_, last), (following, _) in pairwise(finishes))
