"""The approximations beside greedy first-fit.

python benchmarks/approximations.py [ROW ...]
"""

from __future__ import annotations

import argparse
from typing import Any

from harness import isolated, print_header, print_row

import sumcolor
from sumcolor.families import generate

BUNDLED = {"bundles": 200, "max_weight": 10}

# A row's method, family, number of jobs and settings.
ROWS: dict[str, tuple[str, str, int, dict[str, Any]]] = {
    "intervals-sparse": ("lp-rounding", "interval-bundles", 1000, {**BUNDLED, "degree": 10}),
    "intervals-medium": ("lp-rounding", "interval-bundles", 1000, {**BUNDLED, "degree": 60}),
    "intervals-dense": ("lp-rounding", "interval-bundles", 1000, {**BUNDLED, "degree": 500}),
    "intervals-concurrency": (
        "lp-rounding-concurrency",
        "interval-bundles",
        1000,
        {**BUNDLED, "degree": 60, "concurrency": 3},
    ),
    "coflows": ("lp-rounding", "coflows", 1000, {**BUNDLED, "degree": 20}),
    "disks": ("lp-rounding", "unit-disk", 1000, {**BUNDLED, "degree": 10}),
    "graph": ("independent-sets", "graphs", 250, {"density": 0.5}),
    "edges": ("shortest-first", "graph-edges", 100_000, {"max_demand": 100}),
}


def solved(method: str, row: str) -> tuple[int, int, float | None, int | None]:
    _, family, size, settings = ROWS[row]
    result = sumcolor.solve(generate(family, size, **settings), method=method, time_limit=60)
    return result.cost, result.lower_bound, result.guarantee, result.details.get("rounded_cost")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="any of " + ", ".join(ROWS))
    rows = parser.parse_args().rows or list(ROWS)
    if unknown := set(rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(sorted(unknown))}")
    titles = "Jobs", "Method", "Seconds", "MB", "Rounded", "Cost", "Bound", "Guarantee"
    print_header("Instance", *titles, "Greedy cost")
    for row in rows:
        method, _, size, _ = ROWS[row]
        ours, greedy = isolated(solved, method, row), isolated(solved, "greedy", row)
        if error := ours.error or greedy.error:
            print_row([row, size, method, error])
            continue
        cost, bound, guarantee, rounded = ours.value
        factor = f"{guarantee:.2f}" if guarantee else "none"
        usage = f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}"
        print_row([row, size, method, *usage, rounded or "", cost, bound, factor, greedy.value[0]])


if __name__ == "__main__":
    main()
