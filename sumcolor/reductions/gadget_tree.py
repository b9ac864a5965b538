"""A tree put together from gadgets, which also records how its optimal colorings look."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Colored, Objective, Problem

ROOT = -1


class Choice(NamedTuple):
    """Jobs that share `colors`: whichever of them `root` takes, the `spares` take the rest."""

    root: int
    spares: list[int]
    colors: Sequence[int]


def triangle(count: int) -> int:
    """1 + 2 + … + count."""
    return count * (count + 1) // 2


class GadgetTree:
    """Jobs that each hang below an earlier job, or below `ROOT`.

    An id is a path such as `clause-2/blocker-1/force-5`, whose first part names the gadget.
    """

    def __init__(self, color: Colored, objective: Objective, preemptive: bool) -> None:
        self.color, self.objective, self.preemptive = color, objective, preemptive
        self.ids: list[str] = []
        self.parents: list[int] = []
        self.demands: list[int] = []
        self.starts: list[int] = []

    def add(self, parent: int, name: str, demand: int = 1, start: int = 0) -> int:
        """A new job. `start` is its first color in the witness; 0 where a `Choice` decides."""
        self.ids.append(name)
        self.parents.append(parent)
        self.demands.append(demand)
        self.starts.append(start)
        return len(self.ids) - 1

    def add_part(self, parent: int, part: str, demand: int = 1, start: int = 0) -> int:
        """A new job in its parent's gadget."""
        return self.add(parent, f"{self.ids[parent]}/{part}", demand, start)

    @property
    def gadgets(self) -> list[str]:
        return [name.partition("/")[0] for name in self.ids]

    def instance(self) -> Instance:
        count = len(self.ids)
        pairs = np.column_stack([ints(self.parents), np.arange(count)])
        on_edges = self.color == "edges"
        problem = Problem.of(
            count + on_edges,
            pairs + 1 if on_edges else pairs[pairs[:, 0] != ROOT],
            color=self.color,
            objective=self.objective,
            preemptive=self.preemptive,
            demands=self.demands,
        )
        return Instance(problem, self.ids, range(count + 1) if on_edges else self.ids, ())

    def coloring(self, choices: Mapping[str, Choice], taken: Mapping[str, list[int]]) -> Coloring:
        """The witness in which the root of each choice has the colors `taken` under its name."""
        starts = ints(self.starts)
        fixed = np.flatnonzero(starts)
        pieces = [np.column_stack([fixed, starts[fixed], (starts + self.demands)[fixed] - 1])]
        pieces += [ints(list(self._dealt(choices[name], taken[name]))) for name in choices]
        return Coloring.from_pieces(len(starts), *np.vstack(pieces).T)

    def _dealt(self, choice: Choice, taken: Iterable[int]) -> Iterator[tuple[int, int, int]]:
        own = set(taken)
        yield from ((choice.root, color, color) for color in own)
        rest = (color for color in choice.colors if color not in own)
        for spare in choice.spares:
            yield from ((spare, color, color) for color in islice(rest, self.demands[spare]))
