"""`list-coloring-bipartite` and `list-coloring-bipartite-weighted`: a few bundles, bipartite.

Ito, Kakimura, Kamiyama, Kobayashi and Okamoto, Theorems 10 and 11. A fixed frame of short paths
costs 7 only if bundles B1, B2 and B3 finish at 1, 2 and 3. A vertex then goes into the bundle
of the highest color in its list, and pendant paths take away the lower colors that it lacks.

Theorem 11's construction is not in the paper. It is Theorem 10's with weight 2 on B1, in place
of B4 and the two paths that serve it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import count, pairwise

from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import Edge, ListColorability

THRESHOLD = 7
# The paths v1…v16, as each job's bundle and its color in the witness.
FRAME = (
    ((1, 1), (2, 2)),
    ((1, 1), (3, 2), (3, 3), (1, 1)),
    ((2, 1), (3, 2), (3, 3), (2, 1)),
    ((4, 1), (2, 2)),
    ((4, 1), (3, 2), (3, 3), (4, 1)),
)
_PATHS_WITHOUT_B4 = 3


@dataclass
class Layout:
    """Jobs with their bundle, and their color in the witness: 0 where the source decides."""

    ids: list[str] = field(default_factory=list)
    gadgets: list[str] = field(default_factory=list)
    bundles: list[int] = field(default_factory=list)
    colors: list[int] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    def add(self, gadget: str, part: str, bundle: int, color: int = 0) -> int:
        self.ids.append(f"{gadget}/{part}")
        self.gadgets.append(gadget)
        self.bundles.append(bundle)
        self.colors.append(color)
        return len(self.ids) - 1

    def instance(self, weighted: bool) -> Instance:
        weights = {1: 2, 2: 1, 3: 1} if weighted else {1: 1, 2: 1, 3: 1, 4: 1}
        members = ([j for j, own in enumerate(self.bundles) if own == b] for b in weights)
        problem = Problem.of(
            len(self.ids), self.edges, bundles=members, bundle_weights=list(weights.values())
        )
        return Instance(problem, self.ids, self.ids, [f"B{bundle}" for bundle in weights])


def add_frame(layout: Layout, weighted: bool) -> None:
    numbers = count(1)
    for path in _frame(weighted):
        jobs = [layout.add("frame", f"v{next(numbers)}", bundle, color) for bundle, color in path]
        layout.edges += pairwise(jobs)


def add_vertex(layout: Layout, gadget: str, colors: frozenset[int]) -> int:
    """A job that can take just the colors of its list, once the frame costs 7."""
    highest, missing = _limits(colors)
    vertex = layout.add(gadget, "color", highest)
    for color in missing:
        # A job of B1 has color 1. A job of B2 that is next to one has color 2.
        path = [layout.add(gadget, f"not-{color}.{c}", c, c) for c in range(color, 0, -1)]
        layout.edges += pairwise([vertex, *path])
    return vertex


def _limits(colors: frozenset[int]) -> tuple[int, list[int]]:
    """The highest color, and the lower ones to take away. An empty list is {1} without 1."""
    highest = max(colors, default=1)
    return highest, [color for color in range(1, highest + 1) if color not in colors]


def _frame(weighted: bool) -> tuple[tuple[tuple[int, int], ...], ...]:
    return FRAME[:_PATHS_WITHOUT_B4] if weighted else FRAME


def size(source: ListColorability, weighted: bool) -> int:
    vertices = sum(1 + sum(_limits(colors)[1]) for colors in source.lists)
    return vertices + sum(map(len, _frame(weighted)))


def construct(source: ListColorability, weighted: bool) -> Target[list[int]]:
    layout = Layout()
    add_frame(layout, weighted)
    jobs = [
        add_vertex(layout, f"vertex-{name}", colors)
        for name, colors in zip(source.names, source.lists, strict=True)
    ]
    layout.edges += [(jobs[u], jobs[v]) for u, v in source.edges]

    def witness(solution: list[int]) -> Coloring:
        chosen = dict(zip(jobs, solution, strict=True))
        return Coloring.from_starts([chosen.get(j, fixed) for j, fixed in enumerate(layout.colors)])

    def decode(coloring: Coloring) -> list[int]:
        return [int(coloring.start_times[job]) for job in jobs]

    return Target(layout.instance(weighted), THRESHOLD, layout.gadgets, witness, decode)
