"""The rule `order-trees`: linear inequalities on the times of events, under a partial order."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations
from operator import le

from sumcolor.certify.check.proof.facts import Facts, ceiling, distinct, natural, paired, positive
from sumcolor.model.proof_orders import Apart, Cut, Leaf, Limit, Order, OrderTrees, Tree
from sumcolor.model.proof_rule import ProofError
from sumcolor.model.windows import NEVER


def bound(facts: Facts, certificate: OrderTrees) -> int:
    if facts.color_sum and "preemptive" in facts.features:
        raise ProofError("with preemption, the finish times do not give the sum of the colors")
    scale, spare, total = positive(certificate.scale, "the scale"), Counter[frozenset[int]](), 0
    for jobs, weight in zip(facts.terms, facts.weights, strict=True):
        colors = facts.demands[min(jobs)] if facts.color_sum else 1
        spare[jobs] += scale * weight * colors
        total -= scale * weight * math.comb(colors, 2)
    for tree in certificate.trees:
        checked = _Tree(facts, tree)
        total += checked.bound()
        for jobs, weight in zip(checked.events, checked.weights, strict=True):
            spare[jobs] -= weight
    if min(spare.values(), default=0) < 0:
        raise ProofError("the trees put more weight on an event than the instance does")
    total += sum(w * max(map(facts.earliest, jobs), default=0) for jobs, w in spare.items())
    return ceiling(total, scale)


@dataclass(frozen=True)
class _Case:
    """Bit t of `later[s]` says that event s is t, or precedes it."""

    later: list[int]
    lows: list[int]
    highs: list[int]
    apart: frozenset[tuple[int, int]] = frozenset()

    def ordered(self, s: int, t: int, is_apart: bool = False) -> list[_Case]:
        if self.later[t] >> s & 1:
            return []
        later = [own | self.later[t] if own >> s & 1 else own for own in self.later]
        return [replace(self, later=later, apart=self.apart | {(s, t)} if is_apart else self.apart)]


class _Tree:
    def __init__(self, facts: Facts, tree: Tree) -> None:
        self.facts, self.tree, self.loads = facts, tree, cache(self._loads)
        pairs = list(paired(tree.weights, range(len(tree.events)), "weights and events"))
        self.weights = [natural(weight, "a weight") for weight, _ in pairs]
        self.events = [frozenset(distinct(jobs, "job", len(facts.demands))) for jobs in tree.events]
        if not all(self.events):
            raise ProofError("an event has no job")
        facts.spend(len(self.events) ** 2)
        self.earnings = [self._earnings(cut) for cut in tree.cuts]

    def bound(self) -> int:
        facts, events, bounds = self.facts, list(enumerate(self.events)), []
        later = [sum(1 << t for t, more in events if t == s or jobs < more) for s, jobs in events]
        lows = [max(map(facts.earliest, jobs)) for jobs in self.events]
        cases = [_Case(later, lows, [max(facts.allowed[j][-1][1] for j in e) for e in self.events])]
        for node in self.tree.nodes:
            facts.spend(20 + 2 * len(events))
            if not cases:
                raise ProofError("a tree has nodes after its last leaf")
            case = cases.pop()
            if not isinstance(node, Leaf):
                cases += reversed(self._split(node, case))
            elif all(map(le, case.lows, case.highs)):
                bounds.append(self._leaf_bound(node, case))
        if cases:
            raise ProofError("a tree ends before every case has a leaf")
        step = math.gcd(*self.weights) or 1
        return step * ceiling(min(bounds, default=0), step)

    def _split(self, node: Order | Apart | Limit, case: _Case) -> list[_Case]:
        if isinstance(node, Order):
            s, t = distinct([node.first, node.second], "event", len(self.events))
            return case.ordered(s, t) + case.ordered(t, s)
        if isinstance(node, Limit):
            event, color = self._event(node.event), natural(node.color, "a color")
            lows, highs = list(case.lows), list(case.highs)
            after = min(self.facts.first_finish(job, color + 1) for job in self.events[event])
            lows[event] = max(lows[event], int(min(after, NEVER + 1)))
            highs[event] = min(highs[event], color)
            return [replace(case, highs=highs), replace(case, lows=lows)]
        held, capacity = self.facts.machine(node.machine)
        crowd = distinct(node.events, "event", len(self.events))
        jobs = {min(self.events[e]) for e in crowd if len(self.events[e]) == 1} & held
        if "preemptive" in self.facts.features or not capacity < len(jobs) == len(crowd):
            raise ProofError("a branch keeps apart jobs that may all overlap")
        self.facts.spend(len(crowd) ** 2 * len(self.events))
        return [child for s, t in permutations(crowd, 2) for child in case.ordered(s, t, True)]

    def _leaf_bound(self, leaf: Leaf, case: _Case) -> int:
        """`costs` and `waits` are what the inequalities leave of the objective."""
        scale, total, waits = positive(leaf.scale, "the scale"), 0, Counter[tuple[int, int]]()
        costs = [weight * scale for weight in self.weights]
        for queue, event, given in leaf.queues:
            multiplier, (capacity, loads) = natural(given, "a multiplier"), self.loads(queue, event)
            self.facts.spend(10 + 5 * len(loads))
            costs[event] -= multiplier * capacity
            for other, load in loads.items():
                if case.later[other] >> event & 1:
                    total += multiplier * load
                elif not case.later[event] >> other & 1:
                    waits[other, event] += multiplier * load
        for s, t, given in leaf.orders:
            multiplier = self._in_order(case, s, t, given)
            costs[s], costs[t] = costs[s] + multiplier * (s != t), costs[t] - multiplier * (s != t)
            total += multiplier * self.facts.demands[min(self.events[t])] * ((s, t) in case.apart)
        for cut, last, given in leaf.cuts:
            total += (
                natural(given, "a multiplier")
                * self.earnings[natural(cut, "a cut's number", len(self.earnings))]
            )
            for level, t in paired(
                range(len(self.tree.cuts[cut].levels)), last, "levels and events"
            ):
                drop, events = self.tree.cuts[cut].levels[level]
                costs[self._event(t)] -= drop * min(
                    self._in_order(case, s, t, given) for s in events
                )
        total += sum(min(cost, waits[t, s]) for (s, t), cost in waits.items() if s < t)
        limits = zip(costs, case.lows, case.highs, strict=True)
        return ceiling(total + sum(c * (low if c > 0 else high) for c, low, high in limits), scale)

    def _in_order(self, case: _Case, s: int, t: int, multiplier: int) -> int:
        self.facts.spend(10)
        if not case.later[self._event(s)] >> self._event(t) & 1:
            raise ProofError(f"a leaf assumes that event {s} precedes event {t}")
        return natural(multiplier, "a multiplier")

    def _loads(self, number: int, event: int) -> tuple[int, Counter[int]]:
        queue = self.tree.queues[natural(number, "a queue's number", len(self.tree.queues))]
        (jobs, capacity), loads = self.facts.machine(queue.machine), Counter[int]()
        left = set(jobs)
        for other in map(self._event, [event, *queue.events]):
            self.facts.spend(5 + len(self.events[other]))
            for job in left & self.events[other]:
                loads[other] += self.facts.demands[job]
                left.remove(job)
        return capacity, loads

    def _earnings(self, cut: Cut) -> int:
        """Once a level's events are past, a color earns at most the drops of the later levels."""
        jobs = distinct([job for job, _ in cut.prices], "job", len(self.facts.demands))
        prices = {job: natural(price, "a price") for job, price in cut.prices}
        height = sum(natural(drop, "a drop") for drop, _ in cut.levels)
        for drop, events in [(0, []), *cut.levels]:
            height -= drop
            done = frozenset[int]().union(*(self.events[self._event(event)] for event in events))
            if self.facts.classes.heaviest({j: prices[j] for j in jobs if j not in done}) > height:
                raise ProofError("a color class earns more than a cut allows")
        if not all(events for _, events in cut.levels):
            raise ProofError("a level of a cut has no event")
        return sum(price * self.facts.demands[job] for job, price in prices.items())

    def _event(self, number: int) -> int:
        return natural(number, "an event's number", len(self.events))
