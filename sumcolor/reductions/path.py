"""`independent-set-path`: bundles on a path.

Ito, Kakimura, Kamiyama, Kobayashi and Okamoto, Theorem 3, which gives only the idea. Take four
copies of the matching instance, with threshold C, and join consecutive edges through a new job
each. The joints are one more bundle, which color 3 always serves. If no copy fits within C,
the four cost 4C + 4 or more, so the threshold is 4C + 3.

Along the path, jobs 3i and 3i + 1 are an edge of a copy, and job 3i + 2 is a joint.
"""

from __future__ import annotations

import numpy as np

from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.reductions import matching
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import IndependentSet

COPIES = 4
JOINT_COLOR = 3


def size(source: IndependentSet) -> int:
    return size_for(len(source.edges))


def size_for(edge_count: int) -> int:
    return max(3 * COPIES * edge_count - 1, 0)


def construct(source: IndependentSet) -> Target[set[int]]:
    inner, jobs = matching.construct(source), ints(np.arange(size(source)))
    copies, joints = jobs[jobs % 3 < 2].reshape(COPIES, -1), jobs[2::3].tolist()
    ids = [f"joints/{job // 3 + 1}" for job in jobs.tolist()]
    bundles, bundle_ids = [], []
    for number, copy in enumerate(copies, 1):
        for job, name in zip(copy.tolist(), inner.instance.jobs, strict=True):
            ids[job] = f"copy-{number}/{name}"
        bundles += list(inner.instance.problem.bundles.renamed(copy))
        bundle_ids += [f"copy-{number}/{name}" for name in inner.instance.bundle_ids]
    if joints:
        bundles.append(joints)
        bundle_ids.append("joints")
    problem = Problem.of(len(jobs), np.column_stack([jobs[:-1], jobs[1:]]), bundles=bundles)

    def witness(solution: set[int]) -> Coloring:
        colors = np.full(len(jobs), JOINT_COLOR)
        colors[copies] = inner.witness(solution).start_times
        return Coloring.from_starts(colors)

    def decode(coloring: Coloring) -> set[int]:
        return inner.decode(min(map(coloring.select, copies), key=inner.instance.problem.cost))

    return Target(
        Instance(problem, ids, ids, bundle_ids),
        COPIES * inner.threshold + JOINT_COLOR,
        [name.partition("/")[0] for name in ids],
        witness,
        decode,
    )
