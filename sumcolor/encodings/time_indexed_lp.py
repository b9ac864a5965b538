"""The time-indexed LP for unit demands (Darbouy and Friggstad, LP-MSCB), over blocks of colors.

x[job, block] is the part of the job done in a block, and f[term] the term's finish time:

    minimize    Σ weight[term] × f[term]
    subject to  Σ x[job, ·] = 1
                f[term] ≥ Σ first_color[block] × x[job, block]     for each member
                f[term] ≥ floor[term]
                Σ x[member, block] ≤ capacity × length[block]      for each machine and block

With blocks of one color this is the paper's LP; longer blocks relax it. The last block has no
end and no limits, so the LP is a relaxation whatever the other blocks cover.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.problem import Problem

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class LpSolution:
    """`done` is x. The duals are `prices`, one per row, in units of the largest weight, and
    `shares`, one per entry of `terms.members`, as a part of that term's weight."""

    done: Floats
    prices: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class TimeIndexedLp:
    """Row `r` lets `capacities[r]` of the jobs `machines[r]` share a color of `blocks[r]`."""

    problem: Problem
    first_colors: Ints
    floors: Ints
    machines: Ragged
    capacities: Ints
    blocks: Ints

    @property
    def limits(self) -> Ints:
        """Each row's right-hand side."""
        return ints(self.capacities * np.diff(self.first_colors)[self.blocks])

    @property
    def unit(self) -> int:
        return int(self.problem.term_weights.max(initial=1))

    def solve(self, seconds: float) -> LpSolution | None:
        """An optimal solution in floating point, or None if there was no time for it."""
        from scipy import sparse
        from scipy.optimize import linprog

        jobs, terms, width = self.problem.job_count, self.problem.terms, len(self.first_colors)
        rows = len(self.machines)
        columns = self.machines.members * width + self.blocks[self.machines.owners]
        loads = incidence(Ragged(self.machines.offsets, columns), jobs * width)
        differences = _differences(loads)
        member = incidence(Ragged.of_rows(terms.members.reshape(-1, 1)), jobs)
        owner = incidence(Ragged.of_rows(terms.owners.reshape(-1, 1)), len(terms))
        whole_job = sparse.kron(sparse.eye_array(jobs), np.ones((1, width)))
        mean_color = sparse.kron(member, self.first_colors[None].astype(float))
        # The variables are x, then f, then one slack per row.
        matrix = sparse.block_array(
            [
                [whole_job, None, None],
                [differences @ loads, None, differences],
                [mean_color, -owner, None],
            ],
            format="csr",
        )
        weights = self.problem.term_weights / self.unit
        lowest = np.concatenate([np.zeros(jobs * width), self.floors, np.zeros(rows)])
        # Without crossover the solution is central, and violates far fewer of the missing cliques.
        warnings.filterwarnings("ignore", "Unrecognized options detected: {'run_crossover'")
        # The stubs know neither sparse matrices nor the options that go straight to HiGHS.
        result = linprog(  # type: ignore[call-overload]
            np.concatenate([np.zeros(jobs * width), weights, np.zeros(rows)]),
            A_eq=matrix[: jobs + rows],
            b_eq=np.concatenate([np.ones(jobs), differences @ self.limits]),
            A_ub=matrix[jobs + rows :],
            b_ub=np.zeros(len(terms.members)),
            bounds=np.column_stack([lowest, np.full(len(lowest), np.inf)]),
            method="highs-ipm",
            options={"time_limit": seconds, "run_crossover": "off"},
        )
        if not result.success:
            return None
        return LpSolution(
            done=result.x[: jobs * width].reshape(jobs, width),
            prices=np.maximum(0, -(differences.T @ result.eqlin.marginals[jobs:])),
            shares=np.maximum(0, -result.ineqlin.marginals)
            / np.maximum(weights, 1e-30)[terms.owners],
        )


def color_blocks(colors: int, most: int) -> Ints:
    """The first colors of at most `most` blocks that cover 1 … `colors`, then `colors` + 1.

    >>> color_blocks(4, 9).tolist(), color_blocks(100, 6).tolist()
    ([1, 2, 3, 4, 5], [1, 2, 4, 9, 20, 45, 101])
    """
    firsts = [1]
    while firsts[-1] <= colors:
        growth = ((colors + 1) / firsts[-1]) ** (1 / (most + 1 - len(firsts)))
        firsts.append(max(firsts[-1] + 1, round(firsts[-1] * growth)))
    return ints(firsts)


def incidence(family: Ragged, count: int) -> csr_array[np.float64]:
    """The 0/1 matrix with a row per list and a column per number below `count`."""
    from scipy.sparse import csr_array

    entries = np.ones(len(family.members)), family.members, family.offsets
    return csr_array(entries, shape=(len(family), count), copy=True)


def _differences(loads: csr_array[np.float64]) -> csr_array[np.float64]:
    """Subtracts the row above from each row that this makes much shorter.

    Neighbouring cliques of an interval graph differ in few jobs, however large they are.
    """
    from scipy import sparse

    count = loads.shape[0]
    above = np.maximum(np.arange(count) - 1, 0)
    shorter = 2 * np.diff((loads - loads[above]).indptr) < np.diff(loads.indptr)
    shorter[:1] = False
    rows = np.flatnonzero(shorter)
    subtracted = sparse.csr_array((np.ones(len(rows)), (rows, rows - 1)), shape=(count, count))
    return sparse.csr_array(sparse.eye_array(count) - subtracted)
