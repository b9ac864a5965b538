"""The inequalities of the search, and the ways to split a node into cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.exact.finish_order.shop import Shop

# Entry [s, t] says that term s is t, or precedes it.
Precedences = NDArray[np.bool_]
Pair = tuple[int, int]
NO_BUNDLE = -1


@dataclass(frozen=True, eq=False)
class Row:
    """Σ coefficient × variable ≥ `least`. The first entry is a finish time.

    | rule | arguments |
    | queue | the queue, and the term that waits |
    | order | s and t: s finishes no later than t |
    | apart | s and t, a bundle, and terms that cannot all run at once: s ends before t starts |
    | limit | a term, and the color that its finish is at most, or above |
    | cut | the cut, and the last term of each level |
    """

    rule: Literal["queue", "order", "apart", "limit", "cut"]
    arguments: tuple[int, ...]
    entries: tuple[tuple[int, int], ...]
    least: int

    @property
    def unit(self) -> int:
        """What the row is divided by in the tableau."""
        return abs(self.entries[0][1])

    def applied_to(self, before: Precedences) -> Precedences:
        """The transitive closure with this row's pair, if it has one."""
        if self.rule not in ("order", "apart"):
            return before
        return np.asarray(before | before[:, self.arguments[0], None] & before[self.arguments[1]])


def order_row(first: int, second: int) -> Row:
    return Row("order", (first, second), ((second, 1), (first, -1)), 0)


def limit_rows(term: int, color: int, following: int | None = None) -> list[Row]:
    """The term finishes by this color, or after it: at `following` at the earliest."""
    return [
        Row("limit", (term, color), ((term, -1),), -color),
        Row("limit", (term, color), ((term, 1),), following or color + 1),
    ]


def both_orders(shop: Shop, pair: Pair, before: Precedences) -> list[Row]:
    jobs = shop.terms[pair[0]] + shop.terms[pair[1]]
    if not shop.is_preemptive and len(jobs) == 2 and shop.classes.neighbors[jobs[0]] >> jobs[1] & 1:
        return apart_rows(shop, pair, NO_BUNDLE, before)
    return [order_row(*pair), order_row(*pair[::-1])]


def apart_rows(shop: Shop, terms: Sequence[int], bundle: int, before: Precedences) -> list[Row]:
    """Runs that meet pairwise have a color in common. These must not, so two of them are apart."""
    return [
        Row("apart", (s, t, bundle, *terms), ((t, 1), (s, -1)), shop.demands[shop.terms[t][0]])
        for s, t in permutations(terms, 2)
        if not before[t, s]
    ]
