"""The question at one vertex: can its edges take disjoint intervals from their lists?

Where any two offered intervals are equal or disjoint, this is a bipartite matching. Otherwise
it is NP-hard, and goes to a SAT solver. Equal edges are one request with a count, so neither
search ever tries their permutations.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sumcolor.engine.backends.sat import give_up_above_limit, limited_formula, satisfy
from sumcolor.engine.core.budget import Budget


class Request(NamedTuple):
    """`copies` intervals of this length, whose first colors are among the increasing `starts`."""

    length: int
    starts: Sequence[int]
    copies: int

    def avoiding(self, low: int, high: int) -> Request:
        free = [start for start in self.starts if start > high or start + self.length <= low]
        return self._replace(starts=free)


def place(requests: list[Request], budget: Budget) -> list[list[int]] | None:
    """For each request its chosen starts, or None if the intervals cannot be disjoint."""
    if any(len(request.starts) < request.copies for request in requests):
        return None
    chosen: list[list[int]] = [[] for _ in requests]
    for cluster in _clusters(requests):
        rivals = [requests[index] for index in cluster]
        if len(rivals) == 1 == rivals[0].copies:
            starts: list[list[int]] | None = [[rivals[0].starts[0]]]
        else:
            starts = (_by_matching if _aligned(rivals) else _by_sat)(rivals, budget)
        if starts is None:
            return None
        for index, own in zip(cluster, starts, strict=True):
            chosen[index] = own
    return chosen


def _clusters(requests: list[Request]) -> Iterator[list[int]]:
    """Sets of requests whose ranges of colors do not meet those of any other set."""
    cluster: list[int] = []
    end = 0
    for index in sorted(range(len(requests)), key=lambda index: requests[index].starts[0]):
        length, starts, _ = requests[index]
        if cluster and starts[0] >= end:
            yield cluster
            cluster = []
        cluster.append(index)
        end = max(end, starts[-1] + length)
    if cluster:
        yield cluster


def _aligned(requests: list[Request]) -> bool:
    offered = sorted(
        {(start, start + length) for length, starts, _ in requests for start in starts}
    )
    return all(end <= next_start for (_, end), (next_start, _) in pairwise(offered))


def _by_matching(requests: list[Request], budget: Budget) -> list[list[int]] | None:
    holder: dict[int, int] = {}
    for index, request in enumerate(requests):
        free = [start for start in request.starts if start not in holder][: request.copies]
        holder.update(dict.fromkeys(free, index))
        for _ in range(request.copies - len(free)):
            budget.check()
            if not _augment(requests, holder, index):
                return None
    chosen: list[list[int]] = [[] for _ in requests]
    for start, index in holder.items():
        chosen[index].append(start)
    return chosen


def _augment(requests: list[Request], holder: dict[int, int], needy: int) -> bool:
    """Give `needy` one more start, along a shortest chain of requests that move aside."""
    yields_to: dict[int, tuple[int, int]] = {}
    queue = [needy]
    for index in queue:
        for start in requests[index].starts:
            if start not in holder:
                holder[start] = index
                while index != needy:
                    index, start = yields_to[index]
                    holder[start] = index
                return True
            if holder[start] != needy and holder[start] not in yields_to:
                yields_to[holder[start]] = index, start
                queue.append(holder[start])
    return False


def _by_sat(requests: list[Request], budget: Budget) -> list[list[int]] | None:
    formula = limited_formula()
    takes = [formula.new_variables(len(request.starts)) for request in requests]
    # Two intervals that meet do so at the start of one of them.
    points = sorted({start for request in requests for start in request.starts})
    covering, entries = defaultdict(list), 0
    for (length, starts, copies), variables in zip(requests, takes, strict=True):
        formula.at_least(variables, copies)
        for start, variable in zip(starts, variables, strict=True):
            budget.check()
            covered = range(bisect_left(points, start), bisect_left(points, start + length))
            give_up_above_limit(entries := entries + len(covered))
            for point in covered:
                covering[point].append(variable)
    for variables in covering.values():
        budget.check()
        formula.at_most(variables, 1)
    if (true := satisfy(formula, budget)) is None:
        return None
    return [
        [start for start, variable in zip(starts, variables, strict=True) if variable in true][:n]
        for (_, starts, n), variables in zip(requests, takes, strict=True)
    ]
