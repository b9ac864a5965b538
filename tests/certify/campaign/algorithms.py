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
