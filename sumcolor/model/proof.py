"""What a proof of a lower bound holds. `proof_rule.py` has the conventions."""

from __future__ import annotations

import math
from collections.abc import Iterable

from msgspec import Struct, field

from sumcolor.model.features import LONG_WEIGHTS
from sumcolor.model.problem import Problem
from sumcolor.model.proof_clusters import Clusters
from sumcolor.model.proof_orders import OrderTrees
from sumcolor.model.proof_rule import TIMED, TIMELESS, Rule
from sumcolor.model.proof_rule import Machine as Machine
from sumcolor.model.proof_rule import ProofError as ProofError

PROOF_FORMAT = 2
# Format 2 only adds to format 1.
READABLE_FORMATS = (1, 2)


class SplitRow(Struct, array_like=True, forbid_unknown_fields=True):
    """The share of its weight that each of these terms puts on one machine.

    A job of the machine counts toward the first listed term that holds it.
    """

    machine: Machine
    terms: list[int]
    shares: list[int]


class WeightSplit(Rule, tag="weight-split"):
    """Each machine is solved alone by Smith's rule, with the shares as its weights.

    A term's shares total at most `scale`. What is left over pays as if its jobs were alone.
    """

    handles = TIMED
    scale: int
    rows: list[SplitRow]

    @classmethod
    def of_partition(cls, cliques: Iterable[Iterable[int]]) -> WeightSplit:
        """The bound of disjoint cliques, where every job is its own term."""
        parts = ([int(job) for job in clique] for clique in cliques)
        return cls(1, [SplitRow(jobs, jobs, [1] * len(jobs)) for jobs in parts])


class Loads(Struct, forbid_unknown_fields=True):
    """A machine of any jobs. Its capacity is the greatest load of a possible color class."""

    jobs: list[int]
    loads: list[int]


class PriceRow(Struct, array_like=True, forbid_unknown_fields=True, omit_defaults=True):
    """What a job of this machine pays for each of these colors, for each unit of its load.

    With `lengths`, each entry prices that many colors, from the one listed.
    """

    machine: Machine | Loads
    colors: list[int]
    prices: list[int]
    lengths: list[int] = field(default_factory=list)


class ColorPrices(Rule, tag="color-prices"):
    """The dual of a time-indexed LP: each job takes its cheapest colors, ignoring the others.

    The bound is what the jobs pay, less each price times its machine's capacity. A color that
    no row lists is free. With a `scale` of 0, a bound above 0 shows that there is no coloring.

    `(term, job, share)` in `shares` charges that part of the term's weight to that member. The
    rest goes to its lowest job, or with `(term, jobs)` in `waits` to the last of those members.
    No job is in two `waits`.
    """

    handles = TIMED
    scale: int
    rows: list[PriceRow]
    shares: list[tuple[int, int, int]] = field(default_factory=list)
    waits: list[tuple[int, list[int]]] = field(default_factory=list)


class JobPrices(Rule, tag="job-prices"):
    """The dual of the LP over independent sets, for color-sum, or unit demands without bundles.

    The bound is Σ demand × price, less, for each color c, the heaviest independent set under
    the weights price − c × weight. The checker finds those sets itself.
    """

    handles = TIMELESS
    scale: int
    prices: list[int]


class Table(Rule, tag="table"):
    """A dynamic program that the checker runs: exact in each job's colors up to its horizon.

    `order` is a program for a stack. A job's number pushes its table, and None joins the top
    two. Jobs that are left out conflict with nothing. A term of several jobs is followed if it
    is in `terms`, and otherwise pays the least that it can.
    """

    handles = TIMED - {"concurrency"}
    horizons: list[int]
    order: list[int | None]
    terms: list[int] = field(default_factory=list)


class StateTree(Rule, tag="state-tree"):
    """Branching on which jobs get the next color, with equal subtrees shared.

    A state is the jobs' remaining demands, as the digits of one number: job 0 is the lowest
    digit, and a job's base is its demand + 1. Every state that follows one of `branches` is
    among the `branches` or the `leaves`. A leaf `(state, i)` is bounded by `splits[i]`.
    """

    handles = TIMELESS
    splits: list[WeightSplit]
    branches: list[int]
    leaves: list[tuple[int, int]]


class ClassSearch(Rule, tag="class-search"):
    """For a graph with equal weights: the checker tries every way to cost less than `cutoff`."""

    handles = LONG_WEIGHTS | {"vertices", "edges", "finish", "color-sum", "weights"}
    cutoff: int


class Branch(Struct, tag_field="kind", tag="branch", forbid_unknown_fields=True):
    """Either the job's highest color is at most `color`, or it is above."""

    job: int
    color: int


class TermBranch(Struct, tag_field="kind", tag="term-branch", forbid_unknown_fields=True):
    """Either the term's highest color is at most `color`, or it is above."""

    term: int
    color: int


class UseBranch(Struct, tag_field="kind", tag="use-branch", forbid_unknown_fields=True):
    """Either the job does not have this color, or it does."""

    job: int
    color: int


class FinishTree(Rule, tag="finish-tree"):
    """A binary tree in preorder, the "either" side first, with a certificate at each leaf."""

    handles = TIMED
    nodes: list[Node]


class Part(Struct, array_like=True, forbid_unknown_fields=True):
    """A certificate for `problem.restricted_to(jobs)`."""

    jobs: list[int]
    certificate: Certificate


class Parts(Rule, tag="parts"):
    """The sum over sets of jobs that share no paid term. Other terms pay the least they can.

    Under the makespan it is the greatest.
    """

    handles = TIMED
    parts: list[Part]


class Factor(Rule, tag="factor"):
    """A certificate for the problem with every demand divided by `factor`."""

    handles = TIMELESS
    factor: int
    certificate: Certificate


class Twins(Rule, tag="twins"):
    """A certificate for the jobs that stand for themselves, each with its twins' weight added."""

    handles = TIMED - {"edges"}
    stand_ins: list[int]
    certificate: Certificate


Certificate = (
    WeightSplit
    | ColorPrices
    | JobPrices
    | Table
    | StateTree
    | ClassSearch
    | OrderTrees
    | Clusters
    | FinishTree
    | Parts
    | Factor
    | Twins
)
Node = Branch | TermBranch | UseBranch | Certificate


class Proof(Struct, forbid_unknown_fields=True):
    """No coloring of the fingerprinted instance costs less than `bound`; with None, none exists.

    The fingerprint tells a mix-up from a flaw. Soundness does not rest on it.
    """

    format: int
    instance: str
    bound: int | None
    certificate: Certificate

    @classmethod
    def of(cls, problem: Problem, bound: float, certificate: Certificate) -> Proof:
        claim = None if bound == math.inf else int(bound)
        return cls(PROOF_FORMAT, problem.fingerprint, claim, certificate)

    def __repr__(self) -> str:
        claim = "infeasibility" if self.bound is None else f"the bound {self.bound}"
        return f"<Proof of {claim} by {type(self.certificate).__name__}>"


def fingerprint(problem: Problem) -> str:
    return problem.fingerprint
