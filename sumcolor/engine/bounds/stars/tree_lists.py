"""Giving each edge of a forest an interval from its list, with one table per distinct subtree.

Bottom-up, a table lists the starts that an edge can take while the edges below it still fit,
and how its children then start. Equal subtrees share a table wherever they are in the forest.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from sumcolor.engine.bounds.stars.placement import Request, place
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.engine.structure.shapes import children_by_shape, labels_of, subtree_shapes
from sumcolor.model.arrays import Ints, ints

Table = dict[int, list[int]]


class Lists(NamedTuple):
    """Edge `j` takes `lengths[j]` colors, from one of `choices[j]` starts, `steps[j]` apart."""

    lengths: Ints
    first_starts: Ints
    steps: Ints
    choices: Ints


class TreeLists:
    def __init__(self, forest: RootedForest, lists: Lists) -> None:
        self.forest = forest
        # A vertex stands for the edge above it. Above a root is one empty interval, at color 0.
        columns = [
            np.append(column, at_root)[forest.parent_edge]
            for column, at_root in zip(lists, (0, 0, 1, 1), strict=True)
        ]
        self.lists = Lists(*columns)
        self.shapes = subtree_shapes(forest.parent, labels_of(*columns))
        self.children = children_by_shape(forest.parent, self.shapes)
        self.examples = np.unique(self.shapes, return_index=True)[1]

    @property
    def steps(self) -> float:
        """About how many starts the tables will look at, leaving aside the SAT solver's work."""
        choices = self.lists.choices.astype(float)
        below = self.children.members
        request_of = self.children.owners * len(self.examples) + self.shapes[below]
        kinds = below[np.unique(request_of, return_index=True)[1]]
        offered = np.bincount(self.forest.parent[kinds], choices[kinds], minlength=len(choices))
        return float((choices * (1 + offered + self.children.sizes))[self.examples].sum())

    def starts(self, budget: Budget) -> Ints | None:
        """Each edge's first color in a proper coloring from the lists, or None if there is none."""
        tables: list[Table] = []
        for vertex in self.examples.tolist():
            tables.append(self._table(vertex, tables, budget))
            if not tables[-1]:
                return None
        return self._hand_down(tables)

    def _table(self, vertex: int, tables: list[Table], budget: Budget) -> Table:
        length, first, step, choices = (int(column[vertex]) for column in self.lists)
        requests = [
            Request(int(self.lists.lengths[self.examples[shape]]), list(tables[shape]), copies)
            for shape, copies in Counter(self.shapes[self.children[vertex]].tolist()).items()
        ]
        table, work = {}, PYTHON_STEP * sum(25 + len(request.starts) for request in requests)
        for start in range(first, first + choices * step, step):
            budget.check(work)
            chosen = place([r.avoiding(start, start + length - 1) for r in requests], budget)
            if chosen is not None:
                table[start] = list(chain.from_iterable(chosen))
        return table

    def _hand_down(self, tables: list[Table]) -> Ints:
        forest, children = self.forest, self.children
        position = np.full(len(self.shapes), -1)
        position[children.members] = np.arange(len(children.members))
        inner = forest.order[children.sizes[forest.order] > 0]
        starts = [0] * (len(children.members) + 1)  # by position; the last is for the roots
        columns = self.shapes, position, children.offsets, children.offsets[1:]
        for shape, own, low, high in zip(*(c[inner].tolist() for c in columns), strict=True):
            starts[low:high] = tables[shape][starts[own]]
        by_edge = np.empty(len(children.members), dtype=np.int64)
        by_edge[forest.parent_edge[children.members]] = ints(starts[:-1])
        return by_edge
