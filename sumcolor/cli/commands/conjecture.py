"""`sumcolor conjecture`."""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sumcolor import api
from sumcolor.cli import family_options, hunt_options, many_runs, options
from sumcolor.cli.output import number, print_json, print_table, say
from sumcolor.formats.choices import Choices
from sumcolor.formats.files import check_outputs
from sumcolor.model.errors import InputError

if TYPE_CHECKING:
    from sumcolor.certify.conjecture.report import ConjectureReport


@options.with_reading()
@family_options.with_family_settings
def command(
    context: typer.Context,
    claim: Annotated[
        str, typer.Argument(metavar="CLAIM", help="An expression, or your own module:function.")
    ],
    files: hunt_options.Files = None,
    family: hunt_options.Family = None,
    size: hunt_options.Size = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="How many instances; else 2,000.")
    ] = None,
    seconds: hunt_options.Seconds = None,
    seed: options.Seed = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each quantity of each instance.")
    ] = 10,
    fail_fast: hunt_options.FailFast = False,
    save: hunt_options.Save = hunt_options.COUNTEREXAMPLES,
    picture: hunt_options.Picture = None,
    workers: options.Workers = None,
    scheduler: many_runs.Scheduler = None,
    journal: many_runs.JournalFile = None,
    json: options.Json = False,
    *,
    reading: Choices,
) -> None:
    """Test a claim on files, on a stream of graphs, or by a hunt in a family.

    An expression compares n, m, max_degree, chromatic, optimum and strength, with + - * / ^,
    ceil, floor, sqrt, abs, min, max, and, or, not.

    Example: geng -c 8 | sumcolor conjecture "strength <= chromatic" -
    """
    from sumcolor.batch.pool import open_pool
    from sumcolor.batch.runs import files_under
    from sumcolor.certify.campaign.grounds import files_of, ground_for, trials_for
    from sumcolor.certify.campaign.hunt import run_campaign
    from sumcolor.certify.campaign.pictures import check_picture
    from sumcolor.certify.conjecture.chunks import chunks_of
    from sumcolor.certify.conjecture.claim import USUAL_TRIALS, Conjecture
    from sumcolor.certify.conjecture.given import chunk_size, try_given
    from sumcolor.certify.conjecture.report import ConjectureReport
    from sumcolor.cli.campaign_output import draw_or_warn, save_or_warn, watcher

    if not files and family is None:
        raise InputError("give files, - for standard input, or --family")
    settings = hunt_options.settings_for(context, bool(files))
    trials = None if files else trials_for(trials, seconds, USUAL_TRIALS)
    check_outputs([picture, journal], files or [])
    check_picture(picture)
    # Whatever the user's code prints must not mix with the report.
    with redirect_stdout(sys.stderr):
        conjecture = Conjecture(claim, time_limit, seed)
        ground = None if files else ground_for(conjecture, family, size, settings)
        cores = workers or api.available_cores()
        with (
            open_pool(cores, scheduler, *files_of(conjecture, family)) as pool,
            hunt_options.progress(trials, seconds is not None) as advance,
        ):
            if ground is None:
                paths = files_under(files or (), [*filter(None, [journal, picture])])
                most = chunk_size(conjecture, reading)
                report = try_given(
                    conjecture,
                    (chunk for path in paths for chunk in chunks_of(path, reading, most)),
                    reading,
                    pool=pool,
                    journal=journal,
                    fail_fast=fail_fast,
                    on_progress=advance,
                )
            else:
                hunted = run_campaign(
                    ground,
                    trials,
                    seconds=seconds,
                    pool=pool,
                    journal=journal,
                    fail_fast=fail_fast,
                    on_outcome=watcher(advance),
                )
                report = ConjectureReport.of_hunt(hunted)
    if files and not report.instances and not report.interrupted:
        raise InputError("holds no instances", file=", ".join(map(str, files)))
    found = report.counterexample
    saved = save_or_warn(save, report.claim, found)
    if json:
        print_json(report.to_dict() | {"counterexample_file": saved and str(saved)})
    else:
        _print(report, saved)
    if picture:
        from sumcolor.certify.conjecture.pictures import draw_counterexample

        draw_or_warn(partial(draw_counterexample, picture, conjecture), found)
    raise hunt_options.exit_with(report, report.instances, journal)


def _print(report: "ConjectureReport", saved: Path | None) -> None:
    from sumcolor.cli.campaign_output import print_counterexample, print_open_case

    resumed = f" ({report.resumed:,} from the journal)" * bool(report.resumed)
    doubts = f" ({many_runs.tally(report.doubts)})" * bool(report.doubts)
    rows = [
        ("claim", report.claim),
        ("instances", f"{report.instances:,}{resumed}"),
        ("violations", f"{report.violations:,}"),
        ("undecided", f"{report.undecided:,}{doubts}"),
    ]
    if report.totals:
        rows.append(("totals", ", ".join(f"{n}: {number(t)}" for n, t in report.totals.items())))
    print_table(rows)
    if report.counterexample:
        print_counterexample(report.counterexample, report.origin, saved)
    print_open_case(report.open_case)
    if not (report.violations or report.undecided or report.interrupted):
        say("No counterexample is among these instances.")
