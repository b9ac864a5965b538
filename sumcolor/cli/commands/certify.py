"""`sumcolor certify`."""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.cli import family_options as families
from sumcolor.cli import hunt_options, many_runs, options
from sumcolor.formats.choices import Choices
from sumcolor.formats.files import check_outputs
from sumcolor.formats.reading import read_each
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance

_CERTIFICATES = Path("certificates")


@options.with_reading()
@families.with_family_settings
def command(
    context: typer.Context,
    algorithm: Annotated[
        str, typer.Argument(metavar="METHOD", help="A method's name, or your own module:function.")
    ],
    files: hunt_options.Files = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="How many instances; else 200.")
    ] = None,
    seconds: hunt_options.Seconds = None,
    seed: options.Seed = 0,
    family: hunt_options.Family = None,
    ratio: Annotated[
        str | None,
        typer.Option(metavar="R", help="The factor to hold it to, such as 1.5 or 4/3."),
    ] = None,
    size: hunt_options.Size = None,
    orders: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Try each given instance in N other job orders."),
    ] = None,
    epsilon: options.Epsilon = None,
    option: options.MethodOptions = None,
    time_limit: Annotated[
        float,
        typer.Option(metavar="SECONDS", help="For each instance, and again for its optimum."),
    ] = 10,
    fail_fast: hunt_options.FailFast = False,
    save: hunt_options.Save = hunt_options.COUNTEREXAMPLES,
    picture: hunt_options.Picture = None,
    certificates: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Save a proof of each file's lower bound here."),
    ] = None,
    worst: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the instance of the worst ratio.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the ratios as .svg or .png.")
    ] = None,
    workers: options.Workers = None,
    scheduler: many_runs.Scheduler = None,
    journal: many_runs.JournalFile = None,
    *,
    reading: Choices,
    json: options.Json = False,
) -> None:
    """Hunt for an instance on which an algorithm breaks its ratio, or fails.

    Example: sumcolor certify mymodule:solve --family tree-edges --ratio 1.5
    """
    from sumcolor.batch.pool import open_pool
    from sumcolor.batch.runs import files_under
    from sumcolor.certify.campaign.given import certify_instances
    from sumcolor.certify.campaign.grounds import USUAL_TRIALS, files_of, ground_for, trials_for
    from sumcolor.certify.campaign.hunt import run_campaign
    from sumcolor.certify.campaign.subject import Subject
    from sumcolor.cli.campaign_output import CampaignOutput, watcher

    settings = hunt_options.settings_for(context, bool(files))
    if not files:
        hunt_options.refuse(context, ["certificates"], "is for files only")
    trials = trials_for(trials, seconds, USUAL_TRIALS)
    check_outputs([worst, plot, picture, journal], files or [])
    output = CampaignOutput(save, certificates or _CERTIFICATES, worst, plot, picture)
    written = [output.certificates, *filter(None, [journal, worst, plot, picture])]
    instances = [
        (name, _readable(instance))
        for file in files_under(files or (), written)
        for name, instance in read_each(file, reading)
    ]
    if files and not instances:
        raise InputError("holds no instances", file=", ".join(map(str, files)))
    # Whatever the user's code prints must not mix with the report.
    with redirect_stdout(sys.stderr):
        method_options = options.parse_options(option)
        subject = Subject.of(algorithm, ratio, epsilon, method_options, time_limit, seed)
        if files:
            start = partial(
                certify_instances,
                subject,
                instances,
                keep=output.save_certificate,
                prove_all=certificates is not None,
                orders=orders or 0,
            )
        else:
            ground = ground_for(subject, family, size, settings, reorder=bool(orders))
            start = partial(run_campaign, ground, trials, seconds=seconds)
        cores = workers or api.available_cores()
        with (
            open_pool(cores, scheduler, *files_of(subject, family)) as pool,
            hunt_options.progress(len(instances) or trials, seconds is not None) as advance,
        ):
            report = start(
                pool=pool, journal=journal, fail_fast=fail_fast, on_outcome=watcher(advance)
            )
    output.put_out(report, subject, json)
    raise hunt_options.exit_with(report, report.trials, journal)


def _readable(instance: Instance | InputError) -> Instance:
    if isinstance(instance, InputError):
        raise instance
    return instance
