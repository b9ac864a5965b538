"""Weight splits of a small problem, evaluated for many vectors of remaining demands at once."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine import gate
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Machine, SplitRow, WeightSplit
from sumcolor.model.smith import doubled_color_sum

MAX_MACHINES = 32


class ResidualBounds:
    """The split that is best for the whole problem, and a few that suit what is left of it."""

    def __init__(self, task: Task) -> None:
        problem = self.problem = task.problem
        whole = task.subtask(problem, 1.0)
        gate.attempt("weight-split", whole)
        self.splits = [WeightSplit(1, [])]
        if isinstance(best := whole.incumbent.certificate, WeightSplit):
            self.splits.append(best)
        machines: list[Machine] = [*problem.limited_bundles.tolist()]
        machines += sorted(covering_cliques(problem, task.budget), key=len, reverse=True)
        if problem.objective == "makespan" or problem.has_bundles:
            self.splits += [_all_on(problem, machine) for machine in machines[:MAX_MACHINES]]
        # No sum below passes scale × the total weight × the total work², times a small factor.
        largest = 2**32 * sum(problem.term_weights.tolist()) * int(problem.demands.sum()) ** 2
        self.exact = np.int64 if largest * problem.job_count < 2**63 else object
        self.weights = problem.term_weights.astype(self.exact)

    def best(self, left: Ints) -> tuple[list[int], list[int]]:
        """For each row of remaining demands, the highest bound and the split that gives it."""
        values = np.stack([self._bounds(split, left.astype(self.exact)) for split in self.splits])
        return values.max(axis=0).tolist(), values.argmax(axis=0).tolist()

    def work(self, states: int) -> float:
        """Of `best` on this many states."""
        entries = sum(len(row.terms) for split in self.splits for row in split.rows)
        each = 2 * ARRAY_STEP * (1 if self.exact is np.int64 else 20)
        return 5e-5 * entries + states * (2e-6 + each * entries)

    def charges(self, left: Ints) -> list[int]:
        """What one more color costs in each state."""
        if self.problem.objective != "color-sum":
            left = np.minimum(self._longest(left), 1)
        return list((left.astype(self.exact) @ self.weights).tolist())

    def _longest(self, left: NDArray[Any]) -> NDArray[Any]:
        terms = self.problem.terms
        return np.maximum.reduceat(left[:, terms.members], terms.offsets[:-1], axis=1)

    def _bounds(self, split: WeightSplit, left: NDArray[Any]) -> NDArray[Any]:
        unshared = self.weights * split.scale
        total = np.zeros(len(left), dtype=self.exact)
        for row in split.rows:
            weights = self.weights[row.terms] * np.array(row.shares, dtype=self.exact)
            unshared[row.terms] -= weights
            total += self._machine_costs(row, weights, left)
        alone = self._longest(left)
        if self.problem.objective == "color-sum":
            alone = alone * (alone + 1) // 2
        return np.asarray(-(-(total + alone @ unshared) // split.scale))

    def _machine_costs(self, row: SplitRow, weights: NDArray[Any], left: NDArray[Any]) -> Any:
        problem, capacity = self.problem, 1
        if isinstance(row.machine, int):
            jobs, capacity = problem.bundles[row.machine], int(problem.concurrency[row.machine])
        else:
            jobs = np.array(row.machine)
        parts = []
        for term in row.terms:
            held = np.isin(jobs, problem.terms[term])
            parts.append(jobs[held])
            jobs = jobs[~held]
        loads = np.stack([left[:, part].sum(axis=1) for part in parts], axis=1)
        if problem.objective == "color-sum":
            order = np.argsort(-weights)
            sums = doubled_color_sum(np.cumsum(loads[:, order], axis=1), np.array(capacity)) // 2
            return np.diff(sums, axis=1, prepend=0) @ weights[order]
        # Under Smith's rule, of any two terms the one that loses less waits for the other.
        delays = sum(
            np.minimum(loads[:, :i] * weights[i], loads[:, i : i + 1] * weights[:i]).sum(axis=1)
            for i in range(1, len(parts))
        )
        own = np.array([1 + (capacity if len(part) == 1 else 1) for part in parts])
        return (2 * delays + loads @ (weights * own)) // (2 * capacity)


def _all_on(problem: Problem, machine: Machine) -> WeightSplit:
    """The split in which every term with a job on this machine puts all its weight there."""
    jobs = problem.bundles[machine] if isinstance(machine, int) else np.array(machine)
    terms = np.unique(problem.terms.owners[np.isin(problem.terms.members, jobs)])
    terms = terms[np.argsort(-problem.term_weights[terms], kind="stable")]
    return WeightSplit(1, [SplitRow(machine, terms.tolist(), [1] * len(terms))] * bool(len(terms)))
