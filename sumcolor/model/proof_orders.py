"""The proof rule `order-trees`: branching on the order of finishing, with LP duals as leaves.

An *event* is a set of jobs, and happens at their highest color. Events, queues and cuts are
numbered from 0 within their tree.
"""

from __future__ import annotations

from msgspec import Struct

from sumcolor.model.proof_rule import TIMED, Machine, Rule


class Record(Struct, array_like=True, forbid_unknown_fields=True):
    """A part of a tree, written as a list."""


class Queue(Record):
    """Events that wait for a machine. A job counts toward the first of them that holds it."""

    machine: Machine
    events: list[int]


class Cut(Record):
    """Pairs of a job and its price, and levels: pairs of a drop and some events."""

    prices: list[tuple[int, int]]
    levels: list[tuple[int, list[int]]]


class Order(Record, tag="order"):
    """The first event precedes the second, or else follows it."""

    first: int
    second: int


class Apart(Record, tag="apart"):
    """Single jobs, more than the machine takes at once: one ends before another starts.

    There is a child for each ordered pair, but for those known to finish the other way round.
    """

    machine: Machine
    events: list[int]


class Limit(Record, tag="limit"):
    """The event happens by this color, or else after it."""

    event: int
    color: int


class Leaf(Record, tag="leaf"):
    """Inequalities, each with a multiplier in units of 1 / `scale` at its end.

    They are (queue, event), (earlier event, later event) and (cut, last event of each level).
    """

    scale: int
    queues: list[tuple[int, int, int]]
    orders: list[tuple[int, int, int]]
    cuts: list[tuple[int, list[int], int]]


Node = Order | Apart | Limit | Leaf


class Tree(Record):
    """A bound on Σ weight × time over the events. The nodes are in preorder."""

    events: list[list[int]]
    weights: list[int]
    queues: list[Queue]
    cuts: list[Cut]
    nodes: list[Node]


class OrderTrees(Rule, tag="order-trees"):
    """The trees share out the weights of the terms, in units of 1 / `scale`."""

    handles = TIMED

    scale: int
    trees: list[Tree]
