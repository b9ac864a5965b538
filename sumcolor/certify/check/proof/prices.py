"""Checking prices on colors: what the jobs pay at least, less the price of all capacity."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

from sumcolor.certify.check.proof.facts import (
    MAX_BITS,
    Facts,
    ceiling,
    distinct,
    natural,
    paired,
    positive,
    within_room,
)
from sumcolor.certify.check.proof.payments import cheapest_colors, corners
from sumcolor.model.proof import ColorPrices, Loads, PriceRow
from sumcolor.model.proof_rule import ProofError

# A job that is known to use a color is paid this much for it, and pays it back in any case.
_REBATE = 1 << MAX_BITS


def bound(facts: Facts, prices: ColorPrices) -> int | float:
    scale = natural(prices.scale, "the scale")
    tolls, rates = _Tolls(facts, prices.rows), [0] * len(facts.demands)
    shared = [0] * len(facts.terms)
    for listed, member, given in prices.shares:
        term, share = natural(listed, "a term's number", len(shared)), natural(given, "a share")
        rates[_members(facts, term, [member])[0]] += share * facts.weights[term]
        shared[term] += share
    terms = distinct([term for term, _ in prices.waits], "term", len(shared))
    waits = {t: _members(facts, t, jobs) for t, (_, jobs) in zip(terms, prices.waits, strict=True)}
    waiting = set(distinct([job for jobs in waits.values() for job in jobs], "job", len(rates)))
    if waits and facts.color_sum:
        raise ProofError("under color-sum no term waits")
    left = facts.unshared(shared, scale)
    for term, jobs in enumerate(facts.terms):
        if term not in waits:
            rates[min(jobs)] += left[term]
    total = sum(tolls.alone(job, rate) for job, rate in enumerate(rates) if job not in waiting)
    total += sum(tolls.together(jobs, rates, left[t], facts.least(t)) for t, jobs in waits.items())
    if scale:
        return ceiling(total - tolls.income, scale)
    return math.inf if total > tolls.income else 0


def _members(facts: Facts, term: int, listed: list[int]) -> list[int]:
    jobs = distinct(listed, "job", len(facts.demands))
    for job in set(jobs) - facts.terms[term]:
        raise ProofError(f"job number {job} is not in term number {term}")
    return jobs


class _Tolls:
    """No coloring pays more tolls than `income`."""

    def __init__(self, facts: Facts, rows: list[PriceRow]) -> None:
        self.facts, self.income, entries = facts, 0, 0
        self.rows: list[list[tuple[int, dict[int, int]]]] = [[] for _ in facts.demands]
        for row in rows:
            loads, capacity = self._machine(row)
            entries = within_room(entries + len(loads))
            changes: dict[int, int] = defaultdict(int)
            lengths = paired(row.colors, row.lengths or [1] * len(row.colors), "colors and lengths")
            amounts = paired(row.colors, row.prices, "colors and prices")
            for (color, count), (_, amount) in zip(lengths, amounts, strict=True):
                first, length = positive(color, "a color"), natural(count, "a length")
                changes[first] += (price := natural(amount, "a price"))
                changes[first + length] -= price
                self.income += capacity * price * length
            for job, load in loads.items():
                self.rows[job].append((load, changes))
        for job, colors in facts.used.items():
            self.rows[job] += [(_REBATE, {color: -1, color + 1: 1}) for color in colors]
            self.income -= _REBATE * len(colors)

    def alone(self, job: int, rate: int) -> int:
        """The least of a job's tolls plus its own cost at this weight."""
        facts, changes, demand = self.facts, self._changes(job), self.facts.demands[job]
        if facts.color_sum and facts.problem.preemptive and rate and demand > 1:
            return cheapest_colors(facts, job, changes, rate)
        slope, discount = (demand, demand * (demand - 1) // 2) if facts.color_sum else (1, 0)
        return min(t + rate * (slope * f - discount) for f, t in corners(facts, job, changes))

    def together(self, jobs: list[int], rates: list[int], weight: int, floor: int) -> int:
        """The least that these jobs pay, with `weight` on a time by which all have finished."""
        changes = {job: self._changes(job) for job in jobs}
        times = {end for job in jobs for end, _ in corners(self.facts, job, changes[job])}
        totals = {time: weight * time for time in times | {floor} if time >= floor}
        for job in jobs:
            ends, tolls = zip(*corners(self.facts, job, changes[job], totals), strict=True)
            costs = (toll + rates[job] * end for end, toll in zip(ends, tolls, strict=True))
            least = list(accumulate(costs, min))
            for time in totals:
                totals[time] += least[bisect_right(ends, time) - 1]
        return min(totals.values())

    def _changes(self, job: int) -> dict[int, int]:
        """By how much the job's toll changes at each color."""
        total: dict[int, int] = defaultdict(int)
        for load, changes in self.rows[job]:
            self.facts.spend(len(changes))
            for color, change in changes.items():
                total[color] += load * change
        return total

    def _machine(self, row: PriceRow) -> tuple[dict[int, int], int]:
        if not isinstance(row.machine, Loads):
            jobs, capacity = self.facts.machine(row.machine)
            return dict.fromkeys(jobs, 1), capacity
        listed = distinct(row.machine.jobs, "job", len(self.rows))
        pairs = paired(listed, row.machine.loads, "jobs and loads")
        loads = {job: natural(load, "a load") for job, load in pairs}
        return loads, self.facts.classes.heaviest(loads)
