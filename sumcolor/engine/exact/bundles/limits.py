"""The search over vectors of limits, one highest color per bundle (k in Ito et al.).

The paper tries every vector. Here they are searched in boxes, the most promising first. Let
f(k) be the least cost outside the bundles under the limits k; it can only rise as limits fall.
So one coloring, for the highest corner of a box, settles every vector between the colors that
it really uses and that corner, and the rest of the box is split. No vector is tried twice.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

MAX_BUNDLES = 12


class Colored(NamedTuple):
    """The best coloring under some limits, and its cost apart from the limited bundles."""

    colors: Ints
    cost: int


class _Box(NamedTuple):
    """The vectors from `low` to `high`, none of which costs less than `bound`."""

    bound: int
    low: list[int]
    high: list[int]


@dataclass(frozen=True)
class LimitedBundles:
    """The bundles that get a limit, heaviest first, and a cap on each vertex's color."""

    members: Ragged
    weights: list[int]
    caps: Ints

    @classmethod
    def of(cls, problem: Problem, terms: Ints, caps: Ints) -> LimitedBundles:
        order = terms[np.argsort(-problem.term_weights[terms], kind="stable")]
        return cls(problem.terms.select(order), problem.term_weights[order].tolist(), caps)

    @cached_property
    def loosest(self) -> list[int]:
        return self.used_by(self.caps)

    @property
    def expected_trials(self) -> float:
        """About how many vectors the search tries: few of all, since limits near 2 are enough."""
        return min(math.prod(self.loosest), 4 * 2.0 ** len(self.weights))

    def used_by(self, colors: Ints) -> list[int]:
        return list(self.members.maxima(colors).tolist())

    def cost(self, limits: list[int]) -> int:
        return sum(weight * limit for weight, limit in zip(self.weights, limits, strict=True))

    def caps_under(self, limits: list[int]) -> Ints:
        caps = self.caps.copy()
        np.minimum.at(caps, self.members.members, ints(limits)[self.members.owners])
        return caps


def search_limits(
    task: Task,
    name: str,
    bundles: LimitedBundles,
    color_within: Callable[[Ints], Colored | None],
    completed: Callable[[Ints], Coloring] = Coloring.from_starts,
) -> None:
    """Solve the run, given the best coloring under any caps (None if there is no coloring)."""
    ones = [1] * len(bundles.weights)
    boxes = [_Box(bundles.cost(ones), ones, bundles.loosest)]
    best: tuple[Coloring, int] | None = None
    task.report.details["limit_vectors"] = 0
    while boxes and (best is None or boxes[0].bound < best[1]):
        box = heapq.heappop(boxes)
        task.incumbent.offer_bound(box.bound, name)
        if task.goal_met:
            return
        if best is not None:
            box = _cheaper_than(best[1], box, bundles)
        found = color_within(bundles.caps_under(box.high))
        task.report.details["limit_vectors"] += 1
        if found is None:
            continue
        used = bundles.used_by(found.colors)
        cost = found.cost + bundles.cost(used)
        if best is None or cost < best[1]:
            best = completed(found.colors), cost
            task.incumbent.offer(best[0], name)
        for low, high in _unsettled(box, used):
            heapq.heappush(boxes, _Box(found.cost + bundles.cost(low), low, high))
    assert best is not None, "the loosest limits allow a coloring"
    task.report.guarantee = 1
    task.incumbent.settle(*best, name)


def _cheaper_than(cost: int, box: _Box, bundles: LimitedBundles) -> _Box:
    """The box without the limits that alone would bring its bound up to `cost`."""
    slack = cost - 1 - box.bound
    sides = zip(box.low, box.high, bundles.weights, strict=True)
    return box._replace(high=[min(high, low + slack // weight) for low, high, weight in sides])


def _unsettled(box: _Box, used: list[int]) -> Iterator[tuple[list[int], list[int]]]:
    """The vectors of the box that are somewhere below `used`, split by the first such place."""
    low = list(box.low)
    for bundle, color in enumerate(used):
        if low[bundle] < color:
            yield list(low), [*box.high[:bundle], color - 1, *box.high[bundle + 1 :]]
            low[bundle] = color
