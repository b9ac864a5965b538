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
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sumcolor.engine.backends.checker import offer_shown
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import FinishTree, Node, Table, TermBranch, WeightSplit

MAX_BUNDLES = 12

# The proof that each bundle costs its lowest limit.
_FLOORS = WeightSplit(1, [])


class Colored(NamedTuple):
    """The best coloring under some limits, and its cost apart from the limited bundles."""

    colors: Ints
    cost: int


class _Box(NamedTuple):
    """The vectors from `low` to `high`, none of which costs less than `bound`.

    `proof` shows that, and grows into a tree when the box is split.
    """

    bound: int
    low: list[int]
    high: list[int]
    proof: list[Any]


@dataclass(frozen=True)
class LimitedBundles:
    """The bundles that get a limit, heaviest first, and a cap on each vertex's color."""

    terms: list[int]
    members: Ragged
    weights: list[int]
    caps: Ints

    @classmethod
    def of(cls, problem: Problem, terms: Ints, caps: Ints) -> LimitedBundles:
        order = terms[np.argsort(-problem.term_weights[terms], kind="stable")]
        weights = problem.term_weights[order].tolist()
        return cls(order.tolist(), problem.terms.select(order), weights, caps)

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
    table: Callable[[], Table | None],
    completed: Callable[[Ints], Coloring] = Coloring.from_starts,
) -> None:
    """Solve the task, given the best coloring under any caps (None if there is no coloring).

    `table` is the checker's form of `color_within`.
    """
    ones, leaf = [1] * len(bundles.weights), table() if task.goal.proof else None
    boxes = [root := _Box(bundles.cost(ones), ones, bundles.loosest, [_FLOORS])]
    best: tuple[Coloring, int] | None = None
    task.report.details["limit_vectors"] = 0
    while boxes and (best is None or boxes[0].bound < best[1]):
        box = whole = heapq.heappop(boxes)
        if leaf is None:  # a proof needs the whole search
            task.incumbent.offer_bound(box.bound, name)
            if task.goal_met:
                return
        if best is not None:
            box = _cheaper_than(best[1], box, bundles)
        found = color_within(bundles.caps_under(box.high))
        task.report.details["limit_vectors"] += 1
        inside: list[Any] = [leaf if found is None or found.cost else _FLOORS]
        limits = zip(bundles.terms, box.high, whole.high, strict=True)
        cuts = [TermBranch(term, high) for term, high, before in limits if high < before]
        box.proof[:] = [*cuts, inside, *box.proof * len(cuts)]
        if found is None:
            continue
        used = bundles.used_by(found.colors)
        cost = found.cost + bundles.cost(used)
        if best is None or cost < best[1]:
            best = completed(found.colors), cost
            task.incumbent.offer(best[0], name)
        for bundle, low, high in _unsettled(box, used):
            part = _Box(found.cost + bundles.cost(low), low, high, inside[-1:])
            inside[-1:-1] = TermBranch(bundles.terms[bundle], high[bundle]), part.proof
            heapq.heappush(boxes, part)
    assert best is not None, "the loosest limits allow a coloring"
    task.report.guarantee = 1
    if leaf is not None:  # the checker knows no cap from Lemma 4, so it may see less
        with suppress(GaveUpError):
            offer_shown(task, name, FinishTree(_flattened(root.proof)))
    task.incumbent.settle(*best, name)


def _flattened(nested: list[Any]) -> list[Node]:
    nodes, stack = list[Node](), list[Any]([nested])
    while stack:
        if isinstance(item := stack.pop(), list):
            stack += reversed(item)
        else:
            nodes.append(item)
    return nodes


def _cheaper_than(cost: int, box: _Box, bundles: LimitedBundles) -> _Box:
    """The box without the limits that alone would bring its bound up to `cost`."""
    slack = cost - 1 - box.bound
    sides = zip(box.low, box.high, bundles.weights, strict=True)
    return box._replace(high=[min(high, low + slack // weight) for low, high, weight in sides])


def _unsettled(box: _Box, used: list[int]) -> Iterator[tuple[int, list[int], list[int]]]:
    """The vectors of the box that are somewhere below `used`, split by the first such place."""
    low = list(box.low)
    for bundle, color in enumerate(used):
        if low[bundle] < color:
            yield bundle, list(low), [*box.high[:bundle], color - 1, *box.high[bundle + 1 :]]
            low[bundle] = color
