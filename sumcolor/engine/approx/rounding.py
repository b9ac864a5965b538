"""Geometric rounding of the time-indexed LP (Darbouy and Friggstad, sections 2 and 3).

docs/methods/approximations.md derives the factors and lists the departures from the paper.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from sumcolor.engine.approx.group_coloring import Rule
from sumcolor.engine.approx.proof_steps import ProofSteps
from sumcolor.engine.bounds.clique_lp import Relaxation, clique_lp, relaxations
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.engine.structure.graph_classes import GraphClass
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import simplified
from sumcolor.model.problem import Problem

# Separating cliques needs the whole adjacency matrix.
MOST_JOBS_TO_SEPARATE = 5_000
_HALF = 0.5 - 1e-7


@dataclass(frozen=True, eq=False)
class Group:
    """A set U_j, colored by itself. `deadline` is the latest half time among its jobs."""

    jobs: Ints
    deadline: int
    colors: Ints


def estimate_seconds(problem: Problem) -> float:
    return 0.02 + 5e-6 * problem.job_count**2


def solve(task: Task, graph_class: GraphClass, rule: Rule, whole_bundles: bool = False) -> None:
    randomized = _is_randomized(task)
    relaxation = solve_lp(task, graph_class)
    times = half_times(relaxation)
    if whole_bundles:
        times = bundle_times(relaxation, times)

    @cache
    def group_of(earliest: int, deadline: int) -> Group:
        jobs = ints(np.flatnonzero((earliest <= times) & (times <= deadline)))
        task.budget.check((2_000 + 50 * len(jobs)) * PYTHON_STEP)
        return Group(jobs, deadline, rule.color(task, graph_class, jobs, deadline))

    offsets = [np.random.default_rng(task.seed).random()] if randomized else all_offsets(times)
    groupings = {offset: geometric_groups(times, offset, group_of) for offset in offsets}
    roundings = {offset: concatenate(groups, rule) for offset, groups in groupings.items()}
    best = min(offsets, key=lambda offset: task.problem.cost(roundings[offset]))
    closed = close_gaps(task.problem, roundings[best])
    task.incumbent.offer(closed, "LP rounding")
    task.report.details.update(
        graph_class=graph_class.name,
        group_coloring=rule.name,
        rounding="randomized" if randomized else "derandomized",
        offset=best,
        offsets_tried=len(offsets),
        color_blocks=len(relaxation.first_colors) - 1,
        every_clique_holds=relaxation.every_clique_holds,
        lp_bound=float(relaxation.value / task.parameters.cost_scale),
        rounded_cost=_shown(task, roundings[best]),
        own_cost=str(Fraction(task.problem.cost(roundings[best]), task.parameters.cost_scale)),
        cost_after_closing_gaps=_shown(task, closed),
    )
    steps, rounded_cost = ProofSteps(task), task.problem.cost(roundings[best])
    steps.costs("LP bound ≤ cost", relaxation.value, task.problem.cost(closed))
    steps.costs("cost ≤ rounded cost", task.problem.cost(closed), rounded_cost)
    if reason := _unmet_condition(relaxation, rule, groupings):
        task.report.details["no_guarantee"] = reason
        return
    check_groups(steps, groupings[best], roundings[best], rule)
    factor = proved_factor(rule, randomized)
    most = Fraction(factor) * relaxation.value
    steps.costs("rounded cost ≤ factor × LP bound", rounded_cost, most)
    if steps.all_hold:
        task.report.guarantee = factor


def solve_lp(task: Task, graph_class: GraphClass) -> Relaxation:
    """The LP with every clique, or with those that its size and half of the time allow."""
    problem, cliques, adjacent = task.problem, graph_class.cliques, None
    if cliques is None:
        assert graph_class.graph is not None
        cliques = covering_cliques(problem, task.budget)
        if problem.job_count <= MOST_JOBS_TO_SEPARATE:
            adjacent = graph_class.graph.toarray()
    # Past these colors the LP has no rows. Claim 9 needs none there: no clique is that large.
    colors = min(problem.job_count, 2 * int(greedy_coloring(problem).highs.max()))
    budget = task.budget.part(task.budget.work_left * (0.9 if adjacent is None else 0.5))
    latest = deque(relaxations(task, clique_lp(problem, cliques, colors), adjacent, budget), 1)
    if not latest:
        raise OutOfTimeError
    if graph_class.cliques is None and adjacent is None:
        return replace(latest[0], every_clique_holds=False)
    return latest[0]


def half_times(relaxation: Relaxation) -> Ints:
    """τ: for each job, the color by which the LP has done half of it."""
    first_colors = relaxation.first_colors
    last_colors = np.append(first_colors[1:] - 1, first_colors[-1])
    return ints(last_colors[(relaxation.done.cumsum(axis=1) >= _HALF).argmax(axis=1)])


def bundle_times(relaxation: Relaxation, times: Ints) -> Ints:
    """f̂: every job waits for its bundle's latest job, and for the colors its limit takes."""
    terms, delayed = relaxation.lp.problem.terms, times.copy()
    delayed[terms.members] = np.maximum(terms.maxima(times), relaxation.lp.floors)[terms.owners]
    return delayed


def all_offsets(times: Ints) -> list[float]:
    """One α from each stretch of [0, 1) on which the groups stay the same."""
    breaks = sorted({0.0, 1.0, *(math.log(time) % 1 for time in set(times.tolist()))})
    return [(low + high) / 2 for low, high in pairwise(breaks)]


def geometric_groups(
    times: Ints, offset: float, group_of: Callable[[int, int], Group]
) -> list[Group]:
    """Group j holds the jobs with e^(j − 1 + α) < τ ≤ e^(j + α)."""
    distinct = np.unique(times).tolist()
    runs = groupby(distinct, key=lambda time: math.ceil(math.log(time) - offset))
    return [group_of(span[0], span[-1]) for span in (list(same) for _, same in runs)]


def concatenate(groups: list[Group], rule: Rule) -> Coloring:
    """Each group in turn gets the next colors: its whole allowance, used or not."""
    colors = np.empty(sum(len(group.jobs) for group in groups), dtype=np.int64)
    taken = 0
    for group in groups:
        colors[group.jobs] = taken + group.colors
        taken += max(rule.allowance(group.deadline), int(group.colors.max()))
    return Coloring.from_starts(colors)


def close_gaps(problem: Problem, rounded: Coloring) -> Coloring:
    """First-fit in the order of the rounded colors, which moves no job to a later one."""
    return first_fit(problem, np.argsort(rounded.lows, kind="stable"))


def check_groups(steps: ProofSteps, groups: list[Group], rounded: Coloring, rule: Rule) -> None:
    for group in groups:
        name, allowance = (
            f"the group with deadline {group.deadline}",
            rule.allowance(group.deadline),
        )
        steps.colors(f"colors of {name} ≤ its allowance", int(group.colors.max()), allowance)
        steps.colors(
            f"last color of {name} ≤ the allowances up to that deadline",
            int(rounded.highs[group.jobs].max()),
            sum(rule.allowance(g.deadline) for g in groups if g.deadline <= group.deadline),
        )


def proved_factor(rule: Rule, randomized: bool) -> float:
    """2ρe on average over α, and so for the best α; e / (e − 1) times that for any α."""
    mean = float(2 * rule.rate) * math.e
    return mean * math.e / (math.e - 1) if randomized else mean


def _unmet_condition(
    relaxation: Relaxation, rule: Rule, groupings: dict[float, list[Group]]
) -> str | None:
    groups = (group for groups in groupings.values() for group in groups)
    if rule.proved and relaxation.every_clique_holds:
        return None
    if all(group.colors.max() <= rule.allowance(group.deadline) for group in groups):
        return None
    cause = (
        "the graph may not be perfect" if relaxation.every_clique_holds else "the LP lacks cliques"
    )
    return f"a group was not colored within its allowance: {cause}"


def _is_randomized(task: Task) -> bool:
    choice = task.parameters.options.get("rounding", "derandomized")
    if choice not in ("derandomized", "randomized"):
        raise InputError(f"must be derandomized or randomized, not {choice!r}", "option rounding")
    return bool(choice == "randomized")


def _shown(task: Task, coloring: Coloring) -> int | float:
    cost = simplified(Fraction(task.problem.cost(coloring), task.parameters.cost_scale))
    return cost if isinstance(cost, int) else float(cost)
