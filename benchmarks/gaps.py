"""The gap between cost and bound on scheduling variants, beside the plain CP-SAT model.

    python benchmarks/gaps.py DATA [PART...] [--only TEXT] [--plain none] [--seconds S]

The parts are families, multicoloring, orders, transfers, planar and trace. Each row has its
usual time, unless --seconds is given. `benchmarks/auto.py` has the graphs and small instances.
"""

from __future__ import annotations

import argparse
import csv
import json
import statistics
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from auto import _run_plain as run_plain
from harness import isolated, print_header, print_row

import sumcolor
from sumcolor.families import generate
from sumcolor.model.problem import Problem

PARTS = ("families", "multicoloring", "orders", "transfers", "planar", "trace")
_SUMS = {"objective": "color-sum"}
FAMILIES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "non-preemptive G(60, 0.2), demands to 10": (
        "graphs", 60, {"density": 0.2, "max_demand": 10, "preemptive": False},
    ),
    "150 intervals in 25 bundles with concurrency": (
        "interval-bundles", 150, {"bundles": 25, "concurrency": 2},
    ),
    "120 flows in 20 coflows on 10 + 10 ports, demands to 6": (
        "coflows", 120, {"bundles": 20, "degree": 12, "max_demand": 6},
    ),
    "200 intervals in 40 bundles": ("interval-bundles", 200, {"bundles": 40}),
    "edges of an 8×8 grid, demands to 8": ("grid-edges", 112, {"max_demand": 8}),
    "color-sum, G(60, 0.2), demands to 4": (
        "graphs", 60, {"density": 0.2, "max_demand": 4, **_SUMS},
    ),
    "color-sum, G(125, 0.5)": ("graphs", 125, {"density": 0.5, **_SUMS}),
    "color-sum, 300 tree edges, demands to 10": ("tree-edges", 300, {"max_demand": 10, **_SUMS}),
    "finish, 300 tree edges, demands to 10": ("tree-edges", 300, {"max_demand": 10}),
}  # fmt: skip


@dataclass(frozen=True)
class Case:
    """`published` is only compared with afterwards. The plain model needs a case that `fits`."""

    name: str
    load: partial[sumcolor.Instance]
    seconds: float = 10
    published: int | None = None
    fits: bool = True
    settings: dict[str, Any] = field(default_factory=dict)


def cases(part: str, data: Path, seed: int) -> Iterator[Case]:
    if part == "families":
        for name, (family, size, settings) in FAMILIES.items():
            yield Case(name, partial(generate, family, size, seed, **settings))
    elif part == "multicoloring":
        for path in sorted((data / part).glob("*.col")):
            yield Case(path.stem, partial(sumcolor.read, path))
    elif part == "orders":
        with (data / part / "published.csv").open() as file:
            for row in csv.DictReader(file):
                load = partial(sumcolor.read, data / part / f"{row['instance']}.txt", "orders")
                yield Case(row["instance"], load, published=int(row["published"]))
    elif part == "transfers":
        load = partial(transfers, 100_000, seed)
        yield Case("100,000 non-preemptive transfers between 50 hosts", load, fits=False)
    elif part == "planar":
        load = partial(generate, "grid-edges", 760, seed, max_demand=10)
        scheme = {"method": "ptas-planar", "epsilon": 0.02}
        yield Case("ptas-planar, 20×20 grid, demands to 10", load, 60, settings=scheme)
    else:
        for path in sorted((data / "coflow").glob("*.txt")):
            yield Case(path.stem, partial(sumcolor.read, path, "coflow"), 115, fits=False)


def transfers(count: int, seed: int, hosts: int = 50) -> sumcolor.Instance:
    rng = np.random.default_rng(seed)
    sources = rng.integers(hosts, size=count)
    ends = np.column_stack([sources, (sources + rng.integers(1, hosts, size=count)) % hosts])
    demands = rng.integers(1, 101, size=count)
    problem = Problem.of(hosts, ends, color="edges", demands=demands, preemptive=False)
    return sumcolor.Instance.numbered(problem)


def main() -> None:
    given = _arguments()
    ours = "cost", "bound", "gap", "seconds", "MB"
    for part in given.parts or PARTS:
        chosen = [case for case in cases(part, given.data, given.seed) if given.only in case.name]
        if not chosen:
            continue
        published = ["published"] if part == "orders" else []
        print_header(part, *published, *ours, "plain cost", "plain bound")
        if open_gaps := [gap for case in chosen if (gap := _measure(case, given))]:
            mean = statistics.geometric_mean(open_gaps)
            print(f"\nGeometric mean of the {len(open_gaps)} gaps above 0: {mean:.2%}.")
        print()


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", default="", help="the rows whose name holds this text")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--seed", type=int, default=1, help="for generating, and for solving")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--off", action="append", default=[], help="a component to switch off")
    parser.add_argument("--plain", choices=["all", "none"], default="all")
    parser.add_argument("--records", type=Path, help="where to save colorings below a listed cost")
    given = parser.parse_args()
    for part in set(given.parts) - set(PARTS):
        parser.error(f"unknown part {part!r}")
    return given


def _measure(case: Case, given: argparse.Namespace) -> float:
    """Print the row, and return its gap."""
    seconds = given.seconds or case.seconds
    measured = isolated(_run, case, seconds, given, timeout=2 * seconds + 120)
    if measured.error:
        raise SystemExit(f"{case.name}: {measured.error}")
    cost, bound, took = measured.value
    plain: tuple[object, ...] = "", ""
    if given.plain == "all" and case.fits:
        run = isolated(run_plain, case.load, seconds, given.workers, timeout=2 * seconds + 30)
        plain = (run.value[0] or "none", run.value[1]) if run.value else ("none", "none")
    gap = cost / bound - 1
    published = [case.published] if case.published else []
    cells = cost, bound, f"{gap:.2%}", f"{took:.1f}", f"{measured.megabytes:.0f}"
    print_row([case.name, *published, *cells, *plain])
    return gap


def _run(case: Case, seconds: float, given: argparse.Namespace) -> tuple[int, int, float]:
    warnings.simplefilter("ignore", sumcolor.InputWarning)
    instance, options = case.load(), dict.fromkeys(given.off, "off")
    result = sumcolor.solve(
        instance, time_limit=seconds, seed=given.seed, workers=given.workers, options=options,
        **case.settings,
    )  # fmt: skip
    if given.records and case.published and result.cost < case.published:
        (given.records / f"{case.name}.json").write_text(json.dumps(result.to_dict()))
    scale = instance.cost_scale
    return int(result.cost * scale), int(result.lower_bound * scale), result.seconds


if __name__ == "__main__":
    main()
