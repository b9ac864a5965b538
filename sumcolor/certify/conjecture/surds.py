"""Exact arithmetic with square roots, so that rounding never decides a claim.

A number is a `Fraction`, or a + b√r, where a, b and r were made from earlier roots only. Its sign
follows from those of a, b and a² − b²r. That holds even where r happens to be a square.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

_ages = count(1)


@dataclass(frozen=True, eq=False)
class Root:
    radicand: Real
    age: int


@dataclass(frozen=True)
class Surd:
    """`plain` + `factor` × `root`."""

    plain: Real
    factor: Real
    root: Root


Real = Fraction | Surd
ZERO, ONE = Fraction(0), Fraction(1)


def sqrt(x: Real) -> Real:
    if sign(x) < 0:
        raise ArithmeticError("the square root of a negative number")
    if isinstance(x, Fraction):
        near = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if near * near == x:
            return near
    return Surd(ZERO, ONE, Root(x, next(_ages))) if sign(x) else ZERO


def add(x: Real, y: Real) -> Real:
    if isinstance(x, Fraction) and isinstance(y, Fraction):
        return x + y
    root, (a, b), (c, d) = _over_one_root(x, y)
    return _made(add(a, c), add(b, d), root)


def multiply(x: Real, y: Real) -> Real:
    if isinstance(x, Fraction) and isinstance(y, Fraction):
        return x * y
    if ZERO in (x, y):
        return ZERO
    root, (a, b), (c, d) = _over_one_root(x, y)
    plain = add(multiply(a, c), multiply(multiply(b, d), root.radicand))
    return _made(plain, add(multiply(a, d), multiply(b, c)), root)


def negative(x: Real) -> Real:
    return multiply(x, -ONE)


def subtract(x: Real, y: Real) -> Real:
    return add(x, negative(y))


def divide(x: Real, y: Real) -> Real:
    if sign(y) == 0:
        raise ArithmeticError("a division by zero")
    if isinstance(y, Fraction):
        return multiply(x, 1 / y)
    if sign(norm := _norm(y)) == 0:  # both parts of y are equal
        return divide(x, add(y.plain, y.plain))
    return divide(multiply(x, Surd(y.plain, negative(y.factor), y.root)), norm)


def sign(x: Real) -> int:
    if isinstance(x, Fraction):
        return (x > 0) - (x < 0)
    first, second = sign(x.plain), sign(x.factor)
    return first * sign(_norm(x)) if first * second < 0 else first or second


def floor(x: Real) -> Fraction:
    if isinstance(x, Fraction):
        return Fraction(math.floor(x))

    def reaches(whole: int) -> bool:
        return sign(subtract(x, Fraction(whole))) >= 0

    # A float only says where to start looking.
    low, step = math.floor(rough(x)), 1
    high = low + 1
    while not reaches(low) or reaches(high):
        low, high, step = low - step, high + step, 2 * step
    while high - low > 1:
        low, high = (middle, high) if reaches(middle := (low + high) // 2) else (low, middle)
    return Fraction(low)


def rough(x: Real) -> float:
    if isinstance(x, Fraction):
        return float(x) if abs(x) < 10**100 else 1e100 * sign(x)
    value = rough(x.plain) + rough(x.factor) * math.sqrt(max(0.0, rough(x.root.radicand)))
    return max(min(value, 1e100), -1e100)


def _norm(x: Surd) -> Real:
    second = multiply(multiply(x.factor, x.factor), x.root.radicand)
    return subtract(multiply(x.plain, x.plain), second)


def _over_one_root(x: Real, y: Real) -> tuple[Root, tuple[Real, Real], tuple[Real, Real]]:
    """The newest root in either, with the two parts of each."""
    root = max((z.root for z in (x, y) if isinstance(z, Surd)), key=lambda root: root.age)

    def parts(z: Real) -> tuple[Real, Real]:
        return (z.plain, z.factor) if isinstance(z, Surd) and z.root is root else (z, ZERO)

    return root, parts(x), parts(y)


def _made(plain: Real, factor: Real, root: Root) -> Real:
    return plain if factor == ZERO else Surd(plain, factor, root)
