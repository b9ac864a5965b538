"""For each vertex of a forest, the highest color that an optimal coloring needs to give it.

As in `encodings/horizons.py`, the bounds hold in every coloring in which no job can move down.
The shape of a forest makes them much lower.

They also leave room: whatever colors the job above has, the jobs below it fit within their bounds.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ints, ints


def vertex_horizons(forest: RootedForest, demands: Ints, preemptive: bool) -> Ints:
    """A vertex's *reach* (how far its children can push it), plus the push of its parent.

    With unit demands a reach of k needs 2^(k − 1) vertices, so hubs stay cheap.
    """
    # Without preemption, a neighbour also wastes a gap that is just too short for the job.
    gaps = np.zeros_like(demands) if preemptive else demands - 1
    reach, children = demands.copy(), forest.children
    upwards = ints(forest.order[children.sizes[forest.order] > 0][::-1])
    extend = _extend_reach.for_steps(10 * len(demands))
    extend(upwards, children.offsets, children.members, demands, gaps, reach)
    return ints(reach + np.where(forest.parent >= 0, demands[forest.parent] + gaps, 0))


@kernel
def _extend_reach(
    upwards: Ints, offsets: Ints, children: Ints, demands: Ints, gaps: Ints, reach: Ints
) -> None:
    """Add to each reach the most places that the children can deny the vertex.

    With preemption, a child's colors are among the first `reach` that its parent does not
    have. Without, a child that comes before its parent ends by its `reach`. Either way, the
    children of reach at most r deny at most r places together.
    """
    for vertex in upwards:
        below = children[offsets[vertex] : offsets[vertex + 1]]
        denied = 0
        for child in below[np.argsort(reach[below])]:
            denied = min(denied + demands[child] + gaps[vertex], reach[child])
        reach[vertex] += denied
