"""The tools for refuting a claim: the hunt, a stream from geng, tiny solves, and reductions.

    python benchmarks/hunt.py [ratios] [stream] [tiny] [reductions] [--seeds N] [--seconds S]

`stream` needs nauty's geng.
"""

from __future__ import annotations

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

from harness import print_header, print_row

import sumcolor
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.families import generate
from sumcolor.reductions.table import reductions

TEXTBOOK = Path(__file__).with_name("textbook.py").resolve()
# Each algorithm with its family, the size, and the worst ratio known at that size.
HUNTS = (
    ("first_fit", "graphs", 12, Fraction(8, 3)),
    ("largest_sets", "graphs", 12, Fraction(18, 13)),
    ("nine_eighths", "bipartite", 14, Fraction(18, 17)),
    ("three_colors", "trees", 30, Fraction(40, 39)),
)


def command(*arguments: object, given: bytes = b"") -> tuple[dict[str, Any], float]:
    """The JSON of a command, and its seconds."""
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", "sumcolor", *map(str, arguments), "--json", "--save", folder]
        began = time.perf_counter()
        done = subprocess.run(line, input=given, capture_output=True)
    if not done.stdout:
        raise SystemExit(done.stderr.decode())
    return json.loads(done.stdout), time.perf_counter() - began


def ratios(options: argparse.Namespace) -> None:
    """The ratio only stops a hunt that has reached it: the search never reads it."""
    print_header(
        *("Algorithm", "Family", "Ratio", f"Seeds that reach it in {options.seconds:g} s"),
        *("Median trials", "Median seconds", f"Worst of {options.draws:,} random draws"),
    )
    for name, family, size, worst in HUNTS:
        algorithm, just_below = f"{TEXTBOOK}:{name}", worst - Fraction(1, 10**6)
        line = "certify", algorithm, "--family", family, "--size", size, "--ratio", just_below
        runs = [
            command(*line, "--fail-fast", "--seconds", options.seconds, "--seed", seed)
            for seed in range(options.seeds)
        ]
        space, rng = Space(Subject.of(algorithm), family, size), Random(0)
        drawn = (space.subject.tried(space.draw(rng).instance, 10) for _ in range(options.draws))
        print_row(
            [
                *(name, f"{family}, {size}", worst),
                f"{sum(report['violations'] > 0 for report, _ in runs)} of {len(runs)}",
                f"{statistics.median(report['trials'] for report, _ in runs):,.0f}",
                f"{statistics.median(seconds for _, seconds in runs):.1f}",
                max(result.ratio for result in drawn),
            ]
        )


def stream(options: argparse.Namespace) -> None:
    if (geng := shutil.which("geng") or shutil.which("nauty-geng")) is None:
        raise SystemExit("geng is not installed")
    print_header("Vertices", "Connected graphs", "Violations", "Total of the optima", "Seconds")
    for vertices in range(7, options.vertices + 1):
        graphs = subprocess.run([geng, "-cq", str(vertices)], capture_output=True).stdout
        claim = "strength <= chromatic and optimum >= n"
        report, seconds = command("conjecture", claim, "-", given=graphs)
        counts = report["instances"], report["violations"], report["totals"]["optimum"]
        print_row([vertices, *(f"{count:,}" for count in counts), f"{seconds:.1f}"])


def by_recursion(instance: sumcolor.Instance) -> int:
    """What a researcher would write: every maximal independent set for the next color."""
    near = [sum(1 << other - 1 for other in instance.neighbors(job)) for job in instance.jobs]

    def sets(free: int) -> set[int]:
        if not free:
            return {0}
        first = (free & -free).bit_length() - 1
        choices = (v for v in range(len(near)) if (free & (near[first] | 1 << first)) >> v & 1)
        return {1 << v | rest for v in choices for rest in sets(free & ~near[v] & ~(1 << v))}

    @cache
    def cost(left: int) -> int:
        return left and left.bit_count() + min(cost(left ^ chosen) for chosen in sets(left))

    return cost((1 << len(near)) - 1)


def tiny(options: argparse.Namespace) -> None:
    ways: list[tuple[str, int, Callable[[sumcolor.Instance], object]]] = [
        ("`solve`", 2_000, lambda graph: sumcolor.solve(graph).lower_bound),
        ("a plain recursion, unchecked", 2_000, by_recursion),
        ("`solve` with `tiny` off", 40, lambda g: sumcolor.solve(g, options={"tiny": "off"}).cost),
    ]
    print_header("Graphs of 10 vertices", "A second")
    optima = []
    for label, count, solve in ways:
        warm, *graphs = (generate("graphs", 10, seed) for seed in range(count + 1))
        solve(warm)
        began = time.perf_counter()
        optima.append(list(map(solve, graphs)))
        print_row([label, f"{count / (time.perf_counter() - began):,.0f}"])
        assert optima[-1] == optima[0][:count]


def campaigns(options: argparse.Namespace) -> None:
    keys = "yes", "no", "violations", "undecided"
    print_header("Reduction", *map(str.capitalize, keys), "Seconds")
    for row in reductions():
        report, seconds = command("reduce", row.name, "--check", "--trials", options.trials)
        print_row([row.name, *(report[key] for key in keys), f"{seconds:.1f}"])


def main() -> None:
    parts = {"ratios": ratios, "stream": stream, "tiny": tiny, "reductions": campaigns}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--draws", type=int, default=3_000, help="for the baseline of ratios")
    parser.add_argument("--vertices", type=int, default=9, help="the most, for stream")
    parser.add_argument("--trials", type=int, default=50, help="for each reduction")
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](options)
        print()


if __name__ == "__main__":
    main()
