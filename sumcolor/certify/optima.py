"""`optima`: what all optimal colorings have in common. That is how one checks a gadget."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine import gate
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, wait_for
from sumcolor.engine.registry import method_named
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.errors import NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.result import NamedColoring
from sumcolor.model.scalars import Id, Number, plain_number
from sumcolor.model.windows import NEVER

if TYPE_CHECKING:
    from sumcolor.engine.exact.all_optima.survey import Survey


@dataclass(frozen=True)
class Optima:
    """`count` is `math.inf` where a job that costs nothing can always go later.

    Where a limit came first, `cut_short` names what is open: that is None, or for `colors`
    perhaps incomplete, and at least `found` optima exist. An infeasible instance has a count of 0.
    """

    cost: Number | None
    count: int | float | None
    strength: int | None
    colors: Mapping[Id, ColorSet] = field(default_factory=dict, repr=False)
    colorings: tuple[Mapping[Id, ColorSet], ...] = field(default=(), repr=False)
    found: int = field(default=0, repr=False)
    cut_short: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "cost": None if self.cost is None else plain_number(self.cost),
            "count": None if self.count == math.inf else self.count,
            "infinite": self.count == math.inf,
            "found": self.found,
            "strength": self.strength,
            "cut_short": list(self.cut_short),
            "colors": _as_intervals(self.colors),
            "colorings": [_as_intervals(coloring) for coloring in self.colorings],
        }


def find_optima(instance: Instance, task: Task, limit: int) -> Optima:
    if not instance.jobs:
        return Optima(0, 1, 0, {}, ({},)[:limit], 1)
    gate.require("all-optima", instance.problem)
    drive(method_named("auto"), task)
    if task.incumbent.infeasible:
        return Optima(None, 0, None)
    if not task.goal_met:
        return Optima(None, None, None, cut_short=("cost", "count", "strength", "colors"))
    cost, surveys = instance.unscaled(task.incumbent.known_cost), list["Survey"]()
    check = partial(_check, instance, cost)
    check(task.incumbent.known_coloring)

    def survey() -> None:
        try:
            surveys.append(gate.run("all-optima", task, limit=limit, check=check))
        except TooLargeError as error:
            raise NotApplicableError(f"the optima cannot be listed: {error}") from None
        except OutOfTimeError:
            pass

    wait_for(survey)
    if not surveys:
        return Optima(cost, None, None, found=1, cut_short=("count", "strength", "colors"))
    (seen,) = surveys
    settled = {"count": seen.count, "strength": seen.strength, "colors": seen.all_colors}
    return Optima(
        cost,
        seen.count,
        seen.strength,
        dict(zip(instance.jobs, seen.colors, strict=True)),
        tuple(NamedColoring(instance, coloring) for coloring in seen.colorings),
        seen.found,
        tuple(name for name, value in settled.items() if not value),
    )


def _check(instance: Instance, optimum: Number, coloring: Coloring) -> None:
    if (rule := broken_rule(instance, coloring)) is not None:
        raise SolverFaultError(f"a listed optimum is improper: {rule}")
    if (cost := checked_cost(instance, coloring)) != optimum:
        raise SolverFaultError(f"a listed optimum costs {cost}, not {optimum}")


def _as_intervals(colors: Mapping[Id, ColorSet]) -> dict[str, list[list[int | None]]]:
    return {
        str(job): [[low, None if high == NEVER else high] for low, high in own.intervals]
        for job, own in colors.items()
    }
