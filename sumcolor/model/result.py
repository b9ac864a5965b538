"""What `solve` returns: the content of a solution file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.instance import Id, Instance, Number

SOLUTION_FORMAT = 1


class Progress(NamedTuple):
    """The state of a run just after its cost or its bound improved."""

    seconds: float
    cost: Number | None
    lower_bound: Number
    source: str


class NamedColoring(Mapping[Id, ColorSet]):
    """A coloring keyed by job id. Builds a job's set only when it is asked for."""

    def __init__(self, instance: Instance, coloring: Coloring) -> None:
        self.instance = instance
        self.numbered = coloring

    def __getitem__(self, job: Id) -> ColorSet:
        return ColorSet.from_intervals(self.numbered[self.instance.job_numbers[str(job)]])

    def __iter__(self) -> Iterator[Id]:
        return iter(self.instance.jobs)

    def __len__(self) -> int:
        return len(self.numbered)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True)
class Result:
    """A checked coloring, with its exact cost and a proved lower bound on the optimum.

    `guarantee` is the factor that a theorem gives for this run, if its conditions held.
    """

    cost: Number
    lower_bound: Number
    method: str
    seconds: float
    coloring: NamedColoring = field(repr=False)
    guarantee: float | None = None
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    proof: Any = field(default=None, repr=False)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.lower_bound == self.cost else "feasible"

    def to_dict(self) -> dict[str, Any]:
        """The content of the solution file."""
        colors = zip(self.coloring, self.coloring.numbered, strict=True)
        return {
            "format": SOLUTION_FORMAT,
            "status": self.status,
            "cost": plain_number(self.cost),
            "lower_bound": plain_number(self.lower_bound),
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "guarantee": self.guarantee,
            "details": self.details,
            "coloring": {str(job): [list(run) for run in runs] for job, runs in colors},
        }


def plain_number(value: Number) -> int | float | Decimal:
    """A finite decimal for JSON: a float where that prints the same digits, else a Decimal."""
    if value.denominator == 1:
        return value.numerator
    places = value.denominator.bit_length()
    digits, rest = divmod(value.numerator * 10**places, value.denominator)
    if rest:
        raise ValueError(f"{value} has no finite decimal form")
    while digits % 10 == 0:
        digits, places = digits // 10, places - 1
    exact = Decimal(f"{digits}E-{places}")
    return float(exact) if Decimal(repr(float(exact))) == exact else exact
