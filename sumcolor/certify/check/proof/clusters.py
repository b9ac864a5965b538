"""Checking clusters: the least that each cluster and each term can pay, by a table over colors."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from sumcolor.certify.check.proof.facts import (
    Facts,
    ceiling,
    distinct,
    natural,
    paired,
    positive,
    within_room,
)
from sumcolor.model.proof_clusters import Cluster, Clusters
from sumcolor.model.proof_rule import ProofError

# With prices and their number below these, no sum in a table passes 2^63.
_PRICES, _ENTRIES, _BARRED = 1 << 42, 1 << 19, 1 << 62
# What one term gets back, by step and state.
Rebates = dict[tuple[int, int], int]


def bound(facts: Facts, proof: Clusters) -> int | float:
    scale = natural(positive(proof.scale, "the scale"), "the scale", _PRICES)
    tick = natural(positive(proof.tick, "the tick"), "the tick", _BARRED)
    by_job = facts.problem.terms is not facts.problem.bundles
    if not by_job and (proof.machines or proof.classes or any(c.star for c in proof.clusters)):
        raise ProofError("stars and tolls need terms that are jobs")
    if by_job and tick > 1:
        raise ProofError("only bundles may step by several colors")
    origin = min((colors[0][0] - 1 for colors in facts.allowed), default=0)
    rebates: list[Rebates] = [defaultdict(int) for _ in facts.terms]
    tolls: list[dict[int, int]] = [defaultdict(int) for _ in facts.terms]
    total: int | float = sum(_least(facts, c, by_job, tick, rebates) for c in proof.clusters)
    for machine, prices in proof.machines:
        jobs, capacity = facts.machine(machine)
        facts.spend(len(jobs) * len(prices))
        for color, price in enumerate(natural(price, "a toll") for price in prices):
            total -= capacity * price
            for job in jobs:
                tolls[job][color] += price
    for color, prices in enumerate(proof.classes):
        own = {
            j: natural(p, "a toll") for j, p in paired(range(len(tolls)), prices, "jobs and tolls")
        }
        total -= facts.classes.heaviest({job: price for job, price in own.items() if price})
        for job, price in own.items():
            tolls[job][color] += price
    for term, weight in enumerate(facts.weights):
        demand = facts.demands[term] if by_job else 1
        allowed = facts.allowed[term] if by_job else [(facts.least(term), math.inf)]
        last = max([*tolls[term], *(color for color, _ in rebates[term])], default=-1) + 1
        facts.spend(within_room((last + 1) * demand * len(allowed)))
        # A step costs the weight if it begins with work left; under color-sum, for each unit.
        units = [left if facts.color_sum else left > 0 for left in range(demand, -1, -1)]
        rates = [weight * scale * tick * unit for unit in units]
        least = [weight * scale * units[0] * (origin + 1 - tick), *[math.inf] * demand]
        for color in range(last):
            is_open = any(low <= origin + (color + 1) * tick <= high for low, high in allowed)
            paid = [cost + rate for cost, rate in zip(least, rates, strict=True)]
            for done in range(demand + 1):
                rests = paid[done] if facts.problem.preemptive or done in (0, demand) else math.inf
                runs = paid[done - 1] + tolls[term][color] if done and is_open else math.inf
                least[done] = min(rests, runs) - rebates[term][color, done]
        first = demand - int(max(0, min(allowed[-1][1] - origin - last, demand)))
        total += min(least[done] + sum(rates[done:]) for done in range(first, demand + 1))
    return total if total == math.inf else ceiling(int(total), scale)


def _least(facts: Facts, cluster: Cluster, by_job: bool, tick: int, rebates: list[Rebates]) -> int:
    """The cluster's least payment. Its prices are added to the terms' `rebates`."""
    jobs, capacity = facts.machine(cluster.machine)
    terms = distinct(cluster.terms, "term", len(rebates))
    if cluster.star and not (capacity == 1 and jobs >= set(terms)):
        raise ProofError("a star must be jobs of its machine, one at a time")
    shape = [facts.demands[term] + 1 if cluster.star else 2 for term in terms]
    colors = len(cluster.prices[0]) if cluster.prices else 0
    facts.spend(colors * len(terms) * (40 + within_room(math.prod(shape)) // 50))
    natural(colors * len(terms), "the size of a cluster", _ENTRIES)
    states, loads = np.indices(shape, sparse=True), np.zeros(shape, dtype=np.int64)
    for axis, (term, table) in enumerate(paired(terms, cluster.prices, "terms and prices")):
        if [len(prices) for prices in table] != [shape[axis]] * colors:
            raise ProofError("a cluster needs one price for each term, color and state")
        demand = facts.demands[term] if by_job else 1
        held, jobs = jobs & facts.terms[term], jobs - facts.terms[term]
        loads += states[axis] * (0 if cluster.star else sum(facts.demands[job] for job in held))
        facts.spend(within_room(colors * demand))
        for color, done in np.ndindex(colors, demand + 1):
            price = table[color][done if cluster.star else done == demand]
            rebates[term][color, done] += natural(price, "a price", _PRICES)
    least = np.full(shape, _BARRED)
    least.flat[0] = 0
    for color in range(colors):
        before = least.copy() if cluster.star else least
        for axis in range(len(terms)):
            after = least.swapaxes(0, axis)[1:]
            np.minimum(after, before.swapaxes(0, axis)[:-1], out=after)
        least += sum(
            np.array(table[color])[at] for table, at in zip(cluster.prices, states, strict=True)
        )
        least[loads > min(capacity * tick * (color + 1), _BARRED)] = _BARRED
    return int(least.min())
