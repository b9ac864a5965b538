"""`sumcolor reduce --check` on seeded yes- and no-instances, beside plain CP-SAT.

    python benchmarks/reductions.py [FORMULA.cnf ...] [--only WORD] [--baseline SECONDS]

Formulas given as arguments, such as SATLIB's uf20-01.cnf, go through 3sat-tree-sets. The times
are those of the whole command. The baseline is `cpsat` on the same target and threshold.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from bisect import bisect
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from itertools import combinations, count, product
from pathlib import Path
from typing import Any, NamedTuple

from harness import isolated, print_header, print_row

from sumcolor.api import available_cores
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive
from sumcolor.engine.registry import method_named
from sumcolor.formats.choices import Choices
from sumcolor.model.errors import NotApplicableError
from sumcolor.reductions.reading import read_source
from sumcolor.reductions.sources import IndependentSet, ListColorability, Question, Satisfiability
from sumcolor.reductions.table import reduction_named

PROOF_SECONDS = 15
ANSWERS = {True: "yes", False: "no", None: "undecided"}


class Row(NamedTuple):
    name: str
    label: str
    file: Path
    size: int | None = None
    preemptive: bool | None = None
    time_limit: int = 60


def three_sat(variables: int, clauses: int, rng: random.Random) -> Satisfiability:
    triples = (rng.sample(range(1, variables + 1), 3) for _ in range(clauses))
    return Satisfiability([[rng.choice((v, -v)) for v in triple] for triple in triples])


def three_occurrences(variables: int, rng: random.Random) -> Satisfiability:
    """Each variable occurs three times, with both signs, in clauses of one to three variables."""
    while True:
        uses = [x for v in range(1, variables + 1) for x in (v, -v, rng.choice((v, -v)))]
        rng.shuffle(uses)
        clauses = []
        while uses:
            clauses.append([uses.pop() for _ in range(min(len(uses), rng.choice((1, 2, 2, 3))))])
        if all(len(set(map(abs, clause))) == len(clause) for clause in clauses):
            return Satisfiability(clauses)


def bipartite_lists(vertices: int, wanted: bool) -> ListColorability:
    """Random edges up to the one that leaves no list coloring, without it or with it.

    Lists have two or three colors, so that no answer follows from forced vertices.
    """
    rng, half = random.Random(0), vertices // 2
    lists = [frozenset(rng.sample((1, 2, 3), rng.choice((2, 2, 3)))) for _ in range(vertices)]
    edges = rng.sample(list(product(range(half), range(half, vertices))), 10 * vertices)

    def with_edges(number: int) -> ListColorability:
        return ListColorability(range(1, vertices + 1), edges[:number], lists)

    too_many = bisect(range(len(edges)), False, key=lambda n: with_edges(n).solve(Budget()) is None)
    return with_edges(too_many - wanted)


def first_with_answer(
    draw: Callable[[random.Random], Question[Any]], wanted: bool
) -> Question[Any]:
    sources = (draw(random.Random(seed)) for seed in count())
    return next(source for source in sources if (source.solve(Budget()) is not None) == wanted)


def independent_set(vertices: int, density: float, wanted: bool) -> IndependentSet:
    """A random graph, with the size of its largest independent set or one more."""
    rng = random.Random(0)
    edges = [pair for pair in combinations(range(vertices), 2) if rng.random() < density]
    asking = partial(IndependentSet, range(1, vertices + 1), edges)
    return asking(next(k for k in count() if asking(k).solve(Budget()) is None) - wanted)


def dimacs(source: Any) -> str:
    if isinstance(source, Satisfiability):
        lines = [f"p cnf {max(source.variables)} {len(source.clauses)}"]
        lines += [" ".join(map(str, [*clause, 0])) for clause in source.clauses]
    else:
        lines = [f"p edge {len(source.names)} {len(source.edges)}"]
        lines += [f"e {u + 1} {v + 1}" for u, v in source.edges]
        for vertex, colors in enumerate(getattr(source, "lists", ()), 1):
            lines.append(" ".join(map(str, ["f", vertex, *sorted(colors)])))
    return "\n".join(lines) + "\n"


def seeded_rows(folder: Path) -> Iterator[Row]:
    def drawn(draw: Callable[..., Question[Any]], *sizes: int) -> Callable[[bool], Question[Any]]:
        return partial(first_with_answer, partial(draw, *sizes))

    sparse = "6 variables, 3 occurrences each", drawn(three_occurrences, 6)
    lists = "200 vertices", partial(bipartite_lists, 200)
    table = [
        ("3sat-tree-sets", None, "10 variables, 50 clauses", drawn(three_sat, 10, 50)),
        ("3sat-tree-edges", None, *sparse),
        ("3sat-tree-edges", False, *sparse),
        ("3sat-tree-edge-intervals", None, *sparse),
        ("3sat-path", None, "5 variables, 20 clauses", drawn(three_sat, 5, 20)),
        *(
            (f"independent-set-{kind}", None, f"G(30, {p})", partial(independent_set, 30, p))
            for kind in ("matching", "path", "intervals")
            for p in (0.15, 0.5)
        ),
        ("list-coloring-bipartite", None, *lists),
        ("list-coloring-bipartite-weighted", None, *lists),
    ]
    for index, (name, preemptive, label, make) in enumerate(table):
        for wanted in True, False:
            source, file = make(wanted), folder / f"source-{index}-{ANSWERS[wanted]}"
            file.write_text(dimacs(source))
            yield Row(name, label, file, getattr(source, "size", None), preemptive)


def reducing(row: Row) -> list[str]:
    words = ["reduce", row.name, str(row.file), "--check", f"--time-limit={row.time_limit}"]
    words += [f"--size={row.size}"] * (row.size is not None)
    return words + ["--non-preemptive"] * (row.preemptive is False)


def answer_of(*words: object) -> dict[str, Any]:
    command = [sys.executable, "-m", "sumcolor", *map(str, words), "--json"]
    return json.loads(subprocess.run(command, capture_output=True).stdout)


def second_opinions(row: Row, report: dict[str, Any]) -> list[str]:
    """What `solve --threshold` says of the written target, and whether a "no" is verified."""
    with tempfile.TemporaryDirectory() as folder:
        target, proof = Path(folder, "target.json"), Path(folder, "proof.json")
        is_no, verified = report["target_answer"] is False, ""
        proving = ["--proof", proof, f"--time-limit={PROOF_SECONDS}"] * is_no
        answer_of(*reducing(row), "-o", target, *proving)
        if is_no:
            shown = proof.exists() and answer_of("verify", target, "--proof", proof)
            assert not shown or shown["valid"], shown["reason"]
            verified = "yes" if shown and shown["verified_bound"] > report["threshold"] else "no"
        solved = answer_of("solve", target, "--threshold", report["threshold"])
        return [ANSWERS[solved["answer"]], verified]


def checked(row: Row) -> tuple[dict[str, Any], float, float]:
    """The command's JSON, its seconds, and its peak memory in megabytes."""
    command = [sys.executable, "-m", "sumcolor", *reducing(row), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        report = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    return (
        report,
        time.perf_counter() - began,
        peak / (2**20 if sys.platform == "darwin" else 2**10),
    )


def plain_cpsat(row: Row, seconds: float) -> str:
    import_module("sumcolor.engine.exact.cpsat_search")  # loading is not part of its time
    reduction = reduction_named(row.name, row.preemptive)
    target = reduction.build(read_source(reduction, row.file, row.size, Choices()))
    task = Task.of(
        target.instance.problem,
        Budget(seconds),
        workers=available_cores(),
        threshold=target.threshold,
    )
    try:
        drive(method_named("cpsat"), task)
    except NotApplicableError:
        return "too large"
    return ANSWERS[task.answer]


def measure(row: Row, baseline_seconds: float) -> list[object]:
    name = row.name + " --non-preemptive" * (row.preemptive is False)
    report, seconds, megabytes = checked(row)
    baseline = "not run"
    if baseline_seconds:
        plain = isolated(plain_cpsat, row, baseline_seconds, timeout=baseline_seconds + 10)
        baseline = plain.value or "undecided" if plain.error in (None, "timed out") else plain.error
        baseline += f" in {plain.seconds:.1f} s" * (baseline in ("yes", "no"))
    return [
        name,
        row.label,
        f"{report['jobs']:,}",
        ANSWERS[report["source_answer"]],
        f"{ANSWERS[report['target_answer']]} ({report['decided_by']})",
        f"{seconds:.1f}",
        f"{megabytes:.0f}",
        *second_opinions(row, report),
        baseline,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("formulas", nargs="*", type=Path, help="DIMACS CNF files")
    parser.add_argument("--only", default="", help="only the reductions with this in their name")
    parser.add_argument("--baseline", type=float, default=2, help="seconds for cpsat; 0 skips it")
    arguments = parser.parse_args()
    print_header(
        *("Reduction", "Source", "Jobs", "Source says", "Target says", "Seconds", "MB"),
        *("`solve --threshold`", f'"No" verified in {PROOF_SECONDS} s'),
        f"cpsat within {arguments.baseline:g} s",
    )
    with tempfile.TemporaryDirectory() as folder:
        given = [Row("3sat-tree-sets", f.stem, f, time_limit=120) for f in arguments.formulas]
        for row in (*given, *seeded_rows(Path(folder))):
            if arguments.only in row.name:
                print_row(measure(row, arguments.baseline))


if __name__ == "__main__":
    main()
