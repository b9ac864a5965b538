"""The rows of the registry. A row names its code, which is imported on first use."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from sumcolor.model.features import Features
from sumcolor.model.problem import Problem

Role = Literal[
    "method",
    "bound",
    "heuristic",
    "presolve rule",
    "dominance rule",
    "encoding",
    "export",
    "survey",
    "proof rule",
]


@dataclass(frozen=True)
class Component:
    """`function` in `module` does the work. Only `engine/gate.py` calls it.

    A method, bound or heuristic takes a `Task`, and reports to its incumbent. `handles` lists
    the features that it was taught. `condition` names a function of the module that says why a
    problem with those features is still refused, or returns None; it may be missing.
    With `needs_coloring`, it only runs from an incumbent coloring.
    """

    name: str
    role: Role
    module: str
    function: str = "solve"
    handles: Features = frozenset()
    condition: str = "why_not"
    needs_coloring: bool = False

    @property
    def code(self) -> Callable[..., Any]:
        code: Callable[..., Any] = getattr(importlib.import_module(self.module), self.function)
        return code

    def unmet_condition(self, problem: Problem) -> str | None:
        why_not = getattr(importlib.import_module(self.module), self.condition, None)
        return None if why_not is None else why_not(problem)

    def estimate_seconds(self, problem: Problem) -> float:
        """The rough work on a problem that it takes; infinite if its module does not say."""
        estimate = getattr(importlib.import_module(self.module), "estimate_seconds", None)
        return math.inf if estimate is None else float(estimate(problem))


@dataclass(frozen=True, kw_only=True)
class Method(Component):
    """A component that users ask for by name. `options` maps its own to a line of help."""

    role: Role = "method"
    kind: Literal["general", "exact", "constant factor", "scheme"] = "general"
    applies_to: str = "any instance"
    guarantee: str = "optimal, given time"
    source: str = ""
    default_epsilon: Fraction | None = None
    options: Mapping[str, str] = field(default_factory=dict)
