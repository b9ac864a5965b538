"""Proofs, written to a file and checked from it, beside a SAT solver's DRAT refutation.

    python benchmarks/proofs.py variants | trees | graphs FILE... | large [TRACE]

The refutation gets as long as our proof took with its check, and at least a second. It is given
the optimum, and is not checked.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from harness import print_header, print_row

import sumcolor
from sumcolor.engine.bounds.basic import basic_bound
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.proofs.drat import export_refutation
from sumcolor.families import generate
from sumcolor.formats.proof import read_proof, write_proof

SHAPES = {"graphs": {"density": 0.3}, "graph-edges": {"degree": 3}}
EXTRAS = {
    "plain": {},
    "bundles": {"bundle_kind": "overlapping"},
    "concurrency": {"concurrency": 2},
    "windows": {"max_release": 2, "holes": 1},
}
TREES = {
    "20,000 unit vertices": ("trees", 20_000, {}),
    "2,000 unit edges": ("tree-edges", 2_000, {"max_demand": 1}),
    "2,000 non-preemptive vertices, demands to 5": (
        "trees", 2_000, {"max_demand": 5, "preemptive": False},
    ),
}  # fmt: skip
USAGE = "Cost", "Verified bound", "Proof", "Solve, s", "Check, s", "kB", "DRAT in that time"


@dataclass(frozen=True)
class Proved:
    verdict: sumcolor.Verification
    kind: str
    solve_seconds: float
    check_seconds: float
    kilobytes: float

    @property
    def seconds(self) -> float:
        return self.solve_seconds + self.check_seconds


def proved(instance: sumcolor.Instance, seconds: float, scratch: Path) -> Proved:
    result = sumcolor.solve(instance, time_limit=seconds, proof=True)
    write_proof(path := scratch / "proof.json", result.proof)
    began = time.perf_counter()
    verdict = sumcolor.verify(instance, result, read_proof(path))
    checking, kind = time.perf_counter() - began, result.details.get("proof_kind", "none")
    return Proved(verdict, kind, result.seconds, checking, path.stat().st_size / 1000)


def refuted(instance: sumcolor.Instance, run: Proved, scratch: Path) -> bool:
    files, budget = (scratch / "lower.cnf", scratch / "lower.drat"), Budget(max(1, run.seconds))
    try:
        return export_refutation(instance.problem, run.verdict.cost, *files, budget)
    except sumcolor.NotApplicableError:  # the formula is too large
        return False


def print_proved(name: str, instance: sumcolor.Instance, seconds: float, scratch: Path) -> bool:
    run, baseline = proved(instance, seconds, scratch), ""
    if run.verdict.optimal:
        baseline = "yes" if refuted(instance, run, scratch) else "no"
    usage = f"{run.solve_seconds:.1f}", f"{run.check_seconds:.2f}", f"{run.kilobytes:,.0f}"
    shown = run.verdict.reason or run.verdict.verified_bound
    print_row([name, run.verdict.cost, shown, run.kind, *usage, baseline])
    return run.verdict.optimal


def variants(arguments: argparse.Namespace, scratch: Path) -> None:
    """Each row has vertices and edges, alone, in bundles, with concurrency and with windows."""
    titles = "Optimal in 10 s", "Verified in 30 s", "Slowest, s", "Checked slower than found"
    print_header("10 to 20 jobs", *titles, "DRAT in that time")
    rows = product(["finish", "color-sum", "makespan"], [True, False], [4, 1000])
    for row, (objective, preemptive, demand) in enumerate(rows):
        name = f"{objective}, {'non-' * (not preemptive)}preemptive, demands to {demand:,}"
        if arguments.only not in name:
            continue
        cases, optima, runs, refutations = list(product(SHAPES, EXTRAS)), 0, [], 0
        for index, (family, extra) in enumerate(cases):
            size, seed = 10 + (3 * index + row) % 11, arguments.seed
            settings = {"max_demand": demand, "max_weight": 5, **SHAPES[family], **EXTRAS[extra]}
            if extra == "windows":
                settings["max_release"] *= demand
            instance = generate(
                family, size, seed, objective=objective, preemptive=preemptive, **settings
            )
            if sumcolor.solve(instance, time_limit=10).status != "optimal":
                continue
            optima += 1
            if (run := proved(instance, 30, scratch)).verdict.optimal:
                runs.append(run)
                refutations += arguments.baseline and refuted(instance, run, scratch)
            else:
                print(f"no proof: {name}, {family}, {extra}, {size} jobs", file=sys.stderr)
        slowest = f"{max((run.seconds for run in runs), default=0):.1f}"
        slow_checks = sum(run.check_seconds > run.solve_seconds for run in runs)
        found = f"{optima} of {len(cases)}", len(runs), slowest, slow_checks
        print_row([name, *found, refutations if arguments.baseline else ""])


def trees(arguments: argparse.Namespace, scratch: Path) -> None:
    print_header("Tree", *USAGE)
    for name, (family, size, settings) in TREES.items():
        print_proved(name, generate(family, size, arguments.seed, **settings), 15, scratch)


def graphs(arguments: argparse.Namespace, scratch: Path) -> None:
    print_header("Graph", *USAGE)
    paths = arguments.files
    optima = sum(print_proved(p.stem, sumcolor.read(p), arguments.seconds, scratch) for p in paths)
    print(f"\n{optima} verified optima in {len(paths)} graphs.")


def command(*words: object) -> tuple[str, float]:
    """What a command prints, and how long it takes. Exit code 3 still leaves a result."""
    began = time.perf_counter()
    line = [sys.executable, "-m", "sumcolor", *map(str, words)]
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode not in (0, 3):
        sys.exit(done.stdout + done.stderr)
    return done.stdout, time.perf_counter() - began


def large(arguments: argparse.Namespace, scratch: Path) -> None:
    tree = scratch / "tree.json"
    tree.write_text(json.dumps(generate("tree-edges", 100_000, max_demand=100).to_dict()))
    files = {"tree of 100,000 edges, demands to 100": tree, **{p.stem: p for p in arguments.files}}
    titles = "Cost", "Verified bound", "Ratio", "Solve, s", "Check, s", "MB"
    print_header("Instance, with --epsilon 0.1", *titles, "Ratio to the bound without conflicts")
    solution, proof = scratch / "solution.json", scratch / "proof.json"
    for name, file in files.items():
        _, solving = command("solve", file, "--epsilon", 0.1, "--proof", proof, "-o", solution)
        output, checking = command("verify", file, solution, "--proof", proof, "--json")
        cost, bound = (json.loads(output)[key] for key in ("cost", "verified_bound"))
        usage = f"{solving:.1f}", f"{checking:.1f}", f"{proof.stat().st_size / 1e6:.1f}"
        baseline = cost / basic_bound(sumcolor.read(file).problem)
        print_row([name, cost, bound, f"{cost / bound:.3f}", *usage, f"{baseline:.2f}"])


def main() -> None:
    parts = {part.__name__: part for part in (variants, trees, graphs, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("files", nargs="*", type=Path, help="graphs, or a coflow trace")
    parser.add_argument("--seconds", type=float, default=60, help="for one graph")
    parser.add_argument("--only", default="", help="the variants whose name holds this text")
    parser.add_argument("--no-baseline", dest="baseline", action="store_false")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sumcolor.InputWarning)
    with tempfile.TemporaryDirectory() as scratch:
        parts[arguments.part](arguments, Path(scratch))


if __name__ == "__main__":
    main()
