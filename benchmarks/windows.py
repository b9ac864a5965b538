"""Time windows: `auto` beside PyJobShop, and two public data sets.

    python benchmarks/windows.py shops [--jobs 20 100 1000] [--kinds loose tight] [--seconds 10]
    python benchmarks/windows.py precolored FOLDER
    python benchmarks/windows.py coflows FB2010-1Hr-150-0.txt [--seconds 100]

`shops` needs `pip install pyjobshop`. Both solvers get the same cores and time, each in a process
of its own, and both schedules go through `verify`. PyJobShop's time leaves out building its model.
A gap is (flow time − its bound) ÷ that bound: releases would hide it in the cost.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path
from typing import Any

from harness import isolated, print_header, print_row

import sumcolor
from sumcolor.system.resources import available_cores

# The longest duration, the share of the time that a machine is busy, and the most by which a
# deadline is after the job's finish in a hidden schedule, in mean durations.
KINDS = {"loose": (20, 0.8, 15), "tight": (20, 0.7, 2), "long": (200, 0.8, 6)}

# Flow time, its bound, and seconds. The first is None without a schedule.
Outcome = tuple[int | None, float, float]


def shop(jobs: int, kind: str, seed: int) -> sumcolor.Instance:
    """Jobs that may not pause, on one or two machines each. A hidden schedule meets all windows."""
    longest, load, slack = KINDS[kind]
    rng, mean, count = random.Random(seed), (longest + 1) / 2, max(4, round(jobs**0.5))
    users: list[list[int]] = [[] for _ in range(count)]
    busy: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    last_release = round(jobs * 1.75 * mean / count / load)
    arrivals = [rng.randint(0, last_release) for _ in range(jobs)]
    vertices: list[dict[str, Any]] = [{} for _ in range(jobs)]
    for job in sorted(range(jobs), key=lambda job: arrivals[job] + rng.uniform(0, 4 * mean)):
        machines = rng.sample(range(count), rng.choice([1, 2, 2, 2]))
        demand, start = rng.randint(1, longest), arrivals[job]
        for begins, ends in sorted(run for machine in machines for run in busy[machine]):
            if begins < start + demand and start < ends:
                start = ends
        for machine in machines:
            users[machine].append(job)
            busy[machine].append((start, start + demand))
        deadline = start + demand + rng.randint(0, round(slack * mean))
        numbers = {"demand": demand, "weight": rng.randint(1, 5)}
        vertices[job] = {"id": job, **numbers, "release": arrivals[job], "deadline": deadline}
    return sumcolor.Instance.from_dict(
        {"preemptive": False, "vertices": vertices, "cliques": users}
    )


def by_sumcolor(jobs: int, kind: str, seed: int, seconds: float) -> Outcome:
    result = sumcolor.solve(shop(jobs, kind, seed), time_limit=seconds)
    assert result.status != "infeasible"
    if result.flow_time is None:
        return None, 0, result.seconds
    return int(result.flow_time.total), float(result.flow_time.lower_bound), result.seconds


def by_pyjobshop(jobs: int, kind: str, seed: int, seconds: float) -> Outcome:
    from pyjobshop import Model

    instance = shop(jobs, kind, seed)
    document, model = instance.to_dict(), Model()
    machines = [(model.add_machine(), set(users)) for users in document["cliques"]]
    for entry in document["vertices"]:
        job = model.add_job(entry.get("weight", 1), entry.get("release", 0), entry["deadline"])
        needed = [machine for machine, users in machines if entry["id"] in users]
        model.add_mode(model.add_task(job), needed, entry.get("demand", 1))
    model.set_objective(weight_total_flow_time=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    if not result.best.tasks:
        return None, 0, result.runtime
    colors = {job: range(t.start + 1, t.end + 1) for job, t in enumerate(result.best.tasks)}
    verdict = sumcolor.verify(instance, colors)
    assert verdict, verdict.reason
    before = sum(job.get("weight", 1) * job.get("release", 0) for job in document["vertices"])
    return int(verdict.cost - before), result.lower_bound, result.runtime


def cells(solver: Any, *arguments: Any) -> list[str]:
    measured = isolated(solver, *arguments)
    if measured.error:
        return [measured.error, "", ""]
    total, bound, seconds = measured.value
    if total is None:
        return ["none", "", f"{seconds:.1f}"]
    return [f"{total:,}", f"{total / bound - 1:.1%}" if bound > 0 else "∞", f"{seconds:.1f}"]


def shops(options: argparse.Namespace) -> None:
    print_header("Jobs", "Kind", "Flow time", "Gap", "Seconds", "PyJobShop", "Gap", "Seconds")
    for jobs in options.jobs:
        for kind in options.kinds:
            run = jobs, kind, options.seed, options.seconds or 10
            print_row([f"{jobs:,}", kind, *cells(by_sumcolor, *run), *cells(by_pyjobshop, *run)])


def solved_file(path: Path, seconds: float, choices: dict[str, Any]) -> list[str]:
    instance = sumcolor.read(path, **choices)
    result = sumcolor.solve(instance, time_limit=seconds)
    assert result.coloring is None or sumcolor.verify(instance, result)
    flow = result.flow_time
    flow_time = "" if flow is None or not choices else f"{flow.total:,} ≥ {flow.lower_bound:,}"
    cost = "none" if result.cost is None else f"{result.cost:,}"
    return [f"{len(instance.jobs):,}", result.status, cost, f"{result.lower_bound:,}", flow_time]


def files(paths: list[Path], seconds: float, **choices: Any) -> None:
    print_header("File", "Jobs", "Status", "Cost", "Bound", "Flow time", "Seconds", "MB")
    for path in paths:
        run = isolated(solved_file, path, seconds, choices)
        found = [run.error, "", "", "", ""] if run.error else run.value
        print_row([path.name, *found, f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["shops", "precolored", "coflows"])
    parser.add_argument("path", nargs="?", type=Path)
    parser.add_argument("--jobs", nargs="+", type=int, default=[20, 100, 1000])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.part == "shops":
        shops(options)
    elif options.path is None:
        parser.error(f"{options.part} needs a path")
    elif options.part == "precolored":
        files(sorted(options.path.glob("*.col")), options.seconds or 60)
    else:
        files([options.path], options.seconds or 100, port_rate=128)


if __name__ == "__main__":
    main()
