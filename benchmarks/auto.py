"""`auto` beside a plain CP-SAT model with the same time: the better of 2 and 8 workers.

    python benchmarks/auto.py FOLDER_OR_FILE... [--seconds 60] [--best-known VALUES.csv]
    python benchmarks/auto.py families --seconds 10
    python benchmarks/auto.py small --seconds 20

Each run has a process of its own. Times leave out reading the file and importing CP-SAT.
A coloring below the best known cost is saved in the current folder as NAME.record.json.
"""

from __future__ import annotations

import argparse
import csv
import json
import statistics
import time
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from harness import isolated, print_header, print_row
from plain_model import solve_plainly

import sumcolor
from sumcolor.families import generate

_SUMS = {"objective": "color-sum", "max_demand": 5}
_WHOLE = {"preemptive": False, "max_demand": 10}
GENERATED: dict[str, dict[str, tuple[str, list[int], dict[str, Any]]]] = {
    "families": {
        "tree edges": ("tree-edges", [300], {"max_demand": 10}),
        "grid edges": ("grid-edges", [112], {"max_demand": 10}),
        "non-preemptive": ("graph-edges", [150], _WHOLE),
        "color-sum": ("graph-edges", [150], _SUMS),
        "interval bundles": ("interval-bundles", [200], {}),
        "concurrency": ("interval-bundles", [200], {"concurrency": 2}),
        "coflows": ("coflows", [200], {"max_demand": 5}),
    },
    # Two sizes each, about where the plain model needs from 1 to 20 seconds.
    "small": {
        "graph": ("graphs", [30, 35], {"density": 0.3}),
        "dense graph": ("graphs", [20, 25], {"density": 0.6}),
        "tree edges": ("tree-edges", [12, 15], {"max_demand": 4}),
        "grid edges": ("grid-edges", [12, 15], {"max_demand": 4}),
        "non-preemptive": ("graph-edges", [12, 15], _WHOLE),
        "color-sum": ("graph-edges", [15, 20], _SUMS),
        "interval bundles": ("interval-bundles", [40, 50], {}),
        "concurrency": ("interval-bundles", [30, 40], {"concurrency": 2}),
        "coflows": ("coflows", [20, 30], {"max_demand": 3}),
    },
}


@dataclass(frozen=True)
class Outcome:
    cost: int | None
    bound: int
    seconds: float
    megabytes: float = 0
    solution: dict[str, Any] | None = None

    @property
    def proved(self) -> bool:
        return self.cost == self.bound

    @property
    def gap(self) -> float:
        return float("inf") if self.cost is None else self.cost - self.bound


@dataclass(frozen=True)
class Row:
    ours: Outcome
    plain: Outcome | None
    best_known: int | None


def main() -> None:
    given = _arguments()
    known = {}
    if given.best_known:
        with given.best_known.open() as file:
            known = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    titles = ["cost", "bound", "seconds", "MB", "plain cost", "plain bound", "plain seconds"]
    print_header("instance", *(["best known"] if known else []), *titles)
    rows = []
    for name, load in _instances(given).items():
        rows.append(row := _compare(load, known.get(name), given))
        ours, plain = row.ours, row.plain
        cells = [ours.cost, ours.bound, f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}"]
        cells += [plain.cost or "none", plain.bound, f"{plain.seconds:.2f}"] if plain else [""] * 3
        print_row([name, *([row.best_known or ""] if known else []), *cells])
        if row.best_known is not None and ours.bound > row.best_known:
            raise SystemExit(f"{name}: the bound is above a known cost, which is a bug")
        if ours.solution is not None:
            Path(f"{name}.record.json").write_text(json.dumps(ours.solution))
    _summarize(rows)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="+", help="folders, files, `families` or `small`")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1, help="for generating, and for auto")
    parser.add_argument("--format")
    parser.add_argument("--objective")
    parser.add_argument("--best-known", type=Path, help="a CSV file: instance,best_known")
    parser.add_argument(
        "--plain", choices=["all", "open", "none"], default="all",
        help="where to run the baseline; `open` leaves out proved optima and best known costs",
    )  # fmt: skip
    return parser.parse_args()


def _instances(given: argparse.Namespace) -> dict[str, partial[sumcolor.Instance]]:
    instances = {}
    for source in given.sources:
        if source in GENERATED:
            for name, (family, sizes, settings) in GENERATED[source].items():
                for size in sizes:
                    load = partial(generate, family, size, given.seed, **settings)
                    instances[f"{name}, {size}"] = load
            continue
        paths = sorted(Path(source).iterdir()) if Path(source).is_dir() else [Path(source)]
        for path in (path for path in paths if path != given.best_known):
            read = partial(sumcolor.read, path, format=given.format, objective=given.objective)
            instances[Path(path.name.removesuffix(".gz")).stem] = read
    return instances


def _compare(load: partial[sumcolor.Instance], best: int | None, given: argparse.Namespace) -> Row:
    timeout = 2 * given.seconds + 120
    measured = isolated(_run_auto, load, given.seconds, given.seed, best, timeout=timeout)
    if measured.error:
        raise SystemExit(measured.error)
    cost, bound, seconds, solution = measured.value
    ours = Outcome(cost, bound, seconds, measured.megabytes, solution)
    settled = ours.proved or (best is not None and cost <= best)
    if given.plain == "none" or (given.plain == "open" and settled):
        return Row(ours, None, best)
    runs = [isolated(_run_plain, load, given.seconds, n, timeout=timeout) for n in (2, 8)]
    done = [Outcome(*run.value) if run.value else Outcome(None, 0, run.seconds) for run in runs]
    cost = min((run.cost for run in done if run.cost is not None), default=None)
    seconds = min(run.seconds for run in [run for run in done if run.proved] or done)
    return Row(ours, Outcome(cost, max(run.bound for run in done), seconds), best)


def _run_auto(load: partial[sumcolor.Instance], seconds: float, seed: int, best: int | None) -> Any:
    """The best known value is only compared with afterwards, to keep a record's coloring."""
    warnings.simplefilter("ignore")
    instance = load()
    result = sumcolor.solve(instance, time_limit=seconds, seed=seed, workers=2)
    record = result.to_dict() if best is not None and result.cost < best else None
    scale = instance.cost_scale
    return int(result.cost * scale), int(result.lower_bound * scale), result.seconds, record


def _run_plain(load: partial[sumcolor.Instance], seconds: float, workers: int) -> Any:
    warnings.simplefilter("ignore")
    problem, began = load().problem, time.monotonic()
    return *solve_plainly(problem, seconds, workers), time.monotonic() - began


def _summarize(rows: list[Row]) -> None:
    print(f"\nProved optimal: {sum(row.ours.proved for row in rows)} of {len(rows)}.")
    if over := [row.ours.cost / row.best_known - 1 for row in rows if row.best_known]:
        reached = sum(excess <= 0 for excess in over)
        mean = statistics.mean(max(0, excess) for excess in over)
        print(f"At or below the best known cost: {reached}. Mean excess: {mean:.3%}.")
    pairs = [(row.ours, row.plain) for row in rows if row.plain]
    if pairs:
        worse = sum(plain.cost is not None and ours.cost > plain.cost for ours, plain in pairs)
        narrow = sum(5 * ours.gap <= plain.gap for ours, plain in pairs)
        print(f"Of {len(pairs)} beside the plain model: {worse} cost more;", end=" ")
        print(f"{narrow} have at most a fifth of its gap.")
    both = [(ours, plain) for ours, plain in pairs if ours.proved and plain.proved]
    if ratios := [plain.seconds / ours.seconds for ours, plain in both if plain.seconds > 1]:
        mean = statistics.geometric_mean(ratios)
        print(f"{mean:.1f} times as fast on the {len(ratios)} that take it over 1 s to prove.")


if __name__ == "__main__":
    main()
