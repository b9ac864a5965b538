"""The optima of each independent part are listed, and their numbers multiplied."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.all_optima.model import JobColor, OptimaModel
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.windows import NEVER

# A first listing this long settles most instances. Otherwise the count waits for the rest.
_FIRST_LISTING = 500
# Each coloring is kept, to tell it from a repeat, so the listing ends at this many jobs' colors.
_MOST_KEPT = 10_000_000


@dataclass(frozen=True)
class Survey:
    """`found` optima were seen. `count` and `strength` are None where a limit came first.

    Without `all_colors`, a job may have more `colors`. An interval that has no end ends at NEVER.
    """

    count: int | float | None
    found: int
    strength: int | None
    colors: list[ColorSet]
    all_colors: bool
    colorings: list[Coloring]


def survey(task: Task, limit: int = 10, check: Callable[[Coloring], object] = id) -> Survey:
    """The incumbent must be optimal. `check` sees each coloring that is listed or shows a fact."""
    problem, budget = task.problem, task.budget
    # Under the makespan a part has room to spare, so its own optima are not all that count.
    split = None if problem.objective == "makespan" else gate.call("independent-parts", problem)
    jobs = [ints(np.arange(problem.job_count))] if split is None else split.parts
    parts = [_Part(task, part, limit, check) for part in jobs]
    for part in parts:
        part.list_optima(budget, _FIRST_LISTING)
    for part in parts:
        part.find_colors(budget.share(0.5))
    strength = _strength(task, parts, check)
    for part in parts:
        part.list_optima(budget, _MOST_KEPT // len(part.jobs))
    colors = [ColorSet()] * problem.job_count
    for part in parts:
        for job, own in zip(part.jobs.tolist(), part.colors(), strict=True):
            colors[job] = own
    choices = islice(product(*(part.first for part in parts)), limit)
    colorings = [Coloring.joined(problem.job_count, zip(jobs, c, strict=True)) for c in choices]
    for coloring in colorings:
        check(coloring)
    found = math.prod(len(part.keys) for part in parts)
    count = found if all(part.listed for part in parts) else None
    endless = any(len(part.model.endless) for part in parts)
    all_colors = all(part.all_colors for part in parts)
    return Survey(math.inf if endless else count, found, strength, colors, all_colors, colorings)


class _Part:
    def __init__(
        self, task: Task, jobs: Ints, limit: int, check: Callable[[Coloring], object]
    ) -> None:
        self.jobs, self._limit, self._check, self._task = jobs, limit, check, task
        problem, start = task.problem.restricted_to(jobs), task.incumbent.known_coloring
        optimum, spare = problem.cost(start.select(jobs)), min(limit, _FIRST_LISTING)
        self.model = OptimaModel(problem, optimum, task.budget, task.seed, spare)
        self.keys: set[bytes] = set()
        self.first: list[Coloring] = []
        self.seen: set[JobColor] = set()
        self.listed = self.all_colors = False
        self.narrowest, self._width = start.select(jobs), NEVER
        self._take(self.narrowest)

    def list_optima(self, budget: Budget, most: int) -> None:
        if not self.listed and not (len(self.model.endless) and len(self.keys) >= self._limit):
            most = max(most, self._limit)
            self.listed = self.model.list_all(budget, self._take, lambda: len(self.keys) > most)
            self.all_colors |= self.listed

    def find_colors(self, budget: Budget) -> None:
        while not self.all_colors:
            coloring, self.all_colors = self.model.with_new_color(budget, self.seen)
            if coloring is None:
                return
            self._take(coloring)

    def colors(self) -> list[ColorSet]:
        rows: list[list[tuple[int, int]]] = [[] for _ in self.jobs]
        for job, color in self.seen:
            rows[job].append((color, color))
        for job in self.model.endless.tolist():
            rows[job].append((self.model.open_from, NEVER))
        return [ColorSet.from_intervals(row) for row in rows]

    def _take(self, coloring: Coloring) -> None:
        key = b"".join(
            array.tobytes() for array in (coloring.offsets, coloring.lows, coloring.highs)
        )
        if key in self.keys:
            return
        self.keys.add(key)
        pairs = _pairs(coloring)
        self._task.budget.spend(500 * PYTHON_STEP)
        if len(self.first) < self._limit:
            self.first.append(coloring)
        if (width := len({color for _, color in pairs})) < self._width:
            self.narrowest, self._width = coloring, width
        if not pairs <= self.seen:
            self.seen |= pairs
            self._check(self.in_whole(coloring))

    def in_whole(self, coloring: Coloring) -> Coloring:
        start = self._task.incumbent.known_coloring
        rest = ints(np.setdiff1d(np.arange(len(start)), self.jobs))
        return Coloring.joined(len(start), [(self.jobs, coloring), (rest, start.select(rest))])


def _strength(task: Task, parts: list[_Part], check: Callable[[Coloring], object]) -> int | None:
    problem, budget = task.problem, task.budget.share(0.5)
    narrowest = None
    # Without windows an optimum need skip no color, so the parts can use the same ones.
    if len(parts) == 1 or not problem.constraints:
        each = [p.narrowest if p.listed else p.model.with_fewest_colors(budget) for p in parts]
        known = [coloring for coloring in each if coloring is not None]
        for part, coloring in zip(parts, each, strict=True):
            if coloring is not None:
                check(part.in_whole(coloring))
        return max(map(colors_used, known)) if len(known) == len(parts) else None
    with suppress(OutOfTimeError):
        model = OptimaModel(problem, task.incumbent.known_cost, budget, task.seed)
        narrowest = model.with_fewest_colors(budget)
    if narrowest is None:
        return None
    check(narrowest)
    return colors_used(narrowest)


def colors_used(coloring: Coloring) -> int:
    return len(ColorSet.from_intervals(run for runs in coloring for run in runs))


def _pairs(coloring: Coloring) -> set[JobColor]:
    runs = ((job, run) for job, own in enumerate(coloring) for run in own)
    return {(job, color) for job, (low, high) in runs for color in range(low, high + 1)}
