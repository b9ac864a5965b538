"""A binary heap of jobs by key, which holds each job at most once. `size` is its length."""

from __future__ import annotations

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Floats, Ints


@lean_kernel
def push(job: int, size: int, heap: Ints, queued: Ints, keys: Floats) -> int:
    if queued[job]:
        return size
    queued[job], place = 1, size
    while place and keys[heap[(place - 1) >> 1]] > keys[job]:
        heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
    heap[place] = job
    return size + 1


@lean_kernel
def pop(size: int, heap: Ints, queued: Ints, keys: Floats) -> int:
    lowest: int = heap[0]
    sinking, place = heap[size - 1], 0
    while 2 * place + 1 < size - 1:
        child = 2 * place + 1
        if child + 1 < size - 1 and keys[heap[child + 1]] < keys[heap[child]]:
            child += 1
        if keys[heap[child]] >= keys[sinking]:
            break
        heap[place], place = heap[child], child
    heap[place], queued[lowest] = sinking, 0
    return lowest
