"""Bounds from how many jobs a color can hold.

No color holds more than α jobs, and only so many disjoint sets reach α. The cost is the sum,
over t ≥ 0, of the weight still uncolored after t colors.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

import numpy as np

from sumcolor.engine.bounds.graphs.outlook import Outlook, capacity_bound, size_bound
from sumcolor.engine.bounds.graphs.outlook import why_not as why_not
from sumcolor.engine.bounds.graphs.set_search import SetSearch
from sumcolor.engine.core.budget import KERNEL_STEP, Budget
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.independent_sets import BITS, bit_rows, next_quota
from sumcolor.engine.structure.mirrors import mirrors
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.proof import JobPrices

PACKING = "disjoint largest independent sets"
FEW_SETS, MOST_SETS = 1_000, 20_000
_PACKING_STEP = 1.5 * KERNEL_STEP


def solve(task: Task) -> None:
    """The bound from α and from the heaviest independent set."""
    search, budget = SetSearch.of(task), task.budget
    weights, count = task.problem.weights, task.problem.job_count
    largest = len(search.sets.heaviest(np.ones_like(weights), budget))
    certificate = None
    if (weights == weights[0]).all():
        heaviest = largest * int(weights[0])
        if search.easy_to_check(search.sets.steps):
            certificate = JobPrices(1, [-(-count // largest) * int(weights[0])] * count)
    else:
        heaviest = int(weights[search.sets.heaviest(weights, budget)].sum())
    bound = capacity_bound(weights, largest, count, heaviest)
    task.incumbent.offer_bound(bound, "independence number", certificate)
    outlook = Outlook.of(task)
    outlook.largest, outlook.by_size = largest, size_bound(task.problem, largest)


def pack(task: Task) -> None:
    """Refute ever fewer disjoint sets of size α. The packing that ends this starts a coloring."""
    search, budget, outlook = SetSearch.of(task), task.budget, Outlook.of(task)
    largest = outlook.largest or len(
        search.sets.heaviest(np.ones_like(task.problem.weights), budget)
    )
    weights, count = task.problem.weights, task.problem.job_count
    listed = search.sets.heavier_than(np.ones_like(weights), largest - 1, budget)
    sets = ints(list(islice(listed, MOST_SETS + 1)))
    if len(sets) > MOST_SETS:
        raise TooLargeError("the largest independent sets are too many to list")
    if count % (2 * largest) == 0 and len(sets) > FEW_SETS:
        with suppress(OutOfTimeError):
            _offer_mirrored_partition(search, sets, task.seed, budget.share(0.5))
    wanted = count // largest
    while (packing := disjoint_sets(sets, count, wanted, budget)) is None:
        wanted -= 1
        bound = capacity_bound(weights, largest, wanted, int(weights.sum()))
        task.incumbent.offer_bound(bound, PACKING)
    search.offer(sets[packing].tolist(), PACKING)
    outlook.packed = True


def _offer_mirrored_partition(search: SetSearch, sets: Ints, seed: int, budget: Budget) -> None:
    """Look for a partition that a symmetry maps to itself: half as deep a search."""
    count, largest = search.problem.job_count, sets.shape[1]
    for image in mirrors(search.sets.adjacent, np.random.default_rng(seed)):
        pairs = np.hstack([sets, image[sets]])
        pairs = pairs[(np.diff(np.sort(pairs)) > 0).all(axis=1)]
        pairs = ints(pairs[np.unique(np.sort(pairs), axis=0, return_index=True)[1]])
        if (packing := disjoint_sets(pairs, count, count // (2 * largest), budget)) is not None:
            search.offer(pairs[packing].reshape(-1, largest).tolist(), PACKING)
            return


def disjoint_sets(sets: Ints, job_count: int, wanted: int, budget: Budget) -> Ints | None:
    """`wanted` pairwise disjoint rows of `sets`, or None if there are not so many."""
    holds = np.zeros((len(sets), job_count), dtype=bool)
    np.put_along_axis(holds, sets, True, axis=1)
    bits = bit_rows(holds)
    alive = np.empty((wanted + 1, len(sets)), dtype=np.int64)
    uses = np.empty((wanted + 1, job_count), dtype=np.int64)
    sizes = np.zeros(wanted + 1, dtype=np.int64)
    alive[0], uses[0], sizes[0] = np.arange(len(sets)), holds.sum(axis=0), len(sets)
    depth = steps = 0
    while 0 <= depth < wanted:
        budget.check()
        advance = _pack.for_steps(steps + len(sets) ** 2)
        depth, taken = advance(sets, bits, alive, uses, sizes, depth, 10 * next_quota(steps / 10))
        steps += taken
        budget.spend(_PACKING_STEP * taken)
    return None if depth < 0 else ints(alive[np.arange(wanted), sizes[:wanted]])


@kernel
def _pack(
    sets: Ints, bits: Ints, alive: Ints, uses: Ints, sizes: Ints, depth: int, quota: int
) -> tuple[int, int]:
    """Take a set through the job that is in fewest; on return, go on without that set.

    At each depth, `alive[:size]` are the sets that may still be taken, `alive[size]` is the one
    taken, and `uses` counts the former through each job. Returns the depth and the steps.
    """
    wanted, width, given = len(sizes) - 1, sets.shape[1], quota
    while 0 <= depth < wanted and quota > 0:
        size, rarest, fewest, coverable = sizes[depth], 0, len(sets) + 1, 0
        for job in range(uses.shape[1]):
            if uses[depth, job] > 0:
                coverable += 1
                if uses[depth, job] < fewest:
                    rarest, fewest = job, uses[depth, job]
        quota -= uses.shape[1] + size
        if size < wanted - depth or coverable < (wanted - depth) * width:
            depth -= 1
            continue
        place = size - 1
        while not bits[alive[depth, place], rarest // BITS] >> (rarest % BITS) & 1:
            place -= 1
        taken = alive[depth, place]
        alive[depth, place], alive[depth, size - 1] = alive[depth, size - 1], taken
        sizes[depth], kept = size - 1, 0
        for member in range(width):
            uses[depth, sets[taken, member]] -= 1
        for job in range(uses.shape[1]):
            uses[depth + 1, job] = 0
        for place in range(size - 1):
            other, shared = alive[depth, place], 0
            for word in range(bits.shape[1]):
                shared |= bits[other, word] & bits[taken, word]
            if shared == 0:
                alive[depth + 1, kept] = other
                kept += 1
                for member in range(width):
                    uses[depth + 1, sets[other, member]] += 1
        depth += 1
        sizes[depth] = kept
    return depth, given - quota
