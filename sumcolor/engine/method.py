"""The one shape that every method has."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol, cast

from sumcolor.engine.core.run import Run
from sumcolor.model.problem import Problem


class Algorithm(Protocol):
    """The three functions of a method's module."""

    def why_not(self, problem: Problem) -> str | None:
        """Why the method does not take this problem (its class or its size), or None."""

    def estimate_seconds(self, problem: Problem) -> float:
        """The rough running time on a problem that it takes; infinite if unknown."""

    def solve(self, run: Run) -> None:
        """Report colorings and bounds to `run`. May raise `OutOfTimeError`."""


@dataclass(frozen=True)
class Method:
    """A row of the table. Its module is imported on first use, to keep start-up short.

    `options` maps each name that the method reads from `Run.options` to a line of help.
    Values arrive as text from the command line, and as anything from Python.
    """

    name: str
    module: str
    kind: Literal["general", "exact", "constant factor", "scheme"]
    applies_to: str
    guarantee: str
    source: str = ""
    options: Mapping[str, str] = field(default_factory=dict)

    @property
    def algorithm(self) -> Algorithm:
        return cast("Algorithm", importlib.import_module(self.module))
