"""A problem set out for pricing: its blocks of colors, its scale, and its terms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sumcolor.engine.bounds.prices.response import Market
from sumcolor.engine.bounds.weight_split_loads import UNCOUNTED, first_terms, paying_terms
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.priorities import bottlenecks
from sumcolor.model.arrays import Ints, Ragged, exact_dot, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ColorPrices, PriceRow
from sumcolor.model.windows import NEVER

# Without prices, all jobs together pay less than the first number, in units of 1 / scale.
_MOST_PAID, _LEAST_SCALE, _MOST_SCALE = 2**54, 16, 2**24


@dataclass(frozen=True, eq=False)
class Layout:
    """Times are counted from `origin`, and the cost from `base`.

    `terms` has the jobs that count for each of the terms `names`. With a name of `UNCOUNTED`, a
    job costs nothing, and only takes up room before its deadline. `floors` are the terms' least
    finish times; a certificate can state them only if `certifiable`.
    """

    problem: Problem
    origin: int
    ends: Ints
    scale: int
    terms: Ragged
    names: Ints
    floors: Ints
    certifiable: bool

    @classmethod
    def of(cls, task: Task, most_blocks: int) -> Layout:
        problem, coloring = task.problem, task.incumbent.known_coloring
        origin, last = int(problem.releases.min()), int(coloring.finish_times.max())
        ends = np.append(_block_ends(problem, coloring, most_blocks), last + problem.demands.max())
        units = (
            problem.demands if problem.objective == "color-sum" else 0 * problem.term_weights + 1
        )
        scale = _MOST_PAID // max(
            1, exact_dot(problem.term_weights, units) * int(ends[-1] - origin)
        )
        if scale < _LEAST_SCALE:
            raise TooLargeError("the times and weights are too large to price")
        # A job in several terms counts for the one that ends first.
        order = ints(np.argsort(problem.terms.maxima(coloring.finish_times), kind="stable"))
        term_of = first_terms(paying_terms(problem), order)
        names, counted = ints(np.flatnonzero(problem.term_weights)), np.flatnonzero(term_of >= 0)
        terms = Ragged.grouping(term_of[counted], ints(counted), len(order)).select(names)
        floors = own = terms.maxima(problem.earliest.finish_times)
        if problem.objective == "finish" and problem.has_bundles and not task.goal.proof:
            first = NEVER - problem.terms.maxima(NEVER - problem.releases)
            alone = problem.terms.maxima(problem.earliest.finish_times)
            floors = np.maximum(first + bottlenecks(problem), alone)[names]
        due = np.flatnonzero((term_of < 0) & (problem.deadlines < NEVER))
        return cls(
            problem,
            origin,
            ints(ends - origin),
            min(scale, _MOST_SCALE),
            terms + Machines.of_single_jobs(due).jobs,
            np.append(names, np.full(len(due), UNCOUNTED)),
            np.maximum(np.append(floors, 0 * due) - origin, 0),
            certifiable=bool((floors == own).all()),
        )

    @property
    def lengths(self) -> Ints:
        """Of the blocks that have prices."""
        return np.diff(self.ends[:-1])

    @property
    def weights(self) -> Ints:
        return np.append(self.problem.term_weights, 0)[self.names]

    @property
    def by_color(self) -> bool:
        """Whether a job's cost is not settled by its finish time."""
        problem = self.problem
        return problem.objective == "color-sum" and problem.can_pause

    @property
    def base(self) -> int:
        """The cost that the market leaves out: up to `origin`, and of terms with no job left."""
        problem, empty = self.problem, self.terms.sizes == 0
        if problem.objective != "color-sum":
            unpriced = np.where(empty & (self.floors > 0), self.floors + self.origin, 0)
            return exact_dot(self.weights, np.where(empty, unpriced, self.origin))
        weights, demands = problem.weights.astype(object), problem.demands.astype(object)
        rebates = 0 if self.by_color else demands * (demands - 1) // 2
        return int((weights * (demands * self.origin - rebates)).sum())

    def market(self, machines: Machines, coloring: Coloring) -> Market:
        problem, filled = self.problem, np.flatnonzero(self.terms.sizes)
        terms, rates = self.terms.select(filled), self.weights[filled] * self.scale
        color_rates, blocks = np.zeros(problem.job_count, dtype=np.int64), len(self.lengths)
        if self.by_color:
            color_rates[terms.members], rates = rates, 0 * rates
        elif problem.objective == "color-sum":
            rates = rates * problem.demands[terms.members]
        reach = np.searchsorted(self.ends, coloring.finish_times - self.origin) + 2
        reach[terms.members[terms.sizes[terms.owners] > 1]] = blocks
        windows, of_jobs = self._windows(), machines.jobs.transposed(problem.job_count)
        lows = windows.lows - 1 - self.origin
        return Market(
            preemptive=problem.can_pause,
            ends=self.ends,
            demands=ints(problem.demands),
            color_rates=color_rates,
            window_offsets=ints(windows.offsets),
            window_lows=ints(lows),
            window_highs=ints(windows.highs - self.origin),
            first_blocks=ints(np.searchsorted(self.ends, lows[windows.offsets[:-1]], "right") - 1),
            reach=ints(np.minimum(reach, blocks)),
            machine_offsets=ints(of_jobs.offsets),
            machines=ints(of_jobs.members),
            capacities=ints(machines.capacities),
            term_offsets=ints(terms.offsets),
            term_jobs=ints(terms.members),
            finish_rates=ints(rates),
            floors=ints(self.floors[filled]),
        )

    def certificate(self, rows: list[PriceRow]) -> ColorPrices | None:
        sizes, waits = self.problem.terms.sizes, []
        for name, jobs in zip(self.names.tolist(), self.terms, strict=True):
            if name != UNCOUNTED and sizes[name] > 1 and jobs:
                waits.append((name, jobs))
        return ColorPrices(self.scale, rows, waits=waits) if self.certifiable else None

    def _windows(self) -> Coloring:
        """The allowed colors. A job that may go on after the priced ones has the free block."""
        problem, last = self.problem, self.origin + int(self.ends[-2])
        own = problem.allowed.between(0 * problem.demands, 0 * problem.demands + last)
        on = np.flatnonzero(problem.deadlines > last)
        free = on, 0 * on + last + 1, 0 * on + self.origin + self.ends[-1]
        pieces = np.hstack([(own.owners, own.lows, own.highs), free])
        return Coloring.from_pieces(problem.job_count, *pieces)


def _block_ends(problem: Problem, coloring: Coloring, most: int) -> Ints:
    """From the first release to the last finish. Blocks are short where many jobs start or end."""
    first, last = int(problem.releases.min()), int(coloring.finish_times.max())
    if last - first <= most:
        return ints(np.arange(first, last + 1))
    events = np.unique([problem.releases, coloring.start_times - 1, coloring.finish_times]) - first
    # A gap gets blocks by the square root of its length, unless it dwarfs the work around it.
    gaps = np.sqrt(np.minimum(np.diff(events), 4 * problem.demands.max()))
    places = np.append(0, np.cumsum(gaps))
    inner = np.interp(np.linspace(0, places[-1], most + 1)[1:-1], places, events).round()
    return ints(np.unique([0, *ints(inner).clip(0, last - first), last - first]) + first)
