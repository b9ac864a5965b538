"""A binary heap of integers. `size` is its length."""

from __future__ import annotations

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Ints


@lean_kernel
def push(heap: Ints, size: int, key: int) -> None:
    while size and heap[(size - 1) >> 1] > key:
        heap[size], size = heap[(size - 1) >> 1], (size - 1) >> 1
    heap[size] = key


@lean_kernel
def pop(heap: Ints, size: int) -> int:
    lowest: int = heap[0]
    place = 0
    while 2 * place + 2 < size:
        child = 2 * place + 1
        child += heap[child + 1] < heap[child]
        heap[place], place = heap[child], child
    if place < size - 1:
        push(heap, place, heap[size - 1])
    return lowest
