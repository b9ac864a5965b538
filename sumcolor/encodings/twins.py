"""Twins that the objective cannot tell apart, as one preemptive job with their total demand."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from sumcolor.encodings.dominance import Rules, pays_per_color, pays_per_job, permutable
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.problem import Problem


class MergedTwins:
    """Job `i` of `problem` stands for the jobs `members[i]`, and a coloring costs the same.

    `chains` are the twins that remain, and still have to be put in order.
    """

    def __init__(self, original: Problem, rules: Rules, merge: bool = True) -> None:
        self._original = original
        mergeable = rules.twins if merge else []
        runs = {run[0]: run for chain in mergeable for run in _equal_runs(original, chain)}
        absorbed = {job for run in runs.values() for job in run[1:]}
        kept = [job for job in range(original.job_count) if job not in absorbed]
        self.members = Ragged.of(runs.get(job, [job]) for job in kept)
        self._names = np.full(original.job_count, -1, dtype=np.int64)
        self._names[kept] = np.arange(len(kept))
        self.problem = original
        if absorbed:
            self.problem = replace(
                original.restricted_to(kept),
                demands=self.members.sums(original.demands),
                preemptive=True,
                objective="color-sum" if pays_per_color(original) else original.objective,
            )
        chains = Ragged.of(rules.twins).renamed(self._names)
        self.chains = [chain for chain in chains if len(chain) > 1]

    def cliques(self, cliques: Ragged) -> Ragged:
        smaller = cliques.renamed(self._names)
        return smaller.select(np.flatnonzero(smaller.sizes > 1))

    def horizons(self, last: Ints) -> Ints:
        return self.members.maxima(last)

    def merge(self, coloring: Coloring) -> Coloring:
        if self.problem is self._original:
            return coloring
        listed = coloring.select(self.members.members)
        owners = ints(self.members.owners[listed.owners])
        return Coloring.from_pieces(len(self.members), owners, listed.lows, listed.highs)

    def split(self, coloring: Coloring) -> Coloring:
        if self.problem is self._original:
            return coloring
        demands = self._original.demands.tolist()
        colors: list[list[int]] = [[] for _ in demands]
        for jobs, intervals in zip(self.members, coloring, strict=True):
            shared = iter(ColorSet.from_intervals(intervals))
            for job in jobs:
                colors[job] = list(islice(shared, demands[job]))
        return Coloring.from_colors(colors)


def _equal_runs(problem: Problem, chain: list[int]) -> list[list[int]]:
    if pays_per_color(problem):
        return [list(run) for _, run in groupby(chain, key=problem.weights.__getitem__)]
    if permutable(problem) and not pays_per_job(problem):
        return [chain]
    return []
