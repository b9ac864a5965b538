"""Proofs, written to a file and checked from it.

Goals: every variant with 8 jobs and demands up to 3 has a verified optimum within 10 s; so have
20 DIMACS graphs within 60 s; a coflow trace and a tree of 100,000 edges get a verified ratio of
at most 1.1, checked within 60 s. The baseline for optima is a SAT solver's DRAT refutation.

python benchmarks/proofs.py [PART ...] [--graphs FOLDER] [--coflow TRACE]
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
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

PARTS = "small", "graphs", "large"
BUNDLINGS = {}, {"bundle_kind": "overlapping"}, {"bundle_kind": "overlapping", "concurrency": 3}
SCREENING_SECONDS = 0.3


@dataclass(frozen=True)
class Proved:
    verdict: sumcolor.Verification
    kind: str
    solve_seconds: float
    check_seconds: float
    kilobytes: float


def proved(instance: sumcolor.Instance, seconds: float, scratch: Path) -> Proved:
    result = sumcolor.solve(instance, time_limit=seconds, proof=True)
    write_proof(path := scratch / "proof.json", result.proof)
    began = time.perf_counter()
    verdict = sumcolor.verify(instance, result, read_proof(path))
    checking, kind = time.perf_counter() - began, result.details.get("proof_kind", "none")
    return Proved(verdict, kind, result.seconds, checking, path.stat().st_size / 1000)


def refuted(instance: sumcolor.Instance, cost: int, seconds: float, scratch: Path) -> bool:
    files = scratch / "lower.cnf", scratch / "lower.drat"
    return export_refutation(instance.problem, cost, *files, Budget(seconds))


def small_variants(arguments: argparse.Namespace, scratch: Path) -> None:
    baseline = arguments.baseline_seconds / 4
    titles = "Verified optima", "Slowest, with its check (s)", f"DRAT within {baseline:g} s"
    print_header("8 jobs, with and without preemption, bundles and concurrency", *titles)
    shapes = {"vertices": ("graphs", {"density": 0.5}), "edges": ("graph-edges", {"degree": 3})}
    for color, objective in product(shapes, ["finish", "color-sum", "makespan"]):
        family, shape = shapes[color]
        cases = product([True, False], BUNDLINGS, range(arguments.seeds))
        runs, refutations = [], 0
        for seed, (preemptive, bundling, _) in enumerate(cases):
            numbers = {"max_demand": 3, "max_weight": 5, **shape, **bundling}
            instance = generate(
                family, 8, seed, objective=objective, preemptive=preemptive, **numbers
            )
            runs.append(proved(instance, 10, scratch))
            refutations += refuted(instance, runs[-1].verdict.cost, baseline, scratch)
        optima = sum(run.verdict.optimal for run in runs)
        slowest = max(run.solve_seconds + run.check_seconds for run in runs)
        counts = f"{optima} of {len(runs)}", f"{slowest:.2f}", f"{refutations} of {len(runs)}"
        print_row([f"{color}, {objective}", *counts])


def first_gap(instance: sumcolor.Instance) -> int:
    """How far a greedy coloring is from a quick bound: a guess at the work that a proof takes."""
    result = sumcolor.solve(instance, "greedy", SCREENING_SECONDS, proof=True)
    return result.cost - result.lower_bound


def graph_order(paths: dict[str, Path], first: list[str]) -> Iterator[str]:
    """The graphs that were named, then the others from the one that looks easiest."""
    yield from dict.fromkeys(first)
    others = (name for name in paths if name not in first)
    yield from sorted(others, key=lambda name: first_gap(sumcolor.read(paths[name])))


def graphs(arguments: argparse.Namespace, scratch: Path) -> None:
    """One graph after another, until the time for all of them is spent."""
    budget = Budget(arguments.graph_seconds)
    paths = {path.stem: path for path in sorted(arguments.graphs.glob("*.col"))}
    if missing := set(arguments.first) - set(paths):
        sys.exit(f"no such graphs in {arguments.graphs}: {', '.join(sorted(missing))}")
    titles = "Cost", "Verified bound", "Proof", "Solve (s)", "Check (s)", "Size (kB)"
    print_header("Graph", *titles, f"DRAT within {arguments.baseline_seconds:g} s")
    optima = tried = 0
    for name in graph_order(paths, arguments.first):
        if budget.expired:
            break
        instance = sumcolor.read(paths[name])
        run = proved(instance, arguments.time_limit, scratch)
        cost, baseline = run.verdict.cost, ""
        if run.verdict.optimal:
            found = refuted(instance, cost, arguments.baseline_seconds, scratch)
            baseline = "yes" if found else "no"
        optima, tried = optima + run.verdict.optimal, tried + 1
        usage = f"{run.solve_seconds:.1f}", f"{run.check_seconds:.2f}", f"{run.kilobytes:,.0f}"
        shown = run.verdict.reason or run.verdict.verified_bound
        print_row([name, cost, shown, run.kind, *usage, baseline])
    print(
        f"\n{optima} verified optima within {arguments.time_limit:g} s each; "
        f"{tried} of {len(paths)} graphs were tried."
    )


def command(*words: object) -> tuple[str, float]:
    """What a command prints, and how long it takes. Exit code 3 still leaves a result."""
    began = time.perf_counter()
    line = [sys.executable, "-m", "sumcolor", *map(str, words)]
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode not in (0, 3):
        sys.exit(done.stdout + done.stderr)
    return done.stdout, time.perf_counter() - began


def large_instances(arguments: argparse.Namespace, scratch: Path) -> None:
    tree, edges = scratch / "tree.json", arguments.tree_edges
    tree.write_text(json.dumps(generate("tree-edges", edges, max_demand=100).to_dict()))
    files = {f"tree of {edges:,} edges, demands to 100": tree}
    if arguments.coflow:
        files[arguments.coflow.stem] = arguments.coflow
    titles = "Cost", "Verified bound", "Ratio", "Solve (s)", "Check (s)", "Size (MB)"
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="any of " + ", ".join(PARTS))
    parser.add_argument("--graphs", type=Path, help="a folder of .col files")
    parser.add_argument(
        "--first", nargs="+", default=[], metavar="NAME", help="graphs to begin with"
    )
    parser.add_argument("--coflow", type=Path, help="a coflow trace")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for one graph")
    parser.add_argument("--graph-seconds", type=float, default=160, help="seconds for all graphs")
    parser.add_argument("--baseline-seconds", type=float, default=0.5)
    parser.add_argument("--seeds", type=int, default=1, help="instances of each small variant")
    parser.add_argument("--tree-edges", type=int, default=100_000)
    arguments = parser.parse_args()
    parts = arguments.parts or [part for part in PARTS if part != "graphs" or arguments.graphs]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    if "graphs" in parts and not arguments.graphs:
        parser.error("the part graphs needs --graphs FOLDER")
    warnings.simplefilter("ignore", sumcolor.InputWarning)
    measures = {"small": small_variants, "graphs": graphs, "large": large_instances}
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            measures[part](arguments, Path(scratch))
            print()


if __name__ == "__main__":
    main()
