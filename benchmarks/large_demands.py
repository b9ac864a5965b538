"""Preemptive jobs with large demands: `auto` beside the plain CP-SAT model, and the schemes.

`reach` is the most jobs, on a ladder of sizes, that four seeds of five prove optimal in time.
`schemes` asks each scheme for a small ε, beside the gap that the weight-split bound leaves greedy.

python benchmarks/large_demands.py [reach | schemes] [ROW ...] [--seconds S] [--seeds N]
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterable
from typing import Any

from harness import print_header, print_row
from plain_model import solve_plainly

import sumcolor
from sumcolor.encodings.horizons import horizons
from sumcolor.families import generate
from sumcolor.model.instance import Instance

WORKERS = 2
# The plain model takes longer than the limit to build beyond this.
MOST_PLAIN_VARIABLES = 300_000
LONG = {"max_demand": 1000}

# A row's family, settings for a size, the ladder for the plain model, and that for `auto`.
Ladder = tuple[int, ...]
REACH: dict[str, tuple[str, Callable[[int], dict[str, Any]], Ladder, Ladder]] = {
    "trees": ("tree-edges", lambda _: LONG, (4, 6, 9), (30, 40)),
    "trees-spread": (
        "tree-edges",
        lambda _: {"max_demand": 10**6, "spread": True},
        (4, 6),
        (30, 60),
    ),
    "trees-short": ("tree-edges", lambda _: {"max_demand": 10}, (8, 16, 24, 32), (64, 96)),
    "grids": ("grid-edges", lambda _: LONG, (4, 7), (12, 17)),
    "graphs": ("graphs", lambda _: LONG | {"density": 0.3}, (4, 6, 9), (12, 16)),
    # Five input ports, five output ports, and a coflow for every three flows.
    "coflows": (
        "coflows",
        lambda size: LONG | {"degree": size / 5, "bundles": max(2, size // 3)},
        (4, 6, 9),
        (24, 48),
    ),
}

# A row's scheme, ε, family, size and settings.
SCHEMES: dict[str, tuple[str, float, str, int, dict[str, Any]]] = {
    "path-10": ("ptas-tree", 0.001, "tree-edges", 10, {"max_degree": 2}),
    "tree-50": ("ptas-tree", 0.01, "tree-edges", 50, {}),
    "hubs-50": ("ptas-tree", 0.01, "tree-edges", 50, {"hubs": 3}),
    "tree-1000": ("ptas-tree", 0.01, "tree-edges", 1000, {}),
    "hubs-1000": ("ptas-tree", 0.01, "tree-edges", 1000, {"hubs": 3}),
    "grid-6x6": ("ptas-planar", 0.03, "grid-edges", 60, {}),
}


def by_auto(instance: Instance, seconds: float) -> bool:
    return sumcolor.solve(instance, time_limit=seconds, workers=WORKERS).status == "optimal"


def by_plain_model(instance: Instance, seconds: float) -> bool:
    problem = instance.problem
    if problem.job_count * int(horizons(problem).max()) > MOST_PLAIN_VARIABLES:
        return False
    cost, bound = solve_plainly(problem, seconds, WORKERS)
    return cost == bound


def reach(
    row: str, proves: Callable[[Instance, float], bool], ladder: Ladder, seconds: float, seeds: int
) -> list[str]:
    """The reach, and the slowest proof at that size. One seed in five may fail."""
    family, settings, *_ = REACH[row]
    cells = [f"under {ladder[0]}", ""]
    for size in ladder:
        times, failures = [], 0
        for seed in range(seeds):
            instance, began = generate(family, size, seed, **settings(size)), time.perf_counter()
            if proves(instance, seconds):
                times.append(time.perf_counter() - began)
            elif (failures := failures + 1) > seeds // 5:
                return cells
        cells = [f"{size} or more" if size == ladder[-1] else str(size), f"{max(times):.1f}"]
    return cells


def print_reach(rows: Iterable[str], seconds: float, seeds: int) -> None:
    print_header("Family", "Jobs, plain CP-SAT", "Slowest, s", "Jobs, `auto`", "Slowest, s")
    for row in rows:
        _, _, plain, ours = REACH[row]
        plainly = reach(row, by_plain_model, plain, seconds, seeds)
        print_row([row, *plainly, *reach(row, by_auto, ours, seconds, seeds)])


def print_schemes(rows: Iterable[str], seconds: float, seeds: int) -> None:
    titles = "Guaranteed", "Slowest, s", "Widest gap", "Bound from", "Greedy's gap"
    print_header("Instance", "Method", "ε", *titles)
    for row in rows:
        method, epsilon, family, size, settings = SCHEMES[row]
        results, times, baseline = [], [], 0.0
        for seed in range(seeds):
            instance, began = generate(family, size, seed, **LONG, **settings), time.perf_counter()
            results.append(
                sumcolor.solve(instance, method, seconds, epsilon=epsilon, workers=WORKERS)
            )
            times.append(time.perf_counter() - began)
            split = sumcolor.solve(instance, method, seconds, epsilon=100).lower_bound
            baseline = max(baseline, sumcolor.solve(instance, "greedy").cost / split - 1)
        kept = sum(result.guarantee is not None for result in results)
        gap = max(result.cost / result.lower_bound - 1 for result in results)
        sources = ", ".join(sorted({result.details["bound_from"] for result in results}))
        figures = (
            f"{kept} of {seeds}",
            f"{max(times):.1f}",
            f"{gap:.2%}",
            sources,
            f"{baseline:.1%}",
        )
        print_row([row, method, epsilon, *figures])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["reach", "schemes"], nargs="?", default="reach")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join([*REACH, *SCHEMES]))
    parser.add_argument("--seconds", type=float, help="for each run: 10, or 30 for the schemes")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    known, table, seconds = {
        "reach": (REACH, print_reach, 10),
        "schemes": (SCHEMES, print_schemes, 30),
    }[arguments.table]
    if unknown := set(arguments.rows) - set(known):
        parser.error(f"unknown rows: {', '.join(sorted(unknown))}")
    # Imports and the compiler come before the clock.
    sumcolor.solve(generate("tree-edges", 200, **LONG), "search", work_limit=0.5)
    table(arguments.rows or known, arguments.seconds or seconds, arguments.seeds)


if __name__ == "__main__":
    main()
