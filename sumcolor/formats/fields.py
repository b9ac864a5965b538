"""Numbers as the text formats spell them."""

from __future__ import annotations

import re
from decimal import Decimal

from sumcolor.model.errors import InputError
from sumcolor.model.values import exact_number, shown

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,9})?")


def number_or_text(field: str) -> int | Decimal | str:
    """The number that a field spells, or else the field, for a check to refuse by name."""
    if field.isdecimal() and len(field) < 20:
        return int(field)
    return Decimal(field) if _NUMBER.fullmatch(field) else field


def whole_number(field: str, what: str) -> int:
    """An integer from 0 up; 3.0 is 3."""
    value = number_or_text(field)
    number = exact_number(value, what) if isinstance(value, Decimal) else value
    if not isinstance(number, int) or number < 0:
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    return number
