"""Checking prices on colors, trees with such prices at their leaves, and prices on jobs."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping

from sumcolor.certify.check.proof.facts import (
    Facts,
    ceiling,
    natural,
    paired,
    positive,
    within_room,
)
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.proof import Branch, ColorPrices, FinishTree, JobPrices, ProofError

MAX_DEPTH = 2_000
MAX_COLOR = 1_000_000
MAX_JOB_COLORS = 20_000_000

# The least and the greatest value that a job's highest color may take.
Window = tuple[int, float]


def finish_tree_bound(facts: Facts, tree: FinishTree) -> int:
    """The least bound at a leaf. The whole shape is checked before any leaf is."""
    for _ in _leaves(facts, tree):
        pass
    return min(color_price_bound(facts, leaf, windows) for leaf, windows in _leaves(facts, tree))


def _leaves(facts: Facts, tree: FinishTree) -> Iterator[tuple[ColorPrices, Mapping[int, Window]]]:
    pending: list[tuple[int, dict[int, Window]]] = [(0, {})]
    for node in tree.nodes:
        if not pending:
            raise ProofError("the tree has nodes after its last leaf")
        depth, windows = pending.pop()
        if not isinstance(node, Branch):
            yield node, windows
            continue
        if depth == MAX_DEPTH:
            raise ProofError(f"the tree is more than {MAX_DEPTH:,} levels deep")
        job = natural(node.job, "a job's number", len(facts.demands))
        color = natural(node.color, "a color")
        low, high = windows.get(job, (facts.demands[job], math.inf))
        if not low <= color < high:
            raise ProofError(f"the branch on job number {job} at color {color} has an empty side")
        pending.append((depth + 1, windows | {job: (color + 1, high)}))
        pending.append((depth + 1, windows | {job: (low, color)}))
    if pending:
        raise ProofError("a branch is missing: the tree ends before its last leaf")


def color_price_bound(facts: Facts, prices: ColorPrices, windows: Mapping[int, Window]) -> int:
    """What each job pays at least within its window, less the price of all the capacity."""
    scale = positive(prices.scale, "the scale")
    rates = _job_rates(facts, prices, scale)
    price_lists: list[list[dict[int, int]]] = [[] for _ in rates]
    last_priced, total, entries = [0] * len(rates), 0, 0
    for row in prices.rows:
        jobs, capacity = facts.machine(row.machine)
        entries = within_room(entries + len(jobs))
        price_of = {
            positive(color, "a color"): natural(price, "a price")
            for color, price in paired(row.colors, row.prices, "colors and prices")
        }
        total -= capacity * sum(price_of.values())
        last = max(price_of, default=0)
        for job in jobs:
            price_lists[job].append(price_of)
            last_priced[job] = max(last_priced[job], last)
    lows, highs = [], []
    for job, demand in enumerate(facts.demands):
        low, high = windows.get(job, (demand, math.inf))
        lows.append(low)
        # Once all its colors can be free ones, a job gains nothing by finishing later.
        highs.append(int(min(high, max(low, last_priced[job] + demand))))
    if max(highs, default=0) > MAX_COLOR or sum(highs) > MAX_JOB_COLORS:
        raise ProofError("the color prices reach too many colors to be checked")
    for job, rate in enumerate(rates):
        tolls = [0] * (highs[job] + 1)
        for price_of in price_lists[job]:
            for color, price in price_of.items():
                if color < len(tolls):
                    tolls[color] += price
        total += min(_payments(facts, facts.demands[job], rate, tolls, lows[job]))
    return ceiling(total, scale)


def _job_rates(facts: Facts, prices: ColorPrices, scale: int) -> list[int]:
    """The weight that each job carries. A term's lowest job takes what is not shared out."""
    rates, shared = [0] * len(facts.demands), [0] * len(facts.terms)
    for listed, member, given in prices.shares:
        term, share = natural(listed, "a term's number", len(shared)), natural(given, "a share")
        job = natural(member, "a job's number", len(rates))
        if job not in facts.terms[term]:
            raise ProofError(f"job number {job} is not in term number {term}")
        shared[term] += share
        rates[job] += share * facts.weights[term]
    for weight, jobs in zip(facts.unshared(shared, scale), facts.terms, strict=True):
        rates[min(jobs)] += weight
    return rates


def _payments(facts: Facts, demand: int, rate: int, tolls: list[int], low: int) -> Iterator[int]:
    """For each highest color from `low` on, the least that the job pays with it."""
    each, last = (rate, 0) if facts.color_sum else (0, rate)
    costs = [toll + each * color for color, toll in enumerate(tolls)]
    # `earlier` is the cost of the other demand − 1 colors: the cheapest, or the ones just before.
    earlier, cheapest = sum(costs[1:demand]), sorted(-cost for cost in costs[1:demand])
    for color in range(demand, len(costs)):
        if color >= low:
            yield earlier + costs[color] + last * color
        if facts.problem.preemptive:
            earlier += costs[color] + heapq.heappushpop(cheapest, -costs[color])
        else:
            earlier += costs[color] - costs[color - demand + 1]


def job_price_bound(facts: Facts, certificate: JobPrices) -> int:
    problem, scale = facts.problem, positive(certificate.scale, "the scale")
    plain = problem.objective == "finish" and problem.unit_demands and not problem.has_bundles
    if not (plain or facts.color_sum):
        raise ProofError("job prices are for color-sum, or for unit demands without bundles")
    if len(certificate.prices) != len(facts.demands):
        raise ProofError(
            f"{len(certificate.prices)} prices are given for {len(facts.demands)} jobs"
        )
    prices = [natural(price, "a price") for price in certificate.prices]
    if any(price and not weight for price, weight in zip(prices, facts.weights, strict=True)):
        raise ProofError("a job of weight 0 has a price")
    income = sum(price * demand for price, demand in zip(prices, facts.demands, strict=True))
    rates = [weight * scale for weight in facts.weights]
    return ceiling(income - ColorClasses(problem).total_surplus(prices, rates), scale)
