"""`sumcolor certify`."""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from sumcolor import api
from sumcolor.cli import family_options as families
from sumcolor.cli import many_runs, options
from sumcolor.cli.output import ExitCode, note
from sumcolor.formats.files import check_outputs
from sumcolor.formats.reading import read_many
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance

_FOR_FILES_TOO = {"objective", "preemptive"}
_TRIALS = 200
_CERTIFICATES = Path("certificates")


def command(
    context: typer.Context,
    algorithm: Annotated[
        str, typer.Argument(metavar="METHOD", help="A method's name, or your own module:function.")
    ],
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Files or folders, in place of a search."),
    ] = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", min=1, help=f"How many instances; else {_TRIALS}.")
    ] = None,
    seed: options.Seed = 0,
    family: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="From `sumcolor generate`; else the method's own class."),
    ] = None,
    ratio: Annotated[
        str | None,
        typer.Option(metavar="R", help="The factor to hold it to, such as 1.5 or 4/3."),
    ] = None,
    size: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The most jobs in a trial; usually 8.")
    ] = None,
    epsilon: options.Epsilon = None,
    option: options.MethodOptions = None,
    time_limit: Annotated[
        float,
        typer.Option(metavar="SECONDS", help="For each instance, and again for its optimum."),
    ] = 10,
    fail_fast: Annotated[bool, typer.Option("--fail-fast", help="Stop at a violation.")] = False,
    save: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where a counterexample goes.")
    ] = Path("counterexamples"),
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
    objective: options.ObjectiveOption = None,
    preemptive: options.Preemptive = None,
    min_demand: families.MinDemand = None,
    max_demand: families.MaxDemand = None,
    max_weight: families.MaxWeight = None,
    bundles: families.Bundles = None,
    bundle_kind: families.BundleKind = None,
    concurrency: families.Concurrency = None,
    degree: families.Degree = None,
    density: families.Density = None,
    max_degree: families.MaxDegree = None,
    hubs: families.Hubs = None,
    width: families.Width = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    color: options.Color = None,
    json: options.Json = False,
) -> None:
    """Hunt for an instance on which an algorithm breaks its ratio, or fails.

    Example: sumcolor certify mymodule:solve --family tree-edges --ratio 1.5
    """
    from sumcolor.batch.pool import open_pool
    from sumcolor.batch.runs import files_under
    from sumcolor.certify.campaign.given import certify_instances
    from sumcolor.certify.campaign.hunt import run_campaign
    from sumcolor.certify.campaign.space import Space
    from sumcolor.certify.campaign.subject import Subject
    from sumcolor.cli.campaign_output import CampaignOutput

    settings = families.family_settings(context)
    if files:
        generating = [*sorted(settings.keys() - _FOR_FILES_TOO), "family", "size", "trials"]
        _refuse(context, generating, "is for generated instances, not for files")
    else:
        _refuse(context, ["format", "encoding", "color", "certificates"], "is for files only")
    trials = trials or _TRIALS
    check_outputs([worst, plot, journal], files or [])
    output = CampaignOutput(save, certificates or _CERTIFICATES, worst, plot)
    read = partial(read_many, color=color, objective=objective, preemptive=preemptive)
    written = [output.certificates, *filter(None, [journal, worst, plot])]
    instances = [
        (name, _readable(instance))
        for file in files_under(files or (), written)
        for name, instance in read(file, format, encoding=encoding)
    ]
    if files and not instances:
        raise InputError("holds no instances", file=", ".join(map(str, files)))
    # Whatever the user's code prints must not mix with the report.
    with redirect_stdout(sys.stderr):
        method_options = options.parse_options(option)
        subject = Subject.of(algorithm, ratio, epsilon, method_options, time_limit, seed)
        space = None if files else Space(subject, family, size, settings)
        with (
            open_pool(workers or api.available_cores(), scheduler, subject.source) as pool,
            many_runs.progress_bar(len(instances) or trials) as advance,
        ):
            if space is None:
                start = partial(
                    certify_instances,
                    subject,
                    instances,
                    keep=output.save_certificate,
                    prove_all=certificates is not None,
                )
            else:
                start = partial(run_campaign, space, trials)
            report = start(
                pool=pool,
                journal=journal,
                fail_fast=fail_fast,
                on_outcome=lambda outcome: advance(outcome.verdict),
            )
    output.put_out(report, json)
    if report.interrupted:
        hint = "the same command resumes" if journal else "with --journal FILE, a rerun resumes"
        note(f"interrupted: these are the trials so far; {hint}")
        raise typer.Exit(ExitCode.INTERRUPTED)
    if report.violations:
        raise typer.Exit(ExitCode.CHECK_FAILED)
    raise typer.Exit(ExitCode.NOT_REACHED if report.undecided else ExitCode.DONE)


def _refuse(context: typer.Context, names: list[str], reason: str) -> None:
    for name in names:
        if context.params[name] is not None:
            raise InputError(f"--{name.replace('_', '-')} {reason}")


def _readable(instance: Instance | InputError) -> Instance:
    if isinstance(instance, InputError):
        raise instance
    return instance
