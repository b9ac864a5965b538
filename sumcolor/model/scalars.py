"""The user's ids and exact numbers."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

Id = str | int
Number = int | Fraction


def simplified(value: Fraction) -> Number:
    return value.numerator if value.denominator == 1 else value


def plain_number(value: Number) -> int | float | Decimal:
    """A finite decimal for JSON: a float where that prints the same digits, else a Decimal."""
    if value.denominator == 1:
        return value.numerator
    places = value.denominator.bit_length()
    digits, rest = divmod(value.numerator * 10**places, value.denominator)
    if rest:
        raise ValueError(f"{value} has no finite decimal form")
    while digits % 10 == 0:
        digits, places = digits // 10, places - 1
    exact = Decimal(f"{digits}E-{places}")
    return float(exact) if Decimal(repr(float(exact))) == exact else exact
