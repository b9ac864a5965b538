"""The best coloring and the best bound so far, which all workers on a problem share."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem

if TYPE_CHECKING:
    from sumcolor.model.proof import Certificate


class Incumbent:
    """Costs and bounds are in the integer units of `problem`.

    `certificate` is the best checkable bound, worth `certified_bound`. With `certified_only`, a
    bound without one is ignored. `listener` hears the source of each change, under `lock`.
    """

    def __init__(self, problem: Problem, certified_only: bool = False) -> None:
        self.problem, self.certified_only = problem, certified_only
        self.coloring: Coloring | None = None
        self.cost: int | None = None
        self.coloring_from: str | None = None
        self.bound = self.certified_bound = 0
        self.bound_from: str | None = None
        self.certificate: Certificate | None = None
        self.certificate_from: str | None = None
        self.infeasible = False
        self.conflict: Ints | None = None
        self.listener: Callable[[str], None] | None = None
        self.lock = threading.RLock()

    @property
    def known_coloring(self) -> Coloring:
        """`coloring`, for a component whose row says that it needs one."""
        assert self.coloring is not None
        return self.coloring

    @property
    def known_cost(self) -> int:
        assert self.cost is not None
        return self.cost

    def offer(self, coloring: Coloring, source: str) -> bool:
        """Keep this proper coloring if it is the best so far, and say whether it was."""
        cost = self.problem.cost(coloring)
        with self.lock:
            if self.cost is not None and cost >= self.cost:
                return False
            self.coloring, self.cost, self.coloring_from = coloring, cost, source
            self._changed(source)
            return True

    def offer_bound(self, bound: int, source: str, certificate: Certificate | None = None) -> None:
        """Record a proved lower bound on the optimum."""
        if certificate is None and self.certified_only:
            return
        with self.lock:
            certifies = certificate is not None and bound > self.certified_bound
            if certifies:
                self.certificate, self.certified_bound = certificate, int(bound)
                self.certificate_from = source
            if tightens := bound > self.bound:
                self.bound, self.bound_from = int(bound), source
            if certifies or tightens:
                self._changed(source)

    def settle(
        self, coloring: Coloring, optimum: int, source: str, certificate: Certificate | None = None
    ) -> None:
        """The answer of an exact method: the optimum that it computed, and a coloring of it."""
        if (cost := self.problem.cost(coloring)) != optimum:
            raise SolverFaultError(f"{source} computed {optimum}, but its coloring costs {cost}")
        self.offer(coloring, source)
        self.offer_bound(optimum, source, certificate)

    def refute(
        self, source: str, jobs: Ints | None = None, certificate: Certificate | None = None
    ) -> None:
        """Record that these jobs, by default all, cannot all be colored."""
        if certificate is None and self.certified_only:
            return
        with self.lock:
            if not self.infeasible:
                self.infeasible, self.bound_from, self.certificate = True, source, None
                self.conflict = jobs
            if certificate is not None:
                self.certificate, self.certificate_from = certificate, source
            self._changed(source)

    def take_bounds(
        self,
        other: Incumbent,
        value: Callable[[int], int] = int,
        certificate: Callable[[Certificate], Certificate | None] = lambda same: same,
    ) -> None:
        """Take the bounds of a related problem, with the maps that make them hold here."""
        proved = None if other.certificate is None else certificate(other.certificate)
        if other.infeasible:
            same_jobs = other.problem.job_count == self.problem.job_count
            self.refute(other.bound_from or "", other.conflict if same_jobs else None, proved)
            return
        if other.bound_from is not None:
            self.offer_bound(value(other.bound), other.bound_from)
        if proved is not None:
            self.offer_bound(value(other.certified_bound), other.certificate_from or "", proved)

    def _changed(self, source: str) -> None:
        if self.cost is not None and (self.infeasible or self.bound > self.cost):
            claim = "the refutation" if self.infeasible else f"the bound {self.bound}"
            raise SolverFaultError(
                f"{claim} from {self.bound_from} is above "
                f"the cost {self.cost} from {self.coloring_from}"
            )
        if self.listener is not None:
            self.listener(source)
