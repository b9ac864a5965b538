"""What a proof of a lower bound holds. docs/proofs.md says why each kind is sound.

Jobs, bundles and terms (`Problem.terms`) are numbered from 0, and colors from 1. Every number
is an integer. Shares and prices are non-negative, and counted in units of 1 / `scale`.

A *machine* is a set of jobs with a limit per color: a list of jobs that conflict pairwise,
or the number of a bundle that has a concurrency.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from sumcolor.model.errors import SumcolorError
from sumcolor.model.problem import Problem

PROOF_FORMAT = 1

Machine = list[int] | int


class ProofError(SumcolorError):
    """A proof was refused: it is malformed, for another instance, or does not hold."""


class SplitRow(Struct, array_like=True, forbid_unknown_fields=True):
    """The share of its weight that each of these terms puts on one machine.

    A job of the machine counts toward the first listed term that holds it.
    """

    machine: Machine
    terms: list[int]
    shares: list[int]


class WeightSplit(Struct, tag_field="kind", tag="weight-split", forbid_unknown_fields=True):
    """Each machine is solved alone by Smith's rule, with the shares as its weights.

    A term's shares total at most `scale`. What is left over pays for its longest job.
    """

    scale: int
    rows: list[SplitRow]

    @classmethod
    def of_partition(cls, cliques: Iterable[Iterable[int]]) -> WeightSplit:
        """The bound of disjoint cliques, where every job is its own term."""
        parts = ([int(job) for job in clique] for clique in cliques)
        return cls(1, [SplitRow(jobs, jobs, [1] * len(jobs)) for jobs in parts])


class PriceRow(Struct, array_like=True, forbid_unknown_fields=True):
    """What a job of this machine pays for using each of these colors."""

    machine: Machine
    colors: list[int]
    prices: list[int]


class ColorPrices(Struct, tag_field="kind", tag="color-prices", forbid_unknown_fields=True):
    """The dual of a time-indexed LP: each job takes its cheapest colors, ignoring the others.

    The bound is what the jobs pay, less each price times its machine's capacity. There is no
    horizon: a color that no row lists is free. An entry `(term, job, share)` of `shares`
    charges that part of the term's weight to that member; a term's shares total at most
    `scale`, and a term of one job needs none.
    """

    scale: int
    rows: list[PriceRow]
    shares: list[tuple[int, int, int]] = []


class JobPrices(Struct, tag_field="kind", tag="job-prices", forbid_unknown_fields=True):
    """The dual of the LP over independent sets, for color-sum, or unit demands without bundles.

    The bound is Σ demand × price, less, for each color c, the heaviest independent set under
    the weights price − c × weight. The checker finds those sets itself, within a work limit.
    With unit weights, one price k for all jobs gives the independence-number bound.
    """

    scale: int
    prices: list[int]


class Branch(Struct, tag_field="kind", tag="branch", forbid_unknown_fields=True):
    """Either the job's highest color is at most `color`, or it is above."""

    job: int
    color: int


class FinishTree(Struct, tag_field="kind", tag="finish-tree", forbid_unknown_fields=True):
    """A binary tree in preorder, the "at most" side first, with color prices at each leaf."""

    nodes: list[Branch | ColorPrices]


class StateTree(Struct, tag_field="kind", tag="state-tree", forbid_unknown_fields=True):
    """Branching on which jobs get the next color, with equal subtrees shared.

    A state is the jobs' remaining demands, as the digits of one number: job 0 is the lowest
    digit, and a job's base is its demand + 1. Every state that follows one of `branches` is
    among the `branches` or the `leaves`. A leaf `(state, i)` is bounded by `splits[i]`.
    """

    splits: list[WeightSplit]
    branches: list[int]
    leaves: list[tuple[int, int]]


Certificate = WeightSplit | ColorPrices | JobPrices | FinishTree | StateTree


class Proof(Struct, forbid_unknown_fields=True):
    """The claim that no coloring of the fingerprinted instance costs less than `bound`."""

    format: int
    instance: str
    bound: int
    certificate: Certificate

    @classmethod
    def of(cls, problem: Problem, bound: int, certificate: Certificate) -> Proof:
        return cls(PROOF_FORMAT, fingerprint(problem), bound, certificate)

    def __repr__(self) -> str:
        return f"<Proof of the bound {self.bound} by {type(self.certificate).__name__}>"


def fingerprint(problem: Problem) -> str:
    """A hash of the problem, to tell a mix-up from a flaw. Soundness does not rest on it."""
    edges = np.sort(problem.edges, axis=1)
    if problem.color == "vertices":
        edges = np.sort(edges[:, 0] * problem.vertex_count + edges[:, 1])
    digest = hashlib.sha256(f"{problem.color} {problem.objective} {problem.preemptive:d}".encode())
    families = problem.cliques, problem.bundles
    for array in (
        edges,
        problem.demands,
        problem.term_weights,
        problem.concurrency,
        *(part for family in families for part in (family.offsets, family.members)),
    ):
        digest.update(array.size.to_bytes(8, "little") + array.astype("<i8").tobytes())
    return digest.hexdigest()
