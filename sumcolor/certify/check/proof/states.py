"""Checking a state tree. The checker lists each state's branches itself."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from operator import mul

from sumcolor.certify.check.proof.facts import MAX_BITS, Facts, natural
from sumcolor.certify.check.proof.split import CheckedSplit
from sumcolor.model.color_classes import bits
from sumcolor.model.proof import StateTree
from sumcolor.model.proof_rule import ProofError, ProofLimitError


def bound(facts: Facts, tree: StateTree) -> int:
    """Bound the cost still to come in each state. A branch leads only to smaller numbers."""
    states = _States(facts)
    leaves_of: defaultdict[int, set[int]] = defaultdict(set)
    for listed, index in tree.leaves:
        state = natural(listed, "a state", states.root + 1)
        leaves_of[natural(index, "a split's number", len(tree.splits))].add(state)
    bounds = {0: 0}
    for index, leaves in leaves_of.items():
        split = CheckedSplit(facts, tree.splits[index])
        bounds.update((state, split.remainder(states.demands_in(state))) for state in leaves)
    for state in sorted({natural(listed, "a state", states.root + 1) for listed in tree.branches}):
        left, later = states.demands_in(state), []
        for step in states.steps_from(left):
            if state - step not in bounds:
                raise ProofError(f"a branch is missing: state {state - step} follows state {state}")
            later.append(bounds[state - step])
        facts.spend(20 + 3 * len(left) + len(later))
        bounds[state] = states.charge(left) + min(later, default=0)
    if states.root not in bounds:
        raise ProofError(f"a branch is missing: the first state, {states.root}")
    return bounds[states.root]


class _States:
    def __init__(self, facts: Facts) -> None:
        if sum(math.log2(demand + 1) for demand in facts.demands) > MAX_BITS:
            raise ProofLimitError("the instance is too large for a state tree")
        self.facts, self.classes = facts, facts.classes
        *self.digits, count = accumulate((demand + 1 for demand in facts.demands), mul, initial=1)
        self.root: int = count - 1
        self.known_steps: dict[tuple[int, int], list[int]] = {}

    def demands_in(self, state: int) -> list[int]:
        places = zip(self.digits, self.facts.demands, strict=True)
        return [state // digit % (demand + 1) for digit, demand in places]

    def charge(self, left: list[int]) -> int:
        """What one more color adds to the cost of the work that is left."""
        terms = zip(self.facts.weights, self.facts.terms, strict=True)
        if self.facts.color_sum:
            return sum(weight * left[job] for weight, (job,) in terms)
        return sum(weight for weight, jobs in terms if any(left[job] for job in jobs))

    def steps_from(self, left: list[int]) -> Iterator[int]:
        """For each class that may get the next color, what it takes off the state's number."""
        unfinished = sum(1 << job for job, demand in enumerate(left) if demand)
        running = 0
        if not self.facts.problem.preemptive:
            running = sum(1 << j for j in bits(unfinished) if left[j] < self.facts.demands[j])
        if (unfinished, running) in self.known_steps:
            yield from self.known_steps[unfinished, running]
            return
        # One at a time, so that a missing branch is found before a long list is made.
        steps = []
        for chosen in self.classes.next_classes(unfinished, running):
            steps.append(sum(self.digits[job] for job in bits(chosen)))
            yield steps[-1]
        self.known_steps[unfinished, running] = steps
