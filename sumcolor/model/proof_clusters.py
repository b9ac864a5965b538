"""The certificate of small sets of terms that are each solved exactly, and priced to agree."""

from __future__ import annotations

from msgspec import Struct

from sumcolor.model.proof_rule import TIMED, Machine, Rule


class Cluster(Struct, array_like=True, forbid_unknown_fields=True):
    """Terms on one machine. `prices[i][c][s]` is for `terms[i]` in state s after c + 1 steps.

    In a `star`, the terms are jobs of a clique, and a state is the work done. Otherwise a state
    is 1 once the term has finished, and a job counts toward the first listed term that holds it.
    """

    machine: Machine
    star: bool
    terms: list[int]
    prices: list[list[list[int]]]


class Clusters(Rule, tag="clusters"):
    """Each cluster pays its prices, and each term gets them back.

    Time counts from the first release, in steps of one color or, for bundles, of `tick` colors.
    Where the terms are jobs, they also pay tolls for the colors that they use: those of their
    `machines`, and `classes[c][job]`, for which the dearest color class is given back.
    """

    handles = TIMED - {"makespan"}
    scale: int
    clusters: list[Cluster]
    machines: list[tuple[Machine, list[int]]]
    classes: list[list[int]]
    tick: int = 1
