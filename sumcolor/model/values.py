"""Checks of single values from a user, and the words that errors use for them."""

from __future__ import annotations

import gc
import reprlib
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from itertools import count
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from sumcolor.model.arrays import Ints
from sumcolor.model.errors import InputError, InputWarning
from sumcolor.model.limits import MAX_DIGITS, MAX_TOTAL_DEMAND
from sumcolor.model.scalars import Id, Number, simplified

T = TypeVar("T")
PlaceOf = Callable[[int], str]

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_SHORT.maxlevel = 2


def shown(value: object) -> str:
    """A user's value for a message: short, on one line, and free of terminal escapes."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and abs(value) >= 10**40:
        return "a number of over 40 digits"
    if isinstance(value, Real | Decimal):
        text = str(value)
        return text if len(text) <= 40 else text[:40] + "…"
    return _SHORT.repr(value)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The cause for a name that is not among the `known` few, with the nearest of them."""
    names = list(known)
    nearest = get_close_matches(str(name)[:100].lower(), names, n=1, cutoff=0)[0]
    return f"unknown {kind} {shown(name)}; the nearest is {nearest!r} (known: {', '.join(names)})"


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def exact_number(value: object, what: str) -> Number:
    """A finite decimal, exactly. A float means the digits that it prints as."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        if pow(10, MAX_DIGITS, value.denominator):
            raise InputError(f"{what} must be an integer or a decimal, not {shown(value)}")
        return simplified(value)
    decimal = Decimal(str(value))
    if not decimal.is_finite():
        raise InputError(f"{what} must be a finite number, not {shown(value)}")
    if abs(decimal.adjusted()) > MAX_DIGITS or len(str(decimal)) > MAX_DIGITS:
        raise InputError(f"{what} is too large or too precise: it has over {MAX_DIGITS} digits")
    numerator, denominator = decimal.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def positive_integer(value: object, what: str = "a demand") -> int:
    """A demand or a concurrency; 3.0 is 3."""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    number = exact_number(value, what) if is_number else None
    if not isinstance(number, int) or number < 1:
        raise InputError(f"{what} must be a positive integer, not {shown(value)}")
    if number > MAX_TOTAL_DEMAND:
        raise InputError(f"{what} of {shown(value)} is too large: it must be below 2^61")
    return number


def concurrency(value: object) -> int:
    """0 stands for no limit."""
    return 0 if value is None else positive_integer(value, "a concurrency")


def color(value: object) -> int:
    """Any integer: whether it is a proper color is for the checker to say."""
    number = value if type(value) is int else exact_number(value, "a color")
    if not isinstance(number, int):
        raise InputError(f"a color must be an integer, not {shown(value)}")
    return number


def weight(value: object) -> Number:
    number = exact_number(value, "a weight")
    if number.numerator < 0:
        raise InputError(f"a weight must not be negative, but is {shown(value)}")
    return number


def identifier(value: object) -> Id:
    if isinstance(value, str):
        try:
            value.encode()
        except UnicodeEncodeError:
            raise InputError(f"the id {shown(value)} is not valid Unicode") from None
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise InputError(f"an id must be a string or an integer, not {shown(value)}")


def identifiers(values: list[Any], place_of: PlaceOf) -> list[Id]:
    types = set(map(type, values))
    if types <= {int} or (types == {str} and all(map(str.isascii, values))):
        return values
    return checked(values, identifier, place_of)


def checked(values: Sequence[Any], check: Callable[[Any], T], place_of: PlaceOf) -> list[T]:
    """`check` of every value. An error gets the place of the first value that fails."""
    results: list[T] = []
    try:
        results.extend(map(check, values))
    except InputError as error:
        raise InputError(error.cause, place_of(len(results))) from None
    return results


def checked_once(values: Sequence[Any], check: Callable[[Any], T], place_of: PlaceOf) -> list[T]:
    """As `checked`, for numbers, which repeat: each distinct one is checked once."""
    # True equals 1 but is no number, so only these types may share a verdict.
    if not set(map(type, values)) <= {int, float, str, Decimal, type(None)}:
        return checked(values, check, place_of)
    distinct = list(dict.fromkeys(values))
    results = checked(distinct, check, lambda index: place_of(values.index(distinct[index])))
    return list(map(dict(zip(distinct, results, strict=True)).__getitem__, values))


def numbering(ids: Sequence[Id], place_of: PlaceOf) -> dict[str, int]:
    """The position of each id, by its text: 1 and "1" are one id. None may be repeated."""
    numbers = dict(zip(map(str, ids), range(len(ids)), strict=True))
    if len(numbers) < len(ids):
        check_distinct(ids, place_of)
    return numbers


def check_distinct(ids: Sequence[Id], place_of: PlaceOf) -> None:
    if len(set(map(str, ids))) < len(ids):
        first, second = first_repeat(map(str, ids))
        cause = f"the id {shown(ids[second])} is repeated (first at {place_of(first)})"
        raise InputError(cause, place_of(second))


def in_order_of_appearance(names: Sequence[T]) -> tuple[list[T], Ints]:
    """The distinct names, and each name's position among them."""
    numbers: defaultdict[T, int] = defaultdict(count().__next__)
    positions = np.fromiter(map(numbers.__getitem__, names), dtype=np.int64, count=len(names))
    return list(numbers), positions


def first_repeat(values: Iterable[object]) -> tuple[int, int]:
    """The two positions of the first value that occurs again. There must be one."""
    seen: dict[object, int] = {}
    positions = ((seen.setdefault(value, at), at) for at, value in enumerate(values))
    return next((first, at) for first, at in positions if first != at)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Making millions of small lists takes several times as long with the cycle collector on."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
