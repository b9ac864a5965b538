"""The approximation schemes beside greedy first-fit, each at a tenth of its size and in full.

python benchmarks/schemes.py [--scale SHARE] [ROW ...]
"""

from __future__ import annotations

import argparse
import time
from dataclasses import dataclass
from typing import Any

from harness import Measurement, isolated, print_header, print_row

import sumcolor
from sumcolor.families import generate

MOST_SECONDS = 120
MOST_DEMAND = 10**6
WARM_UP_EDGES = 200
# Enough for first-fit to run compiled, as it then does at every size.
COMPILED_EDGES = 10_000

# A row's method, epsilon, family, number of edges and settings.
ROWS: dict[str, tuple[str, float, str, int, dict[str, Any]]] = {
    "tree": ("ptas-tree", 0.1, "tree-edges", 100_000, {"hubs": 10}),
    "partial-3-tree": ("ptas-treewidth", 0.25, "partial-k-tree-edges", 10_000, {"width": 3}),
    "grid": ("ptas-planar", 0.25, "grid-edges", 2 * 70 * 69, {}),
    "triangulation": ("ptas-planar", 0.25, "planar-edges", 10_000, {}),
}


@dataclass(frozen=True)
class Solved:
    edges: int
    seconds: float
    ratio: float
    greedy_ratio: float
    details: dict[str, Any]


def solved(row: str, edges: int) -> Solved:
    method, epsilon, family, _, settings = ROWS[row]
    warm_up, instance = (
        generate(family, size, max_demand=MOST_DEMAND, **settings)
        for size in (WARM_UP_EDGES, edges)
    )
    # Imports and the compiler's start would distort the growth, so both come before the clock.
    sumcolor.solve(warm_up, method=method, epsilon=1)
    sumcolor.solve(generate("tree-edges", COMPILED_EDGES, max_demand=MOST_DEMAND), method="greedy")
    began = time.perf_counter()
    result = sumcolor.solve(instance, method=method, epsilon=epsilon, time_limit=MOST_SECONDS)
    seconds = time.perf_counter() - began
    greedy = sumcolor.solve(instance, method="greedy")
    ratios = (float(cost / result.lower_bound) for cost in (result.cost, greedy.cost))
    return Solved(instance.problem.job_count, seconds, *ratios, result.details)


def cells(measured: Measurement, tenth: Measurement | None) -> list[object]:
    """`tenth` is the run on a tenth of the edges, if there was one."""
    if measured.error:
        return [measured.error, *[""] * 8]
    run: Solved = measured.value
    growth = run.seconds / tenth.value.seconds if tenth and tenth.value else None
    phases = run.details.get("phases", [])
    busy = {phase["name"] for phase in phases if phase["jobs"]}
    return [
        f"{run.edges:,}",
        f"{run.seconds:.2f}",
        "" if growth is None else f"{growth:.1f}",
        f"{measured.megabytes:.0f}",
        len(run.details.get("rounds", [])),
        f"{len(busy)} of {len({phase['name'] for phase in phases})}",
        f"{run.ratio:.3f}",
        f"{run.greedy_ratio:.3f}",
        "yes" if run.details["epsilon_met"] else "no",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="any of " + ", ".join(ROWS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies every size")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(sorted(unknown))}")
    titles = "Edges", "Seconds", "Growth", "MB", "Rounds", "Phases with work", "Cost / bound"
    print_header("Instance", "Method", "E", *titles, "Greedy / bound", "Guaranteed")
    for row in arguments.rows or ROWS:
        method, epsilon, _, edges, _ = ROWS[row]
        tenth = None
        for share in (arguments.scale / 10, arguments.scale):
            measured = isolated(solved, row, round(edges * share), timeout=2 * MOST_SECONDS)
            print_row([row, method, epsilon, *cells(measured, tenth)])
            tenth = measured


if __name__ == "__main__":
    main()
