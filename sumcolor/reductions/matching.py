"""`independent-set-matching`: bundles on a perfect matching.

Ito, Kakimura, Kamiyama, Kobayashi and Okamoto, Theorem 2. Each edge becomes two adjacent jobs,
one for each end, and the jobs of a vertex are a bundle. The bundles that finish at color 1 are
an independent set, and the others finish at 2. Jobs 2i and 2i + 1 are the ends of edge i.
"""

from __future__ import annotations

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import IndependentSet


def size(source: IndependentSet) -> int:
    return 2 * len(source.edges)


def construct(source: IndependentSet) -> Target[set[int]]:
    ends = ints(source.edges).reshape(-1)
    # An isolated vertex would be an empty bundle. It is left out, and joins every solution.
    vertices, bundle_of = np.unique(ends, return_inverse=True)
    isolated = set(range(len(source.names))).difference(vertices.tolist())
    jobs = ints(np.arange(len(ends)))
    bundles = Ragged.grouping(ints(bundle_of), jobs, len(vertices))
    bundle_ids = [f"vertex-{source.names[vertex]}" for vertex in vertices.tolist()]
    gadgets = [bundle_ids[bundle] for bundle in bundle_of.tolist()]
    ids = [f"{gadget}/edge-{job // 2 + 1}" for job, gadget in enumerate(gadgets)]
    instance = Instance(Problem.of(len(jobs), jobs, bundles=bundles), ids, ids, bundle_ids)
    threshold = 2 * len(vertices) - max(source.size - len(isolated), 0)

    def witness(solution: set[int]) -> Coloring:
        first_end_goes_first: Ints = ints(np.isin(ends[::2], list(solution)))
        colors = np.column_stack([2 - first_end_goes_first, 1 + first_end_goes_first])
        return Coloring.from_starts(colors.ravel())

    def decode(coloring: Coloring) -> set[int]:
        return isolated.union(vertices[bundles.maxima(coloring.finish_times) == 1].tolist())

    return Target(instance, threshold, gadgets, witness, decode)
