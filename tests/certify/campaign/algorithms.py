"""Algorithms as a user would write them."""

from itertools import count, islice


def first_fit(instance):
    colors = {}
    for job in instance.jobs:
        taken = {color for other in instance.neighbors(job) for color in colors.get(other, ())}
        colors[job] = list(islice((c for c in count(1) if c not in taken), instance.demand(job)))
    return colors


def fails_on_a_claw(instance):
    if any(len(instance.neighbors(job)) >= 3 for job in instance.jobs):
        raise KeyError("too many neighbours")
    return first_fit(instance)


def knows_two_colors(instance):
    return {job: [min(color, 2)] for job, [color] in first_fit(instance).items()}


def two_sides(instance):
    """For a tree: the larger side gets color 1."""
    side, reached = {instance.jobs[0]: 0}, [instance.jobs[0]]
    for job in reached:
        for other in instance.neighbors(job):
            if other not in side:
                side[other] = 1 - side[job]
                reached.append(other)
    larger = int(2 * sum(side.values()) > len(side))
    return {job: [1 if own == larger else 2] for job, own in side.items()}
