"""One job's cheapest colors among pieces of time, each with one toll for every color in it."""

from __future__ import annotations

from typing import NamedTuple

from sumcolor.engine.bounds.compiling import inner_kernel
from sumcolor.model.arrays import Ints

NEVER = 2**61


class Pieces(NamedTuple):
    """Piece i has the colors above `lows[i]` up to `highs[i]`, of which `taken[i]` are chosen.

    With no rate, `least[i]` is the least toll if the job ends in that piece or before, and it
    was at least `slopes[i]` more for each color less of the piece.
    """

    lows: Ints
    highs: Ints
    tolls: Ints
    blocks: Ints
    taken: Ints
    least: Ints
    slopes: Ints
    heap: Ints


@inner_kernel
def cheapest_run(pieces: Pieces, count: int, demand: int, rate: int, limit: int) -> tuple[int, int]:
    """The least of tolls + rate × finish for one interval, and that finish, at most `limit`.

    The payment is linear while neither end of the interval crosses the end of a piece.
    """
    lows, highs, tolls = pieces.lows, pieces.highs, pieces.tolls
    best, finish, first, last, end, paid = NEVER, 0, 0, 0, lows[0], 0
    start = end
    for piece in range(count):
        pieces.least[piece], pieces.slopes[piece] = NEVER, 0
    while last < count:
        if end - start < demand:
            step = min(highs[last], start + demand) - end
            paid += step * tolls[last]
        else:
            step = min(highs[last] - end, highs[first] - start)
            paid, start = paid + step * (tolls[last] - tolls[first]), start + step
        end += step
        if end > limit or rate * end >= best:
            break
        if end - start == demand:
            pieces.least[last] = min(pieces.least[last], paid)
            if paid + rate * end < best:
                best, finish = paid + rate * end, end
        if start == highs[first]:
            first += 1
        if end == highs[last]:
            last += 1
            if last < count and lows[last] > end:
                first, start, end, paid = last, lows[last], lows[last], 0
    for piece in range(count):
        pieces.taken[piece] = max(0, min(highs[piece], finish) - max(lows[piece], finish - demand))
    return best, finish


@inner_kernel
def cheapest_units(
    pieces: Pieces, count: int, demand: int, rate: int, limit: int
) -> tuple[int, int]:
    """As `cheapest_run`, for any colors. `taken` is the choice with no rate.

    Each new color replaces the dearest one in hand, which is on top of a heap.
    """
    tolls, taken, heap = pieces.tolls, pieces.taken, pieces.heap
    best, finish, needed, paid, size = NEVER, 0, demand, 0, 0
    for piece in range(count):
        low, toll = pieces.lows[piece], tolls[piece]
        if rate and rate * low >= best:
            break
        room = max(0, min(pieces.highs[piece], limit) - low)
        used, gain = min(room, needed), 0
        needed, paid = needed - used, paid + used * toll
        while needed == 0:
            if used and paid + rate * (low + used) < best:
                best, finish = paid + rate * (low + used), low + used
            if used == room or size == 0 or tolls[heap[0]] <= toll:
                break
            step, gain = min(room - used, taken[heap[0]]), tolls[heap[0]] - toll
            used, paid = used + step, paid - step * gain
            taken[heap[0]] -= step
            if taken[heap[0]] == 0:
                size -= 1
                _sink(heap, size, tolls)
        taken[piece], pieces.least[piece] = used, NEVER if needed else paid
        pieces.slopes[piece] = gain if used == room else 0
        if used:
            place, size = size, size + 1
            while place and tolls[heap[(place - 1) // 2]] < toll:
                heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
            heap[place] = piece
    return best, finish


@inner_kernel
def _sink(heap: Ints, size: int, tolls: Ints) -> None:
    """Drop the top of a heap that had `size` + 1 entries."""
    place, child = 0, 1
    while child < size:
        if child + 1 < size and tolls[heap[child + 1]] > tolls[heap[child]]:
            child += 1
        if tolls[heap[child]] <= tolls[heap[size]]:
            break
        heap[place], place, child = heap[child], child, 2 * child + 1
    heap[place] = heap[size]


@inner_kernel
def cheapest_colors(pieces: Pieces, count: int, demand: int, rate: int) -> int:
    """The least sum of toll + rate × color over any colors: all those up to some level."""
    below, level, needed = 0, 0, demand
    for piece in range(count):
        if needed > 0:
            used = min(needed, pieces.highs[piece] - pieces.lows[piece])
            level = max(level, pieces.tolls[piece] + rate * (pieces.lows[piece] + used))
            needed -= used
    while level - below > 1:
        middle = (below + level) // 2
        found = _take_up_to(pieces, count, rate, middle)
        if found < demand:
            below = middle
        else:
            below, level = middle if found == demand else below, middle
    spare, paid = _take_up_to(pieces, count, rate, level) - demand, 0
    for piece in range(count):
        low, used = pieces.lows[piece], pieces.taken[piece]
        if spare and used and pieces.tolls[piece] + rate * (low + used) == level:
            spare, used = spare - 1, used - 1
        pieces.taken[piece] = used
        paid += used * (pieces.tolls[piece] + rate * low) + rate * (used * (used + 1) // 2)
    return paid


@inner_kernel
def _take_up_to(pieces: Pieces, count: int, rate: int, level: int) -> int:
    total = 0
    for piece in range(count):
        left = level - pieces.tolls[piece] - rate * pieces.lows[piece]
        used = pieces.highs[piece] - pieces.lows[piece]
        if left < rate * used:
            used = left // rate if left >= rate else 0
        pieces.taken[piece], total = used, total + used
    return total
