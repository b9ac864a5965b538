"""The quantities that a conjecture can name, each worked out only if it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from sumcolor.certify.campaign.oracle import COMPILED_STEPS, Reference, reference, solved_as_tiny
from sumcolor.certify.optima import find_optima
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.tiny.solver import graph_colors
from sumcolor.engine.structure.neighbors import rivals_of
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number


class UnknownError(Exception):
    """A quantity has no value, or it was not found in time. The message says which."""


def of_plain_graph(conflicts: Sequence[int], names: Sequence[str]) -> dict[str, Number] | None:
    """For a stream of small graphs, with no `Instance` built. None if a search gives up."""
    degrees, count = [mask.bit_count() for mask in conflicts], len(conflicts)
    values: dict[str, Number] = {"n": count, "m": sum(degrees) // 2, "max_degree": max(degrees)}
    if "optimum" in names or "strength" in names:
        if not (colors := graph_colors(conflicts, [1] * count, COMPILED_STEPS, may_compile=True)):
            return None
        values["optimum"], values["strength"] = sum(colors), max(colors)
    if "chromatic" in names:
        if not (colors := graph_colors(conflicts, [0] * count, COMPILED_STEPS, may_compile=True)):
            return None
        values["chromatic"] = max(colors)
    return values


class Invariants:
    """Of any instance. Each may take `seconds`, and raises `UnknownError` if it stays open."""

    def __init__(self, instance: Instance, seconds: float) -> None:
        self.instance, self.seconds = instance, seconds

    @property
    def n(self) -> int:
        return self.instance.problem.vertex_count

    @property
    def m(self) -> int:
        return int(self._degrees.sum()) // 2

    @property
    def max_degree(self) -> int:
        return int(self._degrees.max(initial=0))

    @property
    def chromatic(self) -> int:
        return int(self.fewest_colors.highs.max(initial=0))

    @property
    def optimum(self) -> Number:
        return self.instance.unscaled(self.instance.problem.cost(self.cheapest))

    @cached_property
    def strength(self) -> int:
        if self.tiny_optimum is not None:
            return int(self.tiny_optimum.highs.max())
        task = Task.of(self.instance.problem, Budget(self.seconds))
        found = find_optima(self.instance, task, limit=0)
        if found.strength is None:
            raise UnknownError(_NO_COLORING if found.count == 0 else _LATE.format("strength"))
        return found.strength

    @cached_property
    def tiny_optimum(self) -> Coloring | None:
        """An optimum with the fewest colors, if the tiny solver reaches it."""
        task = Task.of(self.instance.problem)
        return task.incumbent.coloring if solved_as_tiny(task, fewest_colors=True) else None

    @cached_property
    def cheapest(self) -> Coloring:
        return self.tiny_optimum or _proved(reference(self.instance, None, self.seconds), "optimum")

    @cached_property
    def fewest_colors(self) -> Coloring:
        problem = replace(self.instance.problem, objective="makespan")
        known = reference(replace(self.instance, problem=problem), None, self.seconds)
        return _proved(known, "chromatic number")

    @cached_property
    def _degrees(self) -> Ints:
        problem = self.instance.problem
        if len(problem.cliques):
            return rivals_of(problem).sizes
        return np.bincount(problem.edges.ravel())


_NO_COLORING, _LATE = "it has no coloring", "its {} was not found in time"


def _proved(known: Reference, what: str) -> Coloring:
    if known.coloring is None or known.lower != known.upper:
        raise UnknownError(_NO_COLORING if known.infeasible else _LATE.format(what))
    return known.coloring
