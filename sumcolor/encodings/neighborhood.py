"""A CP-SAT model for recoloring some jobs of a coloring. It is a heuristic, and proves nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise

import numpy as np
from ortools.sat.python.cp_model import (
    CpModel,
    Domain,
    IntervalVar,
    IntVar,
    LinearExpr,
    LinearExprT,
)

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.problem import Problem


class NeighborhoodModel:
    """`has[job][color]` with preemption or unit demands, else `starts[job]`. All is hinted.

    An `improper` coloring may have conflicts. Then any proper colors for the free jobs will do.
    """

    def __init__(
        self, problem: Problem, coloring: Coloring, free: Ints, neighbors: Ragged, cliques: Ragged,
        improper: bool = False,
    ) -> None:  # fmt: skip
        self.problem, self.coloring, self.model = problem, coloring, CpModel()
        self.is_free = np.zeros(problem.job_count, dtype=bool)
        self.is_free[free] = True
        self.has: dict[int, dict[int, IntVar]] = {}
        self.starts: dict[int, IntVar] = {}
        self._intervals: dict[int, IntervalVar] = {}
        room = problem.demands[free].sum() if improper else problem.demands[free].max()
        self._last = int(coloring.finish_times[free].max() + room)
        for job in free.tolist():
            self._add_job(job, neighbors[job])
        own_name = np.where(self.is_free, np.arange(problem.job_count), -1)
        inner = cliques.renamed(own_name)
        for clique in set(map(tuple, inner.select(np.flatnonzero(inner.sizes > 1)))):
            self._add_limit(list(clique), [], 1)
        for bundle in problem.limited_bundles[
            self._touched(problem.bundles)[problem.limited_bundles]
        ]:
            self._add_limit(*self._split(problem.bundles[bundle]), int(problem.concurrency[bundle]))
        if improper:
            return
        terms = np.flatnonzero(self._touched(problem.terms) & (problem.term_weights > 0))
        costs = [self._term_cost(*self._split(problem.terms[term])) for term in terms]
        self.model.minimize(LinearExpr.weighted_sum(costs, problem.term_weights[terms].tolist()))

    def decode(self, solution: Sequence[int]) -> Coloring:
        values, demands = list(solution), self.problem.demands
        pieces = [
            (j, c, c) for j, row in self.has.items() for c, x in row.items() if values[x.index]
        ]
        for job, start in self.starts.items():
            pieces.append((job, values[start.index], values[start.index] + int(demands[job]) - 1))
        old = self.coloring
        kept = np.stack([old.owners, old.lows, old.highs])[:, ~self.is_free[old.owners]]
        return Coloring.from_pieces(len(old), *np.hstack([kept, ints(pieces).T]))

    def _add_job(self, job: int, neighbors: Ints) -> None:
        problem, model, demand = self.problem, self.model, int(self.problem.demands[job])
        rivals = problem.groups.select(problem.job_groups[job]).members
        fixed = self.coloring.select(rivals[~self.is_free[rivals]])
        reach = 0 if problem.preemptive else demand - 1
        blocked = np.stack([fixed.lows - reach, fixed.highs], axis=1).tolist()
        allowed = Domain.from_intervals(blocked).complement()
        allowed = allowed.intersection_with(Domain(1, self._last - reach))
        windows = [[low, high - reach] for low, high in problem.allowed[job] if high - low >= reach]
        allowed = allowed.intersection_with(Domain.from_intervals(windows))
        if allowed.is_empty():
            model.add_bool_or([])
            allowed = Domain(1, demand)
        if not (problem.preemptive or problem.unit_demands):
            self.starts[job] = start = model.new_int_var_from_domain(allowed, "")
            self._intervals[job] = model.new_fixed_size_interval_var(start, demand, "")
            model.add_hint(start, int(self.coloring.start_times[job]))
            return
        ends, now = allowed.flattened_intervals(), ColorSet.from_intervals(self.coloring[job])
        free_colors = ColorSet.from_intervals(zip(ends[::2], ends[1::2], strict=True))
        # The free neighbours can push a job only so far.
        enough = demand + int(problem.demands[neighbors[self.is_free[neighbors]]].sum())
        colors = sorted(
            {*islice(free_colors, min(enough, 12 * demand + 30)), *filter(allowed.contains, now)}
        )
        self.has[job] = {color: self._hinted(color in now) for color in colors}
        model.add(LinearExpr.sum(list(self.has[job].values())) == demand)

    def _add_limit(self, free: list[int], fixed: list[int], capacity: int) -> None:
        others = self.coloring.select(fixed)
        if self.starts:
            intervals = [self._intervals[job] for job in free]
            for low, high in zip(others.lows.tolist(), others.highs.tolist(), strict=True):
                intervals.append(self.model.new_fixed_size_interval_var(low, high - low + 1, ""))
            if capacity == 1:
                self.model.add_no_overlap(intervals)
            else:
                self.model.add_cumulative(intervals, [1] * len(intervals), capacity)
            return
        users = defaultdict(list)
        for job in free:
            for color, used in self.has[job].items():
                users[color].append(used)
        for color, row in users.items():
            taken = int(((others.lows <= color) & (color <= others.highs)).sum()) if fixed else 0
            if len(row) > capacity - taken == 1:
                self.model.add_at_most_one(row)
            elif len(row) > capacity - taken:
                self.model.add(LinearExpr.sum(row) <= capacity - taken)

    def _term_cost(self, free: list[int], fixed: list[int]) -> LinearExprT:
        """The term's cost, up to a constant."""
        job, demands, finish_times = free[0], self.problem.demands, self.coloring.finish_times
        sums_colors, alone = self.problem.objective == "color-sum", len(free) + len(fixed) == 1
        floor, now = int(finish_times[fixed].max(initial=0)), int(finish_times[free].max())
        if self.starts:
            if alone:
                return self.starts[job] * (int(demands[job]) if sums_colors else 1)
            finish = self.model.new_int_var(floor, max(floor, self._last), "")
            self.model.add_hint(finish, max(floor, now))
            for job in free:
                self.model.add(finish >= self.starts[job] + int(demands[job]) - 1)
            return finish
        if sums_colors or (alone and demands[job] == 1):
            return LinearExpr.weighted_sum(list(self.has[job].values()), list(self.has[job]))
        floor = max(floor, *(list(self.has[job])[demands[job] - 1] for job in free))
        colors = sorted({color for job in free for color in self.has[job] if color > floor})
        reaches = {color: self._hinted(color <= now) for color in colors}
        for earlier, later in pairwise(reaches.values()):
            self.model.add_implication(later, earlier)
        for job in free:
            for color in self.has[job].keys() & reaches.keys():
                self.model.add_implication(self.has[job][color], reaches[color])
        return LinearExpr.weighted_sum(list(reaches.values()), np.diff([floor, *colors]).tolist())

    def _hinted(self, value: bool) -> IntVar:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, value)
        return variable

    def _touched(self, sets: Ragged) -> np.typing.NDArray[np.bool_]:
        return sets.sums(ints(self.is_free)) > 0

    def _split(self, jobs: Ints) -> tuple[list[int], list[int]]:
        return jobs[self.is_free[jobs]].tolist(), jobs[~self.is_free[jobs]].tolist()
