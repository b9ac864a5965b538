"""`sumcolor reduce`."""

import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sumcolor import api
from sumcolor.cli import hunt_options, many_runs, options
from sumcolor.cli.output import ExitCode, note, print_json, print_table
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.driver import wait_for
from sumcolor.formats.choices import Choices
from sumcolor.formats.files import STANDARD_STREAM, check_outputs, display_name
from sumcolor.formats.instance_json import write_instance
from sumcolor.formats.solution import read_solution
from sumcolor.model.errors import InputError
from sumcolor.system.signals import deferred_stop

if TYPE_CHECKING:
    from sumcolor.certify.reductions.check import ReductionCheck
    from sumcolor.certify.reductions.choice import ReductionChoice

_FOR_ONE_SOURCE = ["output", "size", "witness", "decode", "plot", "proof", "format", "encoding"]


@options.with_reading(variant=False)
def command(
    context: typer.Context,
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A name from above, or your own module:function.")
    ],
    source_file: Annotated[
        Path | None,
        typer.Argument(metavar="[SOURCE]", help="The formula or graph, or - for standard input."),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="KIND", help="For your own: 3sat, independent-set or list-coloring."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write the target.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Decide both sides, and test both witness maps.")
    ] = False,
    trials: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="With no source: check it on this many small ones."),
    ] = None,
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help='With --check: write a proof of the target\'s "no".'),
    ] = None,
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
    save: hunt_options.Save = hunt_options.COUNTEREXAMPLES,
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: many_runs.Scheduler = None,
    json: options.Json = False,
    *,
    reading: Choices,
) -> None:
    """Build a hardness reduction's target, and check it on this input or on many.

    \b
    From DIMACS CNF:
      3sat-tree-sets, 3sat-tree-edges, 3sat-tree-edge-intervals, 3sat-path
    From a graph and --size K:
      independent-set-matching, independent-set-path, independent-set-intervals
    From a DIMACS graph with 'f VERTEX COLOR...' lines:
      list-coloring-bipartite, list-coloring-bipartite-weighted

    Example: sumcolor reduce 3sat-tree-edges examples/formula.cnf -o target.json --check
    """
    from sumcolor.certify.reductions.choice import ReductionChoice
    from sumcolor.cli import reduce_output
    from sumcolor.reductions.reading import read_source

    began, budget = time.monotonic(), Budget(time_limit)
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    choice = ReductionChoice(name, kind, time_limit, preemptive, colors)
    cores = workers or api.available_cores()
    # Whatever the user's code prints must not mix with the report.
    with redirect_stdout(sys.stderr):
        reduction = choice.row
    if source_file is None:
        if trials is None:
            raise InputError("give a SOURCE, or --check --trials N to try it on many small ones")
        hunt_options.refuse(context, _FOR_ONE_SOURCE, "is for one source, not for --trials")
        raise _campaign(choice, trials, seed, cores, scheduler, save, json)
    hunt_options.refuse(context, ["trials", "scheduler"], "is for a campaign, with no source")
    if choice.is_own:
        hunt_options.refuse(context, ["witness", "decode"], "is for built-in reductions")
    if proof and not check:
        raise InputError("--proof needs --check")
    check_outputs([output, witness, plot, proof], [source_file, decode])
    piped = _is_piped([output, witness, plot, proof], plot, json)
    source = read_source(reduction, source_file, size, reading)
    found = _built(choice, source, display_name(source_file))
    saved = None if decode is None else read_solution(decode, found.target.instance)
    if output:
        write_instance(output, found.target.instance)
    if plot:
        reduce_output.write_plot(plot, found)
    interrupted = False
    if check:
        interrupted = _run(lambda: found.check_all(budget, seed, cores, bool(proof)), budget)
    elif witness:
        interrupted = _run(lambda: found.decide_source(budget), budget)
    if witness:
        reduce_output.write_witness(witness, found, time.monotonic() - began)
    if proof:
        reduce_output.write_no_proof(proof, found)
    if saved is not None:
        found.decode_saved(saved)
    if json:
        print_json(reduce_output.check_document(found, check))
    elif not piped:
        print_table(reduce_output.check_rows(found, check, output))
    for fault in found.faults:
        note(f"check failed: {fault}")
    undecided = found.agree is None if check else bool(witness) and found.source_answer is None
    unproved = bool(proof) and found.target_answer is False and found.proof is None
    raise typer.Exit(_exit_code(found, undecided or unproved, interrupted))


def _campaign(
    choice: "ReductionChoice",
    trials: int,
    seed: int,
    cores: int,
    scheduler: str | None,
    save: Path,
    json: bool,
) -> typer.Exit:
    from sumcolor.batch.pool import open_pool
    from sumcolor.certify.campaign.own_code import source_file
    from sumcolor.certify.reductions.campaign import try_reduction
    from sumcolor.cli.reduce_output import put_out_campaign

    module = source_file(str(choice.given)) if choice.is_own else None
    with (
        redirect_stdout(sys.stderr),
        open_pool(cores, scheduler, module) as pool,
        many_runs.progress_bar(trials) as advance,
    ):
        report = try_reduction(choice, trials, seed, pool, advance)
    put_out_campaign(report, save, json)
    return hunt_options.exit_with(report, report.trials)


def _built(choice: "ReductionChoice", source: Any, file: str) -> "ReductionCheck":
    from sumcolor.certify.campaign.own_code import ImproperError, RaisedError
    from sumcolor.certify.reductions.check import ReductionCheck
    from sumcolor.engine.core.errors import OutOfTimeError

    row = choice.row
    try:
        with redirect_stdout(sys.stderr):
            return ReductionCheck(row, source, row.build(source))
    except RaisedError as error:
        raise InputError(f"{row.name} raised {error}", file=file) from None
    except ImproperError as error:
        raise InputError(f"{row.name} {error}", file=file) from None
    except OutOfTimeError:
        note(f"{file}: {row.name} did not end within {choice.seconds:g} s")
        raise typer.Exit(ExitCode.NOT_REACHED) from None


def _is_piped(outputs: list[Path | None], plot: Path | None, json: bool) -> bool:
    """Whether a file is standard output. Refuses now what could not be written later."""
    if plot:
        from sumcolor.plot import picture_format

        picture_format(plot)
    piped = outputs.count(Path(STANDARD_STREAM))
    if piped + json > 1:
        raise InputError("only one of --json and the files can have standard output")
    return piped > 0


def _run(work: Callable[[], None], budget: Budget) -> bool:
    """Keep the deadline even inside a solver that does not. Says whether Ctrl-C came."""
    with deferred_stop(budget.cancel) as interrupted:
        wait_for(work, budget)
    return bool(interrupted)


def _exit_code(found: "ReductionCheck", undecided: bool, interrupted: bool) -> ExitCode:
    if interrupted:
        note("interrupted: this is what was found so far")
        return ExitCode.INTERRUPTED
    if found.faults:
        return ExitCode.CHECK_FAILED
    if undecided:
        note("undecided within the limits of time and size; a higher --time-limit may help")
    return ExitCode.NOT_REACHED if undecided else ExitCode.DONE
