"""Whole `sumcolor solve -o` processes on huge inputs: the time limit, signals and little memory.

    python benchmarks/limits.py [time] [signals] [memory] [--only TEXT]

Transfers are random rows between 50 hosts, with durations from 1 to 100. Every saved result is
checked, outside the measured time. The first coloring is compiled beforehand.
`--only` keeps the rows whose name holds the text.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from harness import print_header, print_row

from sumcolor.families import generate

HOSTS, ISOLATED = 50, 10**7
TIMED = [
    ("100,000 transfers", 5, "--preemptive"),
    ("100,000 transfers", 5, "--non-preemptive"),
    ("1,000,000 transfers", 20, "--preemptive"),
    ("1,000,000 transfers", 20, "--non-preemptive"),
    ("10,000,000 vertices, one edge", 2, ""),
]
# The phase, the input, the options, and the seconds after which the signal comes.
SIGNALLED = [
    ("reading", "1,000,000 transfers", "", 1),
    ("first coloring", "1,000,000 transfers", "--non-preemptive", 4),
    ("search", "1,000,000 transfers", "", 12),
    ("checking and writing", "1,000,000 transfers", "--time-limit 10", 8),
    ("bounds and CP-SAT", "a random graph", "", 6),
    ("SAT", "a random graph", "--method sat", 3),
    ("an LP", "3,000 flows in coflows", "--method lp-rounding", 5),
    ("a proof", "a random graph", "--method greedy --proof proof.json", 5),
    ("a refutation", "a random graph", "--method greedy --drat refutation", 4),
    ("a picture", "100,000 transfers", "--method greedy --plot plot.svg", 3),
]
LIMITED = [("10,000 transfers", 1024), ("10,000 transfers", 512)]


@dataclass
class Ended:
    code: int
    seconds: float
    after_signal: float
    megabytes: float
    printed: dict[str, str]


@cache
def input_file(name: str) -> Path:
    random = np.random.default_rng(0)
    if name.endswith("transfers"):
        count = int(name.split()[0].replace(",", ""))
        sources = random.integers(HOSTS, size=count)
        targets = (sources + random.integers(1, HOSTS, size=count)) % HOSTS
        columns = sources.tolist(), targets.tolist(), random.integers(1, 101, size=count).tolist()
        rows = map("t{},h{},h{},{}\n".format, range(count), *columns)
        path, text = Path(f"{count}.csv"), "job,source,target,duration\n" + "".join(rows)
    elif name.endswith("coflows"):
        instance = generate("coflows", 3000, 0, max_demand=1)
        path, text = Path("coflows.json"), json.dumps(instance.to_dict())
    elif name == "a random graph":
        edges = np.argwhere(np.triu(random.random((125, 125)) < 0.5, 1)) + 1
        lines = "".join(f"e {u} {v}\n" for u, v in edges.tolist())
        path, text = Path("random.col"), f"p edge 125 {len(edges)}\n{lines}"
    else:
        path, text = Path("isolated.col"), f"p edge {ISOLATED} 1\ne 1 2\n"
    path.write_text(text)
    return path


def solved(name: str, options: str, signal_at: float = 0, megabytes: int = 0) -> Ended:
    line = [sys.executable, "-m", "sumcolor", "solve", input_file(name), *options.split()]
    output(name).unlink(missing_ok=True)
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes << 20,) * 2)
    began = signalled = time.perf_counter()
    process = subprocess.Popen(
        [*line, "-o", output(name)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if signal_at else None,
        text=True,
        preexec_fn=limit if megabytes else None,
    )
    if signal_at:
        time.sleep(signal_at)
        signalled = time.perf_counter()
        os.kill(process.pid, signal.SIGTERM)
    _, status, usage = os.wait4(process.pid, 0)
    ended = time.perf_counter()
    rows = (row.partition("  ") for row in process.communicate()[0].splitlines())
    return Ended(
        os.waitstatus_to_exitcode(status),
        ended - began,
        ended - signalled,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        {key: value.strip() for key, _, value in rows},
    )


def output(name: str) -> Path:
    return Path("schedule.csv" if name.endswith("transfers") else "solution.json")


def verdict(name: str, options: str) -> str:
    """Whether the saved result is valid. `verify` takes too long on the isolated vertices."""
    if not output(name).exists():
        return "none"
    if input_file(name).name == "isolated.col":
        with output(name).open("rb") as file:
            heading = file.read(4096).partition(b'"coloring":')[0]
        return "optimal" if json.loads(heading + b'"":0}')["cost"] == ISOLATED + 1 else "WRONG"
    variant = [word for word in options.split() if word.endswith("preemptive")]
    line = [sys.executable, "-m", "sumcolor", "verify", input_file(name), output(name), *variant]
    return "valid" if subprocess.run(line, capture_output=True).returncode == 0 else "INVALID"


def copying_seconds(name: str) -> float:
    """The baseline: plain Python reads the input and writes a line for each job."""
    path, began = input_file(name), time.perf_counter()
    with path.open() as source, Path("copy.csv").open("w") as copy:
        rows = csv.reader(source) if path.suffix == ".csv" else ((j, 1, 1) for j in range(ISOLATED))
        csv.writer(copy).writerows(rows)
    return time.perf_counter() - began


def time_table(only: str) -> None:
    for variant in ("--preemptive", "--non-preemptive"):  # fills the cache of compiled code
        solved("100,000 transfers", f"--method greedy {variant}")
    print_header("input", "limit", "seconds", "MB", "lower bound", "saved", "baseline: a copy, s")
    for name, limit, options in TIMED:
        if only in (title := f"{name} {options.removeprefix('--')}".strip()):
            run = solved(name, f"--time-limit {limit} {options}")
            figures = f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
            gap = run.printed.get("lower bound", "").partition("(")[2].rstrip(")")
            copying = f"{copying_seconds(name):.1f}"
            print_row([title, limit, *figures, gap, verdict(name, options), copying])


def signals_table(only: str) -> None:
    print_header("SIGTERM during", "input", "at second", "seconds to exit", "exit code", "saved")
    for phase, name, options, at in SIGNALLED:
        if only in phase:
            run = solved(name, options, signal_at=at)
            seconds = f"{run.after_signal:.1f}"
            print_row([phase, name, at, seconds, run.code, verdict(name, options)])


def memory_table(only: str) -> None:
    print_header("input", "ulimit -v, MB", "seconds at a limit of 5", "exit code", "saved")
    for name, megabytes in LIMITED:
        if only in f"{name} {megabytes}":
            run = solved(name, "--time-limit 5", megabytes=megabytes)
            print_row([name, megabytes, f"{run.seconds:.1f}", run.code, verdict(name, "")])


def main() -> None:
    tables = {"time": time_table, "signals": signals_table, "memory": memory_table}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(tables))
    parser.add_argument("--only", default="")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in arguments.parts or tables:
            tables[part](arguments.only)
            print()


if __name__ == "__main__":
    main()
