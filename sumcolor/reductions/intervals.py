"""`independent-set-intervals`: bundles on an interval graph.

Darbouy and Friggstad, Lemma 8. Edge i becomes 2t copies of the interval [2i − 1, 2i], t for
each end, and the intervals of a vertex are a bundle: the matching instance, t times as thick.

The lemma asks whether k bundles fit in t colors, which they do exactly when their vertices are
independent. A threshold on the cost asks the same. On each edge one end finishes at 2t or
later, so the bundles that finish earlier are independent. Each of those costs at least t, so
the optimum is t times that of the matching instance.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.geometry import conflicts_of
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Geometry, Problem
from sumcolor.reductions import matching
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import IndependentSet


def size(source: IndependentSet, colors: int) -> int:
    return colors * matching.size(source)


def construct(source: IndependentSet, colors: int) -> Target[set[int]]:
    inner = matching.construct(source)
    thin, jobs = inner.instance, ints(np.arange(size(source, colors)))
    copies = jobs.reshape(-1, colors)
    spans = [(Fraction(2 * i - 1), Fraction(2 * i)) for i in range(1, len(source.edges) + 1)]
    geometry = Geometry("interval", tuple(span for span in spans for _ in range(2 * colors)))
    # As the reader finds them, so that a proof also fits the target's file.
    pairs, cliques = conflicts_of(geometry)
    problem = Problem.of(
        len(jobs),
        pairs,
        cliques=cliques,
        bundles=(copies[bundle].ravel().tolist() for bundle in thin.problem.bundles),
        geometry=geometry,
    )
    ids = [f"{name}.{copy}" for name in thin.jobs for copy in range(1, colors + 1)]

    def witness(solution: set[int]) -> Coloring:
        halves = inner.witness(solution).start_times - 1
        return Coloring.from_starts(colors * halves[jobs // colors] + jobs % colors + 1)

    def decode(coloring: Coloring) -> set[int]:
        is_late = coloring.finish_times[copies].max(axis=1) >= 2 * colors
        return inner.decode(Coloring.from_starts(1 + is_late))

    return Target(
        Instance(problem, ids, ids, thin.bundle_ids),
        colors * inner.threshold,
        [gadget for gadget in inner.gadgets for _ in range(colors)],
        witness,
        decode,
    )
