"""What `solve` returns: the content of a solution file."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.flow_time import FlowTime, flow_time
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Id, Number
from sumcolor.model.scalars import plain_number as plain_number

SOLUTION_FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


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

    def items(self) -> ItemsView[Id, ColorSet]:
        return dict(zip(self, map(ColorSet.from_intervals, self.numbered), strict=True)).items()

    def __len__(self) -> int:
        return len(self.numbered)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True)
class Result:
    """A checked coloring, with its exact cost and a proved lower bound on the optimum.

    `guarantee` is the factor that a theorem gives for this run, if its conditions held.

    With deadlines or lists of allowed colors there may be no `coloring` and no `cost`. Then
    `conflict` holds jobs that cannot all be colored, and `explanation` says why in a sentence;
    or both are None, and the limit came before either answer.
    """

    cost: Number | None
    lower_bound: Number
    method: str
    seconds: float
    coloring: NamedColoring | None = field(repr=False)
    guarantee: float | None = None
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    proof: Any = field(default=None, repr=False)
    conflict: tuple[Id, ...] | None = field(default=None, repr=False)
    explanation: str | None = field(default=None, repr=False)
    threshold: Number | None = field(default=None, repr=False)

    @property
    def answer(self) -> bool | None:
        """Whether some coloring costs at most the threshold; None if that is open or unasked."""
        if self.threshold is None:
            return None
        if self.conflict is not None or self.lower_bound > self.threshold:
            return False
        return True if self.cost is not None and self.cost <= self.threshold else None

    @property
    def status(self) -> Status:
        if self.cost is None:
            return "unknown" if self.conflict is None else "infeasible"
        return "optimal" if self.lower_bound == self.cost else "feasible"

    @property
    def flow_time(self) -> FlowTime | None:
        """The coloring's `total` flow time, its `lower_bound` and `gap`; None without releases."""
        if self.coloring is None:
            return None
        return flow_time(self.coloring.instance, self.coloring.numbered, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The content of the solution file."""
        colors = None
        if self.coloring is not None:
            jobs = zip(self.coloring, self.coloring.numbered, strict=True)
            colors = {str(job): [list(run) for run in runs] for job, runs in jobs}
        return self.heading() | {"coloring": colors}

    def heading(self) -> dict[str, Any]:
        """`to_dict` without the coloring."""
        return {
            "format": SOLUTION_FORMAT,
            "status": self.status,
            "cost": None if self.cost is None else plain_number(self.cost),
            "lower_bound": plain_number(self.lower_bound),
            **self._window_keys(),
            **({} if self.threshold is None else {"answer": self.answer}),
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "guarantee": self.guarantee,
            "details": self.details,
        }

    def _window_keys(self) -> dict[str, Any]:
        if self.conflict is not None:
            return {"conflict": list(self.conflict), "explanation": self.explanation}
        if (flow := self.flow_time) is None:
            return {}
        return {
            "flow_time": plain_number(flow.total),
            "flow_time_bound": plain_number(flow.lower_bound),
            "flow_time_gap": flow.gap,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best checked coloring so far."""

    def __init__(self, result: Result) -> None:
        super().__init__("interrupted")
        self.result = result
