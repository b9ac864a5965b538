"""The seven exact methods for trees on large instances, at a tenth of the size, and beside cpsat.

python benchmarks/exact_trees.py [--only METHOD] [--cpsat-seconds 5]
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from exact_table import Row, main

from sumcolor.families import generate
from sumcolor.model.problem import Problem


class Case(NamedTuple):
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

CASES = [
    Case("tree-vertex-sets", 1_000_000, (1, 1), None, ANY_DEGREE, {}),
    Case("tree-vertex-sets", 10_000, (1, 2), 4, ("random", "full, weighted"), {}),
    Case("tree-vertex-intervals", 100_000, (1, 10), None, ANY_DEGREE, INTERVALS),
    Case("tree-edge-sets", 10_000, (1, 2), 4, BOUNDED, {}),
    Case("tree-edge-intervals", 10_000, (1, 5), 4, BOUNDED, INTERVALS),
    Case("tree-edge-uniform", 100_000, (10**9, 10**9), 50, BOUNDED, {}),
    Case("tree-edge-lp", 2_000, (1, 5), 10, BOUNDED, {"objective": "color-sum"}),
    Case(
        "tree-edge-makespan", 1_000_000, (1, 10**9), None, ANY_DEGREE[:3], {"objective": "makespan"}
    ),
]


def build(case: Case, shape: str, size: int) -> Problem:
    color = "edges" if "edge" in case.method else "vertices"
    lower = np.arange(1, size + (color == "edges"))
    if shape in ("random", "hubs"):
        hubs = 20 if shape == "hubs" else 0
        edges = generate(
            "trees", len(lower) + 1, max_degree=case.max_degree, hubs=hubs
        ).problem.edges
    else:
        children = {"path": 1, "star": size}.get(shape) or case.max_degree - 1
        edges = np.column_stack([(lower - 1) // children, lower])
    rng = np.random.default_rng(0)
    demands = rng.integers(*case.demands, size, endpoint=True)
    weights = rng.integers(1, 100, size) if "weighted" in shape else None
    return Problem.of(
        len(lower) + 1, edges, color=color, demands=demands, weights=weights, **case.variant
    )


def described(case: Case, shape: str) -> str:
    low, high = case.demands
    demands = f"demand {high:,}" if low == high else f"demands ≤ {high:,}"
    degree = f", degree ≤ {case.max_degree}" if case.max_degree and shape != "path" else ""
    return f"{shape}, {demands}{degree}"


ROWS = [
    Row(case.method, described(case, shape), case.size, partial(build, case, shape), place == 0)
    for case in CASES
    for place, shape in enumerate(case.shapes)
]

if __name__ == "__main__":
    main(ROWS, "Benchmark the exact methods for trees.")
