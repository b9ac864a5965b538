"""The seven exact methods for trees at their goal sizes, at a tenth of them, and beside cpsat.

Each run is a fresh process with an empty compiler cache. Its time covers the method and the
checker, and its memory also covers building the instance. The goal is 30 s and 2 GB.
cpsat runs on the first shape of each row.

    python benchmarks/exact_trees.py [--only METHOD] [--cpsat-seconds 10]
"""

from __future__ import annotations

import argparse
import os
import tempfile
import time
from typing import Any, NamedTuple

import numpy as np
from harness import Measurement, isolated, print_header, print_row

from sumcolor.api import solve
from sumcolor.families import generate
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem

GOAL_SECONDS = 30


class Row(NamedTuple):
    method: str
    size: int
    demands: tuple[int, int]
    max_degree: int | None
    shapes: tuple[str, ...]
    variant: dict[str, Any]


ANY_DEGREE = "random", "path", "star", "hubs"
# In a full tree every inner vertex has the highest degree allowed.
BOUNDED = "random", "path", "full, weighted"
INTERVALS = {"preemptive": False}

ROWS = [
    Row("tree-vertex-sets", 1_000_000, (1, 1), None, ANY_DEGREE, {}),
    Row("tree-vertex-sets", 10_000, (1, 2), 4, ("random", "full, weighted"), {}),
    Row("tree-vertex-intervals", 100_000, (1, 10), None, ANY_DEGREE, INTERVALS),
    Row("tree-edge-sets", 10_000, (1, 2), 4, BOUNDED, {}),
    Row("tree-edge-intervals", 10_000, (1, 5), 4, BOUNDED, INTERVALS),
    Row("tree-edge-uniform", 100_000, (10**9, 10**9), 50, BOUNDED, {}),
    Row("tree-edge-lp", 2_000, (1, 5), 10, BOUNDED, {"objective": "color-sum"}),
    Row(
        "tree-edge-makespan", 1_000_000, (1, 10**9), None, ANY_DEGREE[:3], {"objective": "makespan"}
    ),
]


def build(row: Row, shape: str, size: int) -> Instance:
    color = "edges" if "edge" in row.method else "vertices"
    lower = np.arange(1, size + (color == "edges"))
    if shape in ("random", "hubs"):
        hubs = 20 if shape == "hubs" else 0
        edges = generate(
            "trees", len(lower) + 1, max_degree=row.max_degree, hubs=hubs
        ).problem.edges
    else:
        children = {"path": 1, "star": size}.get(shape) or row.max_degree - 1
        edges = np.column_stack([(lower - 1) // children, lower])
    rng = np.random.default_rng(0)
    demands = rng.integers(*row.demands, size, endpoint=True)
    weights = rng.integers(1, 100, size) if "weighted" in shape else None
    return Instance.numbered(
        Problem.of(
            len(lower) + 1, edges, color=color, demands=demands, weights=weights, **row.variant
        )
    )


def timed(row: Row, shape: str, size: int, method: str, seconds: float) -> tuple[float, int, int]:
    instance = build(row, shape, size)
    began = time.perf_counter()
    result = solve(instance, method, seconds)
    return time.perf_counter() - began, int(result.cost), int(result.lower_bound)


def cold(row: Row, shape: str, size: int, method: str, seconds: float) -> Measurement:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        return isolated(timed, row, shape, size, method, seconds, timeout=2 * seconds + 10)


def outcome(run: Measurement) -> str:
    if run.error:
        return "refused" if run.error.startswith("NotApplicable") else run.error
    seconds, cost, bound = run.value
    return f"{seconds:.1f} s, cost {cost:,}, {'optimal' if cost == bound else f'bound {bound:,}'}"


def described(row: Row, shape: str) -> str:
    low, high = row.demands
    demands = f"demand {high:,}" if low == high else f"demands ≤ {high:,}"
    degree = f", degree ≤ {row.max_degree}" if row.max_degree and shape != "path" else ""
    return f"{shape}, {demands}{degree}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Benchmark the exact methods for trees.")
    parser.add_argument("--only", choices=sorted({row.method for row in ROWS}))
    parser.add_argument("--cpsat-seconds", type=float, default=10, help="0 leaves cpsat out")
    arguments = parser.parse_args()
    print_header("Method", "Tree", "Jobs", "Result", "MB", "A tenth of the size", "cpsat")
    for row in ROWS:
        for shape in row.shapes if arguments.only in (None, row.method) else ():
            full = cold(row, shape, row.size, row.method, GOAL_SECONDS)
            tenth = cold(row, shape, row.size // 10, row.method, GOAL_SECONDS)
            limit = arguments.cpsat_seconds if shape == row.shapes[0] else 0
            baseline = outcome(cold(row, shape, row.size, "cpsat", limit)) if limit else "not run"
            figures = outcome(full), round(full.megabytes), outcome(tenth), baseline
            print_row([row.method, described(row, shape), f"{row.size:,}", *figures])


if __name__ == "__main__":
    main()
