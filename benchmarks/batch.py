"""`sumcolor batch` on many small graphs.

python benchmarks/batch.py DATA [--methods auto brute-force] [--first N]

DATA holds graph6/n_upto_8_plain.g6. The graphs go to the command's standard input, and its
time includes start-up. The optima come from an exhaustive search that uses nothing of sumcolor.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx
from harness import print_header, print_row

GRAPHS = Path("graph6", "n_upto_8_plain.g6")


def chromatic_sum(line: bytes) -> int:
    """Try every maximal independent set as the next color. Each vertex left pays for it."""
    graph = nx.from_graph6_bytes(line)
    independent = [frozenset(vertices) for vertices in nx.find_cliques(nx.complement(graph))]

    @cache
    def cheapest(left: frozenset[int]) -> int:
        rests = (cheapest(left - color) for color in independent if left & color)
        return len(left) + min(rests, default=0)

    return cheapest(frozenset(graph))


def batch(lines: list[bytes], method: str, timeout: float) -> list[dict[str, Any]]:
    command = [sys.executable, "-m", "sumcolor", "batch", "--json", "--method", method]
    ended = subprocess.run(command, input=b"\n".join(lines), capture_output=True, timeout=timeout)
    if not ended.stdout:
        sys.exit(ended.stderr.decode())
    return json.loads(ended.stdout)["rows"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("--methods", nargs="+", default=["auto", "brute-force"])
    parser.add_argument("--first", type=int, metavar="N", help="only this many graphs")
    parser.add_argument("--timeout", type=float, default=90, help="seconds for each method")
    arguments = parser.parse_args()
    if not (file := arguments.data / GRAPHS).is_file():
        parser.error(f"{file} does not exist")
    lines = file.read_bytes().split()[: arguments.first]
    optima = [chromatic_sum(line) for line in lines]
    print_header("Method", "Graphs", "Seconds", "Proved optimal", "Equal to exhaustive search")
    all_agree = True
    for method in arguments.methods:
        began = time.perf_counter()
        try:
            rows = batch(lines, method, arguments.timeout)
        except subprocess.TimeoutExpired:
            rows = []
        seconds = f"{time.perf_counter() - began:.1f}" if rows else "timed out"
        proved = sum(row["status"] == "optimal" for row in rows)
        agreeing = sum(row["cost"] == best for row, best in zip(rows, optima, strict=bool(rows)))
        print_row([f"`{method}`", f"{len(lines):,}", seconds, f"{proved:,}", f"{agreeing:,}"])
        all_agree &= agreeing == len(lines)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
