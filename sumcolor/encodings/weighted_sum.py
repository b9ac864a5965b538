"""Clauses for "the true literals weigh at most so much", with weights of any size.

The weights are added bit by bit. A sorting network counts each bit's literals in unary, and
every second output carries into the next bit. A constant is added so that passing the limit
shows in one output of the last network. The size is O(n log² n) per bit of the weights.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd

from sumcolor.encodings.cnf import TRUE
from sumcolor.encodings.formula import Formula


def limit_weight(formula: Formula, weights: Mapping[int, int], most: int) -> None:
    """Add the clauses for these positive weights. The formula's first variable is `TRUE`."""
    if most < 0:
        formula.add([-TRUE])
        return
    light = {literal: weight for literal, weight in weights.items() if weight <= most}
    for literal in weights:
        if literal not in light:
            formula.add([-literal])
    if sum(light.values()) <= most:
        return
    unit = gcd(*light.values())
    light, too_much = (
        {literal: weight // unit for literal, weight in light.items()},
        most // unit + 1,
    )
    top_bit = max(light.values()).bit_length() - 1
    light[TRUE] = -too_much % 2**top_bit
    too_much += light[TRUE]

    network, count = _Network(formula), list[int]()
    for bit in range(top_bit + 1):
        literals = [literal for literal, weight in light.items() if weight >> bit & 1]
        needed = too_much >> bit
        count = network.merge(network.sort(literals, needed), count[1::2])[:needed]
    formula.add([-count[-1]])


class _Network:
    """Batcher's odd-even merge sort. Output k (from 1) is true if at least k inputs are."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    def sort(self, literals: list[int], needed: int) -> list[int]:
        if len(literals) <= 1:
            return literals
        half = len(literals) // 2
        left, right = self.sort(literals[:half], needed), self.sort(literals[half:], needed)
        return self.merge(left, right)[:needed]

    def merge(self, left: list[int], right: list[int]) -> list[int]:
        if not left or not right:
            return left or right
        if len(left) == len(right) == 1:
            return self.compare(left[0], right[0])
        first, *odd = self.merge(left[::2], right[::2])
        even = self.merge(left[1::2], right[1::2])
        merged = [first]
        for one, other in zip(odd, even, strict=False):
            merged += self.compare(one, other)
        return merged + odd[len(even) :] + even[len(odd) :]

    def compare(self, one: int, other: int) -> list[int]:
        either, both = self.formula.new_variables(2)
        for clause in [-one, either], [-other, either], [-one, -other, both]:
            self.formula.add(clause)
        return [either, both]
