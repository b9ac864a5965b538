"""The form in which the tree methods take a problem: a weighted sum over single jobs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.color_bounds import vertex_horizons
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.engine.structure.join_order import forest_order
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Certificate, ColorPrices, Factor, PriceRow, Table

# No total of costs passes MAX_COST, so two of them and two IMPOSSIBLE still fit in an int64.
MAX_COST = 2**59
IMPOSSIBLE = 2**61

TOO_COSTLY = "its weights and demands are too large for costs of 64 bits"


@dataclass(frozen=True, eq=False)
class JobSum:
    """Minimise Σ weight × highest color, or with `every_color` Σ weight × sum of the colors.

    Each color here stands for `stretch` colors of the problem, and a cost c for the problem's
    cost `multiplier` × c − `discount`.
    """

    forest: RootedForest
    divided: Problem
    weights: Ints
    every_color: bool
    stretch: int
    multiplier: int
    discount: int

    @property
    def demands(self) -> Ints:
        return self.divided.demands

    @property
    def unit_demands(self) -> bool:
        return self.divided.unit_demands

    @cached_property
    def horizons(self) -> Ints:
        """For edges, Lemma 2.1 of Marx and Lemma 1 of Bonomo et al., edge by edge."""
        if self.divided.color == "edges" or self.divided.constraints:
            return horizons(self.divided)
        return vertex_horizons(self.forest, self.demands, self.divided.preemptive)

    def why_too_costly(self, highest_color: int) -> str | None:
        colors_charged = self.demands if self.every_color else 1
        total_weight = (self.weights.astype(float) * colors_charged).sum()
        return TOO_COSTLY if total_weight * highest_color > MAX_COST else None

    def table(self) -> Table:
        """The checker's form of the programs over the forest."""
        order = forest_order(self.forest, self.divided.color == "edges")
        return Table(self.horizons.tolist(), order)

    def prices(self, vertices: Ints, colors: Ints, amounts: Ints) -> ColorPrices:
        """Where edges are colored: an amount for each of these pairs of a vertex and a color."""
        rows: dict[int, PriceRow] = {}
        paid, stars = amounts > 0, self.divided.groups
        entries = vertices[paid].tolist(), colors[paid].tolist(), amounts[paid].tolist()
        for vertex, color, amount in zip(*entries, strict=True):
            if vertex not in rows:
                rows[vertex] = PriceRow(stars[vertex].tolist(), [], [])
            rows[vertex].colors.append(color)
            rows[vertex].prices.append(amount)
        return ColorPrices(1, list(rows.values()))

    def settle(
        self,
        task: Task,
        coloring: Coloring,
        optimum: int,
        method: str,
        certify: Callable[[], Certificate | None] | None = None,
    ) -> None:
        """Report an optimal coloring of this sum as one of the task's problem.

        `certify` gives a certificate for `divided`; by default it is the table.
        """
        task.report.guarantee = 1
        task.report.details["common_factor"] = self.stretch
        cost = self.multiplier * int(optimum) - self.discount
        certificate = (certify or self.table)() if task.goal.proof and len(coloring) else None
        if certificate is not None and self.stretch > 1:
            certificate = Factor(self.stretch, certificate)
        task.incumbent.settle(coloring.stretched(self.stretch), cost, method, certificate)


def why_not_forest(problem: Problem) -> str | None:
    return "the graph is not a forest" if rooted_forest(problem) is None else None


def why_not_job_sum(problem: Problem, preemptive: bool | None) -> str | None:
    """Why the problem is no `JobSum` with this kind of preemption (None for either)."""
    if reason := why_not_forest(problem):
        return reason
    if problem.term_weights[problem.terms.sizes > 1].any():
        return "a bundle of several jobs counts in the objective"
    longest = int(problem.demands.max(initial=1)) // _common_factor(problem)
    # Horizons grow with the number of jobs, and weights are added up and scaled by demands.
    if longest * max(problem.job_count, problem.term_weights.sum(dtype=float)) > MAX_COST:
        return TOO_COSTLY
    if longest > 1 and preemptive not in (None, problem.preemptive):
        return f"the instance is {'preemptive' if problem.preemptive else 'non-preemptive'}"
    return None


@once_per_problem
def job_sum(problem: Problem) -> JobSum:
    """The sum that is equivalent to a problem which `why_not_job_sum` accepts."""
    forest = rooted_forest(problem)
    assert forest is not None
    factor = _common_factor(problem)
    demands, weights = problem.demands // factor, np.zeros_like(problem.demands)
    divided = replace(problem, demands=demands)
    np.add.at(weights, problem.terms.members, problem.term_weights[problem.terms.owners])
    if problem.objective == "finish":
        return JobSum(forest, divided, weights, False, factor, factor, 0)
    if problem.preemptive:
        return JobSum(forest, divided, weights, True, 1, 1, 0)
    # The x colors that end at f add up to x·f − x(x − 1)/2.
    discount = problem.cost(Coloring.from_starts(np.zeros_like(demands), problem.demands))
    return JobSum(forest, divided, weights * demands, False, factor, factor**2, discount)


def _common_factor(problem: Problem) -> int:
    """What the demands may be divided by.

    Without preemption, a job may start at once or as another ends, so on a multiple of any
    common factor. With it, only Theorem 4.1 of Marx allows the division.
    """
    if problem.constraints:
        return 1
    if problem.preemptive and (problem.color, problem.objective) != ("edges", "finish"):
        return 1
    return max(1, int(np.gcd.reduce(problem.demands)))
