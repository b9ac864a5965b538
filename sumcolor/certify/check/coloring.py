"""The solution checker. It reads only the instance's own data, and shares no code with a method."""

from __future__ import annotations

from bisect import bisect_left
from operator import mul

import numpy as np

from sumcolor.model.arrays import Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS, unhandled
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number

# To pass over a rule that it was never taught would be to accept a wrong solution.
CHECKED = CLASSIC | WINDOWS | LONG_WEIGHTS


def broken_rule(instance: Instance, coloring: Coloring) -> str | None:
    """The first rule that the coloring breaks, with the jobs and the color; None if proper."""
    for feature in unhandled(instance.problem, CHECKED):
        raise NotApplicableError(f"the checker does not handle {feature.phrase}")
    if len(coloring) != len(instance.jobs):
        return f"{len(coloring)} jobs are colored, but the instance has {len(instance.jobs)}"
    return (
        _bad_color_set(instance, coloring)
        or _outside_window(instance, coloring)
        or _conflict(instance, coloring)
        or _exceeded_concurrency(instance, coloring)
    )


def checked_cost(instance: Instance, coloring: Coloring) -> Number:
    """The cost of a proper coloring, from the definition, in unbounded integers."""
    problem = instance.problem
    weights, finish = problem.weights.tolist(), coloring.highs[coloring.offsets[1:] - 1].tolist()
    if problem.objective == "makespan":
        total = max(finish, default=0)
    elif problem.objective == "color-sum":
        lows, highs = coloring.lows.tolist(), coloring.highs.tolist()
        pieces = zip(coloring.owners.tolist(), lows, highs, strict=True)
        total = sum(
            weights[job] * (low + high) * (high - low + 1) // 2 for job, low, high in pieces
        )
    elif problem.has_bundles:
        bundles = zip(problem.bundle_weights.tolist(), problem.bundles, strict=True)
        total = sum(weight * max(finish[job] for job in jobs) for weight, jobs in bundles)
    else:
        total = sum(map(mul, weights, finish))
    return instance.unscaled(total)


def _bad_color_set(instance: Instance, coloring: Coloring) -> str | None:
    lows, highs, owners = coloring.lows, coloring.highs, coloring.owners

    def name(piece: int) -> str:
        return f"job {instance.jobs[owners[piece]]!r}"

    for piece in np.flatnonzero(lows < 1)[:1]:
        return f"{name(piece)} has color {lows[piece]}, but colors start at 1"
    for piece in np.flatnonzero(highs < lows)[:1]:
        return f"{name(piece)} has the backward interval [{lows[piece]}, {highs[piece]}]"
    same_job = owners[1:] == owners[:-1]
    for piece in np.flatnonzero(same_job & (lows[1:] <= highs[:-1]))[:1]:
        return f"{name(piece)} lists color {lows[piece + 1]} twice"
    counts = np.zeros(len(coloring), dtype=np.int64)
    np.add.at(counts, owners, highs - lows + 1)
    demands = instance.problem.demands
    for job in np.flatnonzero(counts != demands)[:1]:
        return (
            f"job {instance.jobs[job]!r} has {counts[job]} color{'s' * int(counts[job] != 1)}, "
            f"but its demand is {demands[job]}"
        )
    if not instance.preemptive:
        for piece in np.flatnonzero(same_job & (lows[1:] - 1 > highs[:-1]))[:1]:
            return f"{name(piece)} skips color {highs[piece] + 1}, but preemption is not allowed"
    return None


def _outside_window(instance: Instance, coloring: Coloring) -> str | None:
    if not (constraints := instance.problem.constraints):
        return None
    none = Ragged.of()

    def has(job: int, color: int) -> str:
        return f"job {instance.jobs[job]!r} has color {color}"

    releases, deadlines = constraints.get("release", none), constraints.get("deadline", none)
    first, last = coloring.start_times[releases.owners], coloring.finish_times[deadlines.owners]
    for at in np.flatnonzero(first <= releases.members)[:1]:
        return f"{has(releases.owners[at], first[at])}, but its release is {releases.members[at]}"
    for at in np.flatnonzero(last > deadlines.members)[:1]:
        return f"{has(deadlines.owners[at], last[at])}, but its deadline is {deadlines.members[at]}"
    for job, row in enumerate(constraints.get("allowed", none)):
        # The row's intervals do not touch, so a run of colors must lie within one of them.
        lows, highs = row[::2], row[1::2]
        for low, high in coloring[job] if row else ():
            at = bisect_left(highs, low)
            if at == len(highs) or low < lows[at]:
                return f"{has(job, low)}, which is not among its allowed colors"
            if high > highs[at]:
                return f"{has(job, highs[at] + 1)}, which is not among its allowed colors"
    return None


def _conflict(instance: Instance, coloring: Coloring) -> str | None:
    problem = instance.problem
    on_edges = problem.color == "edges"
    if not on_edges and not len(problem.cliques):
        # The quick test: at each edge, one job ends before the other starts.
        starts, ends = coloring.start_times[problem.edges], coloring.finish_times[problem.edges]
        if (ends < starts[:, ::-1]).any(axis=1).all():
            return None
    rows = Ragged.of_rows(problem.edges)
    sets = rows.transposed(problem.vertex_count) if on_edges else rows + problem.cliques
    overload = _overload(coloring, sets, np.ones(len(sets), dtype=np.int64))
    if overload is None:
        return None
    index, color, jobs = overload
    if on_edges:
        rule = f"both are at vertex {instance.vertex_ids[index]!r}"
    else:
        rule = "they are adjacent" if index < len(rows) else "they are in one clique"
    first, second = (instance.jobs[job] for job in jobs[:2])
    return f"jobs {first!r} and {second!r} share color {color}, but {rule}"


def _exceeded_concurrency(instance: Instance, coloring: Coloring) -> str | None:
    problem = instance.problem
    if not len(limited := np.flatnonzero(problem.concurrency)):
        return None
    overload = _overload(coloring, problem.bundles.select(limited), problem.concurrency[limited])
    if overload is None:
        return None
    index, color, jobs = overload
    names = ", ".join(repr(instance.jobs[job]) for job in jobs[:10]) + ", …" * (len(jobs) > 10)
    return (
        f"{len(jobs)} jobs ({names}) share color {color}, but the concurrency of bundle "
        f"{instance.bundle_ids[limited[index]]!r} is {problem.concurrency[limited[index]]}"
    )


def _overload(
    coloring: Coloring, sets: Ragged, limits: np.ndarray
) -> tuple[int, int, list[int]] | None:
    """A set with more members on one color than its limit: the set, the color, the members.

    Sort the lows and the highs of a set's intervals separately. More than `limit` intervals
    meet exactly when some (i + limit)-th low is at most the i-th high.
    """
    pieces = coloring.select(sets.members)
    owners = sets.owners[pieces.owners]
    lows, highs = _sorted_by_owner(pieces.lows, owners), _sorted_by_owner(pieces.highs, owners)
    earlier = np.arange(len(owners)) - limits[owners]
    same_set = earlier >= pieces.offsets[sets.offsets[owners]]
    for position in np.flatnonzero(same_set & (lows <= highs[np.maximum(earlier, 0)]))[:1]:
        index, color = int(owners[position]), int(lows[position])
        there = (owners == index) & (pieces.lows <= color) & (color <= pieces.highs)
        return index, color, sets.members[pieces.owners[there]].tolist()
    return None


def _sorted_by_owner(colors: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """Each owner's colors in ascending order. The owners ascend already."""
    width = int(colors.max(initial=0)) + 1
    if width * (int(owners.max(initial=0)) + 1) < 2**63:  # one key sorts faster than two
        return np.asarray(np.sort(owners * width + colors) - owners * width)
    return np.asarray(colors[np.lexsort((colors, owners))])
