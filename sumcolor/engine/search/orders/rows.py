"""Sets of colors as rows of one flat `table`: low, high, low, high, … and then END, END.

A row is named by where it starts. It has a second slot at `row ^ width`, so that a change is
undone by going back to the other slot.
"""

from __future__ import annotations

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Ints
from sumcolor.model.windows import NEVER

END = NEVER + 1


@lean_kernel
def write_union(table: Ints, one: int, other: int, scratch: int, target: int, width: int) -> None:
    """If the union is too long for a row, its earliest gaps count as taken."""
    out = scratch
    while True:
        if table[other] < table[one]:
            one, other = other, one
        low, high = table[one], table[one + 1]
        if low == END:
            break
        one += 2
        if out > scratch and low <= table[out - 1] + 1:
            table[out - 1] = max(table[out - 1], high)
        else:
            table[out], table[out + 1], out = low, high, out + 2
    first = max(scratch, out - width + 2)
    if first > scratch:
        table[first] = 1
    while first < out:
        table[target], table[target + 1] = table[first], table[first + 1]
        first, target = first + 2, target + 2
    table[target] = table[target + 1] = END


@lean_kernel
def write_intersection(table: Ints, one: int, other: int, target: int) -> None:
    while table[one] != END and table[other] != END:
        low, high = max(table[one], table[other]), min(table[one + 1], table[other + 1])
        if low <= high:
            table[target], table[target + 1], target = low, high, target + 2
        if table[one + 1] == high:
            one += 2
        else:
            other += 2
    table[target] = table[target + 1] = END


@lean_kernel
def first_difference(table: Ints, one: int, other: int) -> int:
    """No lower color is in just one of the rows. END if they are equal."""
    while table[one] == table[other]:
        if table[one] == END:
            return END
        one, other = one + 1, other + 1
    lowest: int = min(table[one], table[other])
    return lowest
