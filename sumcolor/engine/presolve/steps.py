"""What a presolve rule returns: a smaller problem or independent parts, and the ways back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Certificate, Part, Parts


@dataclass(frozen=True)
class Shrink:
    """Solve a smaller problem, whose optimum gives this one's. `cost_up` never decreases.

    `certificate_up` turns a certificate of b there into one of `cost_up(b)` here, if it can.
    """

    description: str
    smaller: Problem
    coloring_down: Callable[[Coloring], Coloring]
    coloring_up: Callable[[Coloring], Coloring]
    cost_up: Callable[[int], int]
    certificate_up: Callable[[Certificate], Certificate | None] = lambda certificate: None
    keeps_optimum: bool = True  # if not, `cost_up` gives only a lower bound

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True)
class Split:
    """Solve independent parts one by one."""

    parts: list[Ints]

    def certificate_up(self, certificates: Sequence[Certificate | None]) -> Certificate | None:
        """One certificate for the sum of the parts' bounds, or the largest of the makespans."""
        pairs = zip(self.parts, certificates, strict=True)
        return Parts([Part(jobs.tolist(), own) for jobs, own in pairs if own is not None])

    def refutation_up(self, part: int, certificate: Certificate | None) -> Certificate | None:
        """A certificate that the whole has no coloring, from one for this part."""
        return certificate and Parts([Part(self.parts[part].tolist(), certificate)])

    def __str__(self) -> str:
        return f"solve {len(self.parts)} independent parts separately"
