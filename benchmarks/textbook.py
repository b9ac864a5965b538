"""Textbook algorithms with known bad cases, for `hunt.py` to refute. All demands are 1."""

from functools import cache
from itertools import count


def first_fit(instance):
    colors = {}
    for job in instance.jobs:
        taken = {colors.get(other) for other in instance.neighbors(job)}
        colors[job] = next(color for color in count(1) if color not in taken)
    return _as_sets(colors)


def largest_sets(instance):
    """Each color takes a largest independent set of what is left."""
    left, colors, color = list(instance.jobs), {}, 0
    while left:
        color += 1
        colors |= dict.fromkeys(_largest_set(instance, left), color)
        left = [job for job in left if job not in colors]
    return _as_sets(colors)


def nine_eighths(instance):
    """For a bipartite graph: two colors, or a largest independent set and then two more."""
    first = dict.fromkeys(_largest_set(instance, instance.jobs), 1)
    rest = _two_colors(instance, [job for job in instance.jobs if job not in first], 2)
    candidates = _two_colors(instance, instance.jobs, 1), first | rest
    return _as_sets(min(candidates, key=lambda colors: sum(colors.values())))


def three_colors(instance):
    """The best coloring of a tree with the colors 1, 2 and 3."""
    order, parent = [instance.jobs[0]], {instance.jobs[0]: None}
    for job in order:
        children = [other for other in instance.neighbors(job) if other not in parent]
        parent |= dict.fromkeys(children, job)
        order += children
    cost = {job: {1: 1, 2: 2, 3: 3} for job in order}
    for job in reversed(order[1:]):
        for color in cost[job]:
            cost[parent[job]][color] += min(c for own, c in cost[job].items() if own != color)
    colors = {}
    for job in order:
        free = (color for color in cost[job] if color != colors.get(parent[job]))
        colors[job] = min(free, key=cost[job].get)
    return _as_sets(colors)


def _largest_set(instance, jobs):
    """Ties go to the earlier jobs."""
    bit = {job: 1 << place for place, job in enumerate(jobs)}
    near = {bit[job]: sum(bit.get(other, 0) for other in instance.neighbors(job)) for job in jobs}

    @cache
    def best(left):
        if not left:
            return 0
        first = left & -left
        with_it = first | best(left & ~first & ~near[first])
        return (
            max(with_it, best(left ^ first), key=int.bit_count) if left & near[first] else with_it
        )

    return [job for job in jobs if bit[job] & best((1 << len(jobs)) - 1)]


def _two_colors(instance, jobs, low):
    """In each component, the larger side gets the lower color."""
    colors = {}
    for root in (job for job in jobs if job not in colors):
        side, reached = {root: 0}, [root]
        for job in reached:
            new = [
                other for other in instance.neighbors(job) if other in jobs and other not in side
            ]
            side |= dict.fromkeys(new, 1 - side[job])
            reached += new
        flip = 2 * sum(side.values()) > len(side)
        colors |= {job: low + (own ^ flip) for job, own in side.items()}
    return colors


def _as_sets(colors):
    return {job: [color] for job, color in colors.items()}
