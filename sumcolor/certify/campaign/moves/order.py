"""Other orders of the same jobs. The optimum stays, but an algorithm's answer may not."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from sumcolor.model.instance import Instance

# For each job, the rank of its last color: in an optimum, and then in the algorithm's coloring.
Guides = Sequence[Sequence[int]]


def reordered(count: int, rng: Random, guides: Guides = ()) -> list[int]:
    """Mostly one job moved or two swapped; sometimes all shuffled, or sorted by a coloring."""
    order, kind = list(range(count)), rng.random()
    first, second = rng.randrange(count), rng.randrange(count)
    if kind < 0.7:
        order.insert(second, order.pop(first))
    elif kind < 0.85:
        order[first], order[second] = second, first
    elif kind < 0.9 or not guides:
        rng.shuffle(order)
    else:
        order.sort(key=rng.choice(guides).__getitem__, reverse=rng.random() < 0.3)
    return order


def with_newcomers_placed(old: int, count: int, rng: Random) -> list[int]:
    """The jobs from `old` on come first, stay last, or go anywhere."""
    order, kind = list(range(old)), rng.random()
    for job in range(old, count):
        order.insert(0 if kind < 0.25 else job if kind < 0.6 else rng.randint(0, job), job)
    return order


def in_order(instance: Instance, order: Sequence[int]) -> Instance:
    """The same instance with its jobs listed in this order, under their own ids."""
    document = instance.to_dict()
    document[instance.color] = [document[instance.color][job] for job in order]
    return Instance.from_dict(document)
