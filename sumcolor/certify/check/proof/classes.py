"""Rules that rest on a search of the color classes."""

from __future__ import annotations

import math

from sumcolor.certify.check.proof.facts import Facts, ceiling, natural, positive
from sumcolor.model.color_classes import bits, renumbered
from sumcolor.model.proof import ClassSearch, JobPrices
from sumcolor.model.proof_rule import ProofError


def job_price_bound(facts: Facts, certificate: JobPrices) -> int:
    """The prices of all demands, less the most that a class gains at each color."""
    problem, scale = facts.problem, positive(certificate.scale, "the scale")
    plain = problem.objective == "finish" and problem.unit_demands and not problem.has_bundles
    if not (plain or facts.color_sum):
        raise ProofError("job prices are for color-sum, or for unit demands without bundles")
    gains = [natural(price, "a price") for price in certificate.prices]
    if len(gains) != len(facts.demands):
        raise ProofError(f"{len(gains)} prices are given for {len(facts.demands)} jobs")
    if any(gain and not weight for gain, weight in zip(gains, facts.weights, strict=True)):
        raise ProofError("a job of weight 0 has a price")
    total = sum(gain * demand for gain, demand in zip(gains, facts.demands, strict=True))
    while True:
        facts.spend(10 + len(gains))
        gains = [max(0, gain - scale * w) for gain, w in zip(gains, facts.weights, strict=True)]
        if not (unit := math.gcd(*gains)):
            return ceiling(total, scale)
        total -= unit * facts.classes.heaviest({j: gain // unit for j, gain in enumerate(gains)})


def search_bound(facts: Facts, certificate: ClassSearch) -> int:
    """Try each sequence of maximal classes that never grow, while it may stay below the cutoff."""
    if len(set(facts.weights)) != 1 or not (weight := facts.weights[0]):
        raise ProofError("a class search is for equal, positive weights")
    best, rivals = ceiling(natural(certificate.cutoff, "a cutoff"), weight), facts.classes.rivals
    facts.spend((count := len(rivals)) ** 2)
    # Any numbering is sound. With the loners first, greedy cliques cover more.
    jobs = sorted(range(count), key=lambda job: rivals[job].bit_count())
    conflicts = [renumbered(rivals[job], jobs) for job in jobs]
    # The uncolored jobs, those that may join the class, and those tried in it before; its size
    # and that of the class before; and the cost if all uncolored jobs could join it.
    stack = [((1 << count) - 1, (1 << count) - 1, 0, 0, count, count)]
    while stack:
        left, fitting, tried, size, previous, paid = stack.pop()
        if not left:
            best = min(best, paid)
        if not fitting and not tried:
            fitting, previous, size, paid = left, size, 0, paid + left.bit_count()
        facts.spend(8 + 2 * fitting.bit_count())
        most, uncovered = size, fitting
        while (clique := uncovered) and most < previous:  # a class has one job of each clique
            most += 1
            while clique:
                uncovered ^= (lowest := clique & -clique)
                clique &= conflicts[lowest.bit_length() - 1] ^ lowest
        if most > size and paid + sum(range(left.bit_count() + size - most, 0, -most)) < best:
            options = (fitting & conflicts[job] for job in bits(fitting | tried))
            for job in bits(min(options, key=int.bit_count)):
                free = ~conflicts[job]
                stack.append(
                    (left ^ 1 << job, fitting & free, tried & free, size + 1, previous, paid)
                )
                fitting, tried = fitting ^ 1 << job, tried | 1 << job
    return best * weight
