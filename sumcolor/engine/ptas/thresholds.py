"""The thresholds of the phases, from coarse to the papers', and the user's options."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from sumcolor.model.errors import InputError

# The papers take ε "sufficiently small"; their sums over small edges need about this.
_SMALL_ENOUGH = 128
_FINEST_CHOICE = Fraction(1, 10_000)
_COARSE_STEPS = (2, 4, 8, 16, 32)
# 1/ε, F, gap, K, and whether the pieces start late.
_AUDITS = ((1, 1, 2, 3, False), (1, 1, 100, 100, False), (2, 0, 1, 100, True))
_LEAST = {"frequent": 0, "gap": 0, "hub": 0, "layers": 1, "cells": 1}


@dataclass(frozen=True)
class Thresholds:
    """In the papers' symbols: ε, F, 1/ε², D, K, and 8/ε² cells in a layer."""

    precision: Fraction
    frequent: int
    gap: int
    hub: int
    layers: int
    cells: int

    @classmethod
    def coarse(cls, steps: int) -> Thresholds:
        """For ε = 1/steps: the shape of the papers' formulas, with far smaller constants."""
        frequent, gap = steps**3 // 4, steps**2 // 2
        return cls(Fraction(1, steps), frequent, gap, frequent * gap, gap, steps // 2)

    @classmethod
    def of_trees_paper(cls, epsilon: Fraction) -> Thresholds:
        return cls._of_paper(epsilon / 32, frequent_power=3)

    @classmethod
    def of_planar_paper(cls, epsilon: Fraction, width: int) -> Thresholds:
        """The paper says only 1 + O(ε); docs/methods/schemes.md derives this constant."""
        return cls._of_paper(epsilon / (20 * (width + 1) * (1 + epsilon)), frequent_power=5)

    @classmethod
    def _of_paper(cls, precision: Fraction, frequent_power: int) -> Thresholds:
        # For a promise of exactly 1, any ε at which no phase has work will do.
        steps = max(_SMALL_ENOUGH, math.ceil(1 / precision) if precision else 2**20)
        frequent, gap = 6 * steps**frequent_power, steps**2
        return cls(Fraction(1, steps), frequent, gap, frequent * gap, 4 * gap, 8 * gap)


@dataclass(frozen=True)
class SchemeOptions:
    """`pinned` holds the thresholds that the user set. They stay the same in every round."""

    pinned: Mapping[str, Any]
    pieces: str = "auto"
    repack: bool = True
    audit: bool = False

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> SchemeOptions:
        names = [field.name for field in fields(Thresholds) if field.name in options]
        pinned = {name: _threshold(name, options[name]) for name in names}
        pieces = _choice(options, "pieces", ("auto", "dp", "search"))
        repack = _choice(options, "repack", ("yes", "no", "true", "false")) in ("yes", "true")
        audit = _choice(options, "audit", ("no", "yes", "false", "true")) in ("yes", "true")
        return cls(pinned, pieces, repack, audit)

    def audit_rounds(self) -> Iterator[tuple[Thresholds, bool]]:
        """Thresholds so low that a dozen edges give every phase work, and whether to start late."""
        for steps, frequent, gap, layers, starts_late in _AUDITS if self.audit else ():
            own = Thresholds(Fraction(1, steps), frequent, gap, 0, layers, 1)
            yield replace(own, **self.pinned), starts_late

    def coarse_rounds(self) -> Iterator[Thresholds]:
        return iter(dict.fromkeys(self.pin(Thresholds.coarse(steps)) for steps in _COARSE_STEPS))

    def pin(self, thresholds: Thresholds) -> Thresholds:
        pinned = replace(thresholds, **self.pinned)
        if "hub" in self.pinned:
            return pinned
        return replace(pinned, hub=pinned.frequent * pinned.gap)


def _threshold(name: str, given: Any) -> Fraction | int:
    text = str(given)
    try:
        # Fraction would spend minutes on an exponent such as 1e999999999.
        value = Fraction(text) if len(text.lower().partition("e")[2]) <= 3 else None
    except (ValueError, ZeroDivisionError):
        value = None
    if name == "precision":
        if value is not None and _FINEST_CHOICE <= value <= 1:
            return value
        expected = f"a number from {_FINEST_CHOICE} to 1"
    else:
        if value is not None and value.denominator == 1 and value >= _LEAST[name]:
            return int(value)
        expected = f"an integer of at least {_LEAST[name]}"
    raise InputError(f"expected {expected}, not {text[:40]!r}", f"option {name}")


def _choice(options: Mapping[str, Any], name: str, choices: tuple[str, ...]) -> str:
    value = str(options.get(name, choices[0])).lower()
    if value not in choices:
        raise InputError(
            f"expected one of {', '.join(choices)}, not {value[:40]!r}", f"option {name}"
        )
    return value
