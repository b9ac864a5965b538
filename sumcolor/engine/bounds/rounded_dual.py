"""The Lagrangian bound at the time-indexed LP's rounded duals. It holds whatever they are.

Each job takes its cheapest columns, paying with its own weight, with its shares of the terms'
weights, and for the limits that it uses. The limits' full prices are then given back.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.time_indexed_lp import Path, Solution, TimeIndexedLp
from sumcolor.engine.core.budget import ARRAY_STEP, PYTHON_STEP, Budget
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.proof import ColorPrices, PriceRow

# Every denominator up to 16 divides it, so most vertices of the dual are met exactly.
SCALE = 720_720


@dataclass(frozen=True, eq=False)
class RoundedDual:
    """`payments` for each column and `prices` for each limit are in units of 1 / scale.

    There is no certificate where a term's floor is paid for, as none can state that.
    """

    value: Fraction
    payments: NDArray[Any]
    prices: NDArray[Any]
    certificate: ColorPrices | None

    @property
    def bound(self) -> int:
        return -(-self.value // 1)


def rounded_dual(
    lp: TimeIndexedLp,
    solution: Solution,
    budget: Budget,
    scale: int = SCALE,
    path: Path = (),
) -> RoundedDual:
    shares, spare = _whole_shares(lp, solution, scale)
    weights = lp.problem.term_weights[lp.shared].astype(object)
    rates, units = lp.own_weights * scale, lp.units(lp.jobs, lp.slots)
    np.add.at(rates, lp.waiting.members, weights[lp.waiting.owners] * shares)
    rounded = np.rint(solution.prices * scale)
    if rounded.sum() + float(rates.max()) * units.max() < 2**62:
        prices, rates = ints(rounded), ints(rates)
    else:
        prices = np.array([int(price) for price in rounded], dtype=object)
    payments = rates[lp.jobs] * units
    np.add.at(payments, lp.uses[1], prices[lp.uses[0]])
    priced = np.flatnonzero(prices)
    budget.spend(ARRAY_STEP * (lp.uses.size + 20 * len(units)) + 20 * PYTHON_STEP * len(priced))
    total = _least_payments(lp, payments, path)
    total += (weights * spare * lp.floors[lp.shared]).sum()
    total -= (prices[priced].astype(object) * lp.room(lp.machines, lp.limit_slots)[priced]).sum()
    certificate = None if spare.any() else _certificate(lp, prices, shares, scale)
    return RoundedDual(Fraction(int(total), scale), payments, prices, certificate)


def _whole_shares(lp: TimeIndexedLp, solution: Solution, scale: int) -> tuple[Ints, Ints]:
    """Each member's share of its term, and the rest, which pays for the term's floor."""
    terms = lp.waiting
    totals = np.bincount(terms.owners, solution.shares, len(terms))
    shares = ints(solution.shares / np.maximum(totals, 1)[terms.owners] * (scale - 1))
    spare = scale - np.diff(offsets_of(shares)[terms.offsets])
    # Every job costs at least a floor of 1, so the member with most may as well take that rest.
    plain = lp.floors[lp.shared] == 1
    largest = np.lexsort((-shares, terms.owners))[terms.offsets[:-1]]
    shares[largest[plain]] += spare[plain]
    return shares, np.where(plain, 0, spare)


def _least_payments(lp: TimeIndexedLp, payments: NDArray[Any], path: Path) -> int:
    """Each job takes an ordinary column at most once, and its late one as often as it likes."""
    used = lp.decided(path, True)
    wanted = lp.pieces - np.bincount(lp.jobs[used], minlength=len(lp.pieces))
    copies = np.where(lp.late, lp.pieces[lp.jobs], 1) * (lp.allowed(path) & ~used)
    jobs, paid = np.repeat(lp.jobs, copies), np.repeat(payments, copies)
    order = np.argsort(paid, kind="stable")
    order = order[np.argsort(jobs[order], kind="stable")]
    ranks = np.arange(len(jobs)) - offsets_of(np.bincount(jobs))[jobs[order]]
    return int(sum(payments[used].tolist() + paid[order[ranks < wanted[jobs[order]]]].tolist()))


def _certificate(lp: TimeIndexedLp, prices: NDArray[Any], shares: Ints, scale: int) -> ColorPrices:
    priced, rows = np.flatnonzero(prices), dict[str, PriceRow]()
    slots = lp.limit_slots[priced]
    columns = priced, prices[priced], lp.colors(slots), lp.colors(slots + 1)
    totals: dict[tuple[str, int], int] = {}
    for limit, price, first, end in zip(*(c.tolist() for c in columns), strict=True):
        name = lp.machines.name(limit)
        rows.setdefault(key := repr(name), PriceRow(name, [], []))
        for color in range(first, end):
            totals[key, color] = totals.get((key, color), 0) + price
    for (key, color), price in totals.items():
        rows[key].colors.append(color)
        rows[key].prices.append(price)
    terms, jobs = lp.shared[lp.waiting.owners].tolist(), lp.waiting.members.tolist()
    entries = zip(terms, jobs, shares.tolist(), strict=True)
    return ColorPrices(scale, list(rows.values()), [entry for entry in entries if entry[2]])
