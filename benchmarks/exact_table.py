"""The table that exact_trees.py and exact_bundles.py print.

Each row is a fresh process. Its time covers the method and the checker, and its memory also covers
building the instance. A method's first row starts with an empty compiler cache. The main row of
each method runs twice more with its code already loaded, at a tenth of the size and in full, to
show the growth; and once with cpsat.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness import Measurement, isolated, print_header, print_row

from sumcolor import Instance, solve
from sumcolor.model.problem import Problem

SECONDS = 30


class Row(NamedTuple):
    method: str
    instance: str
    size: int
    build: Callable[[int], Problem]
    main: bool


class Solved(NamedTuple):
    seconds: float
    cost: int
    bound: int


def solved(problem: Problem, method: str, limit: float) -> Solved:
    instance = Instance.numbered(replace(problem))  # a copy, without what an earlier run cached
    began = time.perf_counter()
    result = solve(instance, method, limit)
    return Solved(time.perf_counter() - began, int(result.cost), int(result.lower_bound))


def method_runs(row: Row) -> list[Solved]:
    full = row.build(row.size)
    problems = [full, row.build(row.size // 10), full] if row.main else [full]
    return [solved(problem, row.method, SECONDS) for problem in problems]


def cpsat_run(row: Row, limit: float) -> Solved:
    return solved(row.build(row.size), "cpsat", limit)


def baseline(row: Row, exact: Solved, limit: float) -> str:
    run = isolated(cpsat_run, row, limit, timeout=2 * limit + 20)
    if run.error:
        return "refused as too large" if run.error.startswith("NotApplicable") else run.error
    seconds, cost, bound = run.value
    if bound > exact.cost or cost < exact.bound:
        sys.exit(f"cpsat and {row.method} contradict each other: {run.value}, {exact}")
    proved = "optimal" if cost == bound else f"bound {bound:,}"
    return f"{seconds:.1f} s, cost {cost:,}, {proved}"


def figures(row: Row, run: Measurement, cpsat_seconds: float) -> list[str]:
    if run.error:
        return [run.error, "", "", "", ""]
    first, *again = run.value
    return [
        f"{first.cost:,}" if first.cost == first.bound else "undecided",
        f"{first.seconds:.1f}",
        f"{run.megabytes:.0f}",
        " → ".join(f"{one.seconds:.3f}" for one in again),
        baseline(row, first, cpsat_seconds) if row.main and cpsat_seconds else "",
    ]


def main(rows: Sequence[Row], description: str) -> None:
    parser = argparse.ArgumentParser(description=description, epilog=__doc__)
    parser.add_argument("--only", choices=sorted({row.method for row in rows}))
    parser.add_argument("--cpsat-seconds", type=float, default=5, help="0 leaves cpsat out")
    arguments = parser.parse_args()
    growth = "Seconds once loaded: a tenth → full"
    print_header("Method", "Instance", "Size", "Optimum", "Seconds", "MB", growth, "cpsat")
    with tempfile.TemporaryDirectory() as caches:
        for row in (row for row in rows if arguments.only in (None, row.method)):
            os.environ["NUMBA_CACHE_DIR"] = str(Path(caches, row.method))
            run = isolated(method_runs, row, timeout=4 * SECONDS)
            cells = figures(row, run, arguments.cpsat_seconds)
            print_row([f"`{row.method}`", row.instance, f"{row.size:,}", *cells])
