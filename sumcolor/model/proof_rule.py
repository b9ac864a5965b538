"""What the rules of a proof share. docs/soundness.md says why each rule holds.

Jobs, bundles and terms (`Problem.terms`) are numbered from 0, and colors from 1. Every number
is a non-negative integer. Shares and prices are counted in units of 1 / `scale`.
"""

from __future__ import annotations

from typing import ClassVar

from msgspec import Struct

from sumcolor.model.errors import SumcolorError
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS, Features

# A list of jobs that conflict pairwise, or the number of a bundle that has a concurrency.
Machine = list[int] | int

TIMELESS: Features = CLASSIC | LONG_WEIGHTS
TIMED: Features = TIMELESS | WINDOWS


class ProofError(SumcolorError):
    """A proof was refused: it is malformed, for another instance, or does not hold."""


class ProofLimitError(ProofError):
    """A proof was refused because checking it would take too much time or memory."""


class Rule(Struct, tag_field="kind", forbid_unknown_fields=True, omit_defaults=True):
    """A certificate of a lower bound. It is checked without the features that it does not list."""

    handles: ClassVar[Features] = frozenset()
