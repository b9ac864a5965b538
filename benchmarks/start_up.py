"""A whole `sumcolor solve` process on 10 jobs, beside a process that only imports CP-SAT.

    python benchmarks/start_up.py

Every run has an empty cache of compiled code, as the first run after installing has.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import print_header, print_row

from sumcolor.families import generate

CASES = {
    "graph": ("graphs", {"density": 0.4}),
    "tree edges, demands to 3": ("tree-edges", {}),
    "edges, demands to 3": ("graph-edges", {}),
    "non-preemptive edges, demands to 10": ("graph-edges", {"max_demand": 10, "preemptive": False}),
    "coflows": ("coflows", {}),
}


def timed(*arguments: str) -> tuple[float, bytes]:
    with tempfile.TemporaryDirectory() as cache:
        began, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
        output = subprocess.check_output([sys.executable, *arguments], env=environment)
        return time.perf_counter() - began, output


def main() -> None:
    print_header("10 jobs", "status", "proved by", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.json")
        for name, (family, settings) in CASES.items():
            path.write_text(json.dumps(generate(family, 10, 1, **settings).to_dict()))
            seconds, output = timed("-m", "sumcolor", "solve", str(path), "--json")
            result = json.loads(output)
            print_row([name, result["status"], result["details"]["bound_from"], f"{seconds:.2f}"])
    seconds, _ = timed("-c", "from ortools.sat.python import cp_model")
    print_row(["baseline: importing CP-SAT", "", "", f"{seconds:.2f}"])


if __name__ == "__main__":
    main()
