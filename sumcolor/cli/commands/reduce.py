"""`sumcolor reduce`."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sumcolor import api
from sumcolor.cli import options
from sumcolor.cli.output import ExitCode, note, print_json, print_table
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.threads import POLL_SECONDS, Worker
from sumcolor.engine.driver import GRACE_SECONDS
from sumcolor.formats.files import STANDARD_STREAM, check_outputs, write_atomically
from sumcolor.formats.instance_json import write_instance
from sumcolor.formats.solution import read_solution, write_solution
from sumcolor.model.errors import InputError
from sumcolor.model.result import NamedColoring, Result

if TYPE_CHECKING:
    from sumcolor.certify.reductions import ReductionCheck

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="One of the names above.")],
    source_file: Annotated[
        Path,
        typer.Argument(metavar="SOURCE", help="The formula or graph, or - for standard input."),
    ],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write the target.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Decide both sides, and test both witness maps.")
    ] = False,
    size: Annotated[
        int | None, typer.Option(metavar="K", min=0, help="The size of the independent set.")
    ] = None,
    colors: Annotated[
        int | None,
        typer.Option(
            metavar="T",
            min=1,
            max=1_000_000,
            help="For independent-set-intervals: the jobs per end of an edge; 1 by default.",
        ),
    ] = None,
    preemptive: Annotated[
        bool | None,
        typer.Option(
            "--preemptive/--non-preemptive",
            help="For 3sat-tree-edges: whether an edge's colors may have gaps.",
            show_default=False,
        ),
    ] = None,
    witness: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Solve the source, and write the target's coloring."),
    ] = None,
    decode: Annotated[
        Path | None,
        typer.Option(metavar="SOLUTION", help="Turn a solution of the target into the source's."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the gadgets as .svg or .png.")
    ] = None,
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    json: options.Json = False,
) -> None:
    """Build a hardness reduction's target, and check it on this input.

    \b
    From DIMACS CNF:
      3sat-tree-sets, 3sat-tree-edges, 3sat-tree-edge-intervals, 3sat-path
    From a graph and --size K:
      independent-set-matching, independent-set-path, independent-set-intervals
    From a DIMACS graph with 'f VERTEX COLOR...' lines:
      list-coloring-bipartite, list-coloring-bipartite-weighted

    Example: sumcolor reduce 3sat-tree-edges examples/formula.cnf -o target.json --check
    """
    from sumcolor.certify.reductions import ReductionCheck
    from sumcolor.reductions.reading import read_source
    from sumcolor.reductions.table import reduction_named

    began, budget = time.monotonic(), Budget(time_limit)
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    reduction = reduction_named(name, preemptive, colors)
    check_outputs([output, witness, plot], [source_file, decode])
    piped = _check_outputs(output, witness, plot, json)
    source = read_source(reduction, source_file, size, format, encoding)
    found = ReductionCheck(reduction, source, reduction.build(source))
    saved = None if decode is None else read_solution(decode, found.target.instance)
    if output:
        write_instance(output, found.target.instance)
    if plot:
        _write_plot(plot, found)
    interrupted = False
    if check:
        cores = workers or api.available_cores()
        interrupted = _wait_for(lambda: found.check_all(budget, seed, cores), budget)
    elif witness:
        interrupted = _wait_for(lambda: found.decide_source(budget), budget)
    if witness:
        _write_witness(witness, found, time.monotonic() - began)
    if saved is not None:
        found.decode_saved(saved)
    if json:
        print_json(_document(found, check))
    elif not piped:
        print_table(_rows(found, check, output))
    for fault in found.faults:
        note(f"check failed: {fault}")
    undecided = found.agree is None if check else bool(witness) and found.source_answer is None
    raise typer.Exit(_exit_code(found, undecided, interrupted))


def _check_outputs(
    output: Path | None, witness: Path | None, plot: Path | None, json: bool
) -> bool:
    """Refuse now what could not be written later. Says whether a file is standard output."""
    paths = [path for path in (output, witness, plot) if path]
    if plot:
        from sumcolor.plot import picture_format

        picture_format(plot)
    piped = paths.count(Path(STANDARD_STREAM))
    if piped + json > 1:
        raise InputError("only one of --json, -o - and --witness - can have standard output")
    return piped > 0


def _wait_for(work: Callable[[], None], budget: Budget) -> bool:
    """Keep the deadline even inside a solver that does not. Says whether Ctrl-C came."""
    task, interrupted = Worker(work), False
    try:
        while task.is_alive() and not budget.expired:
            task.join(POLL_SECONDS)
    except KeyboardInterrupt:
        interrupted = True
    budget.cancel()
    task.join(GRACE_SECONDS)
    task.raise_error()
    return interrupted


def _write_plot(path: Path, found: ReductionCheck) -> None:
    from sumcolor.plot import picture_format
    from sumcolor.plot.gadgets import gadget_picture

    target = found.target
    title = f"{found.reduction.name}: threshold {target.threshold:,}"
    picture = gadget_picture(target.instance, target.gadgets, title, picture_format(path))
    write_atomically(path, picture)


def _write_witness(path: Path, found: ReductionCheck, seconds: float) -> None:
    if found.witness is None:
        note(f"no witness is written: the source's answer is {_ANSWERS[found.source_answer]}")
        return
    instance = found.target.instance
    cost, coloring = instance.problem.cost(found.witness), NamedColoring(instance, found.witness)
    details = {"reduction": found.reduction.name, "threshold": found.target.threshold}
    write_solution(path, instance, Result(cost, 0, "witness", seconds, coloring, details=details))


def _document(found: ReductionCheck, check: bool) -> dict[str, Any]:
    return {
        "reduction": found.reduction.name,
        "jobs": len(found.target.instance.jobs),
        "threshold": found.target.threshold,
        "source_answer": found.source_answer,
        "target_answer": found.target_answer,
        "agree": found.agree if check else None,
        "decided_by": found.decided_by,
        "source_solution": None if found.decoded is None else found.source.named(found.decoded),
        "faults": found.faults,
    }


def _rows(found: ReductionCheck, check: bool, output: Path | None) -> list[tuple[str, str]]:
    reduction, instance = found.reduction, found.target.instance
    preemption = {True: ", preemptive", False: ", non-preemptive", None: ""}[reduction.preemptive]
    rows = [
        ("reduction", f"{reduction.name} ({reduction.theorem})"),
        ("jobs", f"{len(instance.jobs):,} ({instance.color}, {instance.objective}{preemption})"),
        ("threshold", str(found.target.threshold)),
    ]
    if output:
        rows.append(("written to", str(output)))
    if found.promises_kept:
        rows.append(("shape", "; ".join(found.promises_kept)))
    if check or found.source_answer is not None:
        rows.append(("source", _ANSWERS[found.source_answer]))
    if check:
        how = f" ({found.decided_by})" if found.decided_by else ""
        rows.append(("target", _ANSWERS[found.target_answer] + how))
        rows.append(("agree", _ANSWERS[found.agree]))
    if found.decoded is not None:
        named = found.source.named(found.decoded)
        words = [f"{v}={color}" for v, color in named.items()] if isinstance(named, dict) else named
        rows.append((found.source.solution_name, " ".join(map(str, words))))
    return rows


def _exit_code(found: ReductionCheck, undecided: bool, interrupted: bool) -> ExitCode:
    if interrupted:
        note("interrupted: this is what was found so far")
        return ExitCode.INTERRUPTED
    if found.faults:
        return ExitCode.CHECK_FAILED
    if undecided:
        note("undecided within the limits of time and size; a higher --time-limit may help")
    return ExitCode.NOT_REACHED if undecided else ExitCode.DONE
