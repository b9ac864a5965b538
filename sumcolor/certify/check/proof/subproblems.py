"""Smaller problems. The optimum is at least `factor` × the sum of theirs, plus `rest`.

Under the makespan, the greatest stands in for the sum.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from sumcolor.certify.check.proof.facts import Facts, distinct, natural, paired, positive
from sumcolor.model.arrays import exact_dot, exact_ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Certificate, Factor, Parts, Twins
from sumcolor.model.proof_rule import ProofError


class Reduced(NamedTuple):
    problems: Iterable[tuple[Problem, Certificate]]
    factor: int = 1
    rest: int = 0


def parts(facts: Facts, given: Parts) -> Reduced:
    distinct([job for part in given.parts for job in part.jobs], "job", len(facts.demands))
    part_of = {job: index for index, part in enumerate(given.parts) for job in part.jobs}
    facts.spend(len(given.parts) * (500 + len(facts.demands) // 10))
    rest = 0
    for term, (jobs, weight) in enumerate(zip(facts.terms, facts.weights, strict=True)):
        if not (met := {part_of[job] for job in jobs if job in part_of}):
            rest += weight * facts.least(term)
        elif weight and len(met) > 1 and "makespan" not in facts.features:
            raise ProofError(f"term number {term} is paid for in {len(met)} parts")
    problems = ((facts.problem.restricted_to(part.jobs), part.certificate) for part in given.parts)
    return Reduced(problems, rest=rest)


def divided(facts: Facts, given: Factor) -> Reduced:
    problem, factor = facts.problem, positive(given.factor, "the factor")
    if not facts.demands or any(demand % factor for demand in facts.demands):
        raise ProofError(f"{factor} is not a factor of every demand")
    if problem.preemptive and not (
        facts.features >= {"edges", "finish"}
        and "concurrency" not in facts.features
        and not problem.term_weights[problem.terms.sizes > 1].any()
        and _is_forest(problem.edges.tolist())
    ):
        raise ProofError("with preemption, only the finish times of a forest's edges divide")
    smaller = replace(problem, demands=problem.demands // factor)
    if not facts.color_sum:
        return Reduced([(smaller, given.certificate)], factor)
    discount = exact_dot(smaller.weights, smaller.demands) * factor * (factor - 1) // 2
    return Reduced([(smaller, given.certificate)], factor**2, -discount)


def merged(facts: Facts, given: Twins) -> Reduced:
    problem, count = facts.problem, len(facts.demands)
    stand_in = [natural(job, "a job's number", count) for job in given.stand_ins]
    twins = list(paired(range(count), stand_in, "jobs and stand-ins"))
    copies, weights = Counter(stand_in), problem.weights.tolist()
    around = (sorted(stand_in[other] for other in row) for row in facts.conflicts.neighbors)
    bundles, windows = problem.bundles.transposed(count), problem.constraint_labels.tolist()
    traits = list(zip(stand_in, facts.demands, weights, windows, bundles, around, strict=True))
    for job, twin in twins:
        if traits[job] != traits[twin]:
            raise ProofError(f"jobs number {job} and {twin} are not twins")
    crowded = problem.cliques + problem.bundles.select(problem.limited_bundles)
    if any(copies[stand_in[job]] > 1 for job in crowded.members.tolist()):
        raise ProofError("a twin is in a clique or under a concurrency")
    if not _is_forest(edge for edge in problem.edges.tolist() if all(copies[j] > 1 for j in edge)):
        raise ProofError("the jobs that stand for others form a cycle")
    kept = sorted(copies)
    heavier = exact_ints([weights[job] * copies[job] for job in kept])
    return Reduced([(replace(problem.restricted_to(kept), weights=heavier), given.certificate)])


def _is_forest(edges: Iterable[list[int]]) -> bool:
    trees: dict[int, list[int]] = {}
    for ends in edges:
        small, large = sorted((trees.setdefault(end, [end]) for end in ends), key=len)
        if small is large:
            return False
        large += small
        trees.update(dict.fromkeys(small, large))
    return True
