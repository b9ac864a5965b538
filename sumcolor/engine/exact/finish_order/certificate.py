"""A search tree as the proof checker reads it."""

from __future__ import annotations

from collections.abc import Sequence

from sumcolor.engine.exact.finish_order.refining import PreemptiveRefiner
from sumcolor.engine.exact.finish_order.relaxation import Dual
from sumcolor.engine.exact.finish_order.rows import NO_BUNDLE, Row
from sumcolor.engine.exact.finish_order.tree import OrderTree
from sumcolor.model import proof_orders as proof


def written(tree: OrderTree, names: Sequence[int]) -> proof.Tree:
    """`names` are the numbers of the tree's jobs in the problem that the proof is for."""
    shop = tree.shop
    events = [[names[job] for job in jobs] for jobs in shop.terms]
    queues = [
        proof.Queue([names[j] for j in m.jobs] if m.bundle is None else m.bundle, list(queue.terms))
        for queue in shop.queues
        for m in [queue.machine]
    ]
    cuts = [
        proof.Cut(
            [(names[job], price) for job, price in cut.prices],
            [(drop, list(terms)) for drop, terms in cut.levels],
        )
        for cut in (tree.refiner.pool.cuts if isinstance(tree.refiner, PreemptiveRefiner) else ())
    ]
    nodes: list[proof.Node] = []
    stack = [tree.root]
    while stack:
        node = stack.pop()
        stack += reversed(node.children)
        if node.dual is not None:
            nodes.append(_leaf(node.dual))
        elif (row := node.children[0].path[-1]).rule != "cut":
            nodes.append(_branch(row, events))
    return proof.Tree(events, shop.weights, queues, cuts, nodes)


def _branch(row: Row, events: list[list[int]]) -> proof.Node:
    if row.rule == "apart":
        _, _, bundle, *terms = row.arguments
        return proof.Apart([events[t][0] for t in terms] if bundle == NO_BUNDLE else bundle, terms)
    first, second = row.arguments
    return proof.Order(first, second) if row.rule == "order" else proof.Limit(first, second)


def _leaf(dual: Dual) -> proof.Leaf:
    """The checker finds the best multipliers of the limits by itself."""
    leaf = proof.Leaf(dual.scale, [], [], [])
    for row, multiplier in dual.multipliers:
        first, *rest = row.arguments
        if row.rule == "queue":
            leaf.queues.append((first, rest[0], multiplier))
        elif row.rule == "cut":
            leaf.cuts.append((first, rest, multiplier))
        elif row.rule != "limit":
            leaf.orders.append((first, rest[0], multiplier))
    return leaf
