"""`certify`, `conjecture` and `reduce --trials` as functions. They run in this process."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumcolor.formats.choices import Choices
from sumcolor.formats.files import FilePath
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

if TYPE_CHECKING:
    from sumcolor.certify.campaign.report import Report
    from sumcolor.certify.conjecture.report import ConjectureReport
    from sumcolor.certify.reductions.campaign import ReductionReport

Function = Callable[..., Any]


def hunt(
    algorithm: Function | str,
    family: Function | str | None = None,
    ratio: float | Fraction | str | None = None,
    *,
    size: int | None = None,
    trials: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    time_limit: float = 10.0,
    epsilon: float | Fraction | None = None,
    fail_fast: bool = False,
    journal: FilePath | None = None,
    picture: FilePath | None = None,
    **settings: Any,
) -> Report:
    """Search a family for an instance on which an algorithm breaks `ratio`, as `certify` does.

    `settings` are those of `generate`. Ctrl-C ends it, with the trials so far.

    >>> def one_each(instance):
    ...     return {job: [color] for color, job in enumerate(instance.jobs, 1)}
    >>> report = hunt(one_each, "paths", ratio=1.25, trials=20)
    >>> len(report.counterexample.instance.jobs), report.counterexample.outcome.ratio
    (3, Fraction(3, 2))
    """
    from sumcolor.certify.campaign.grounds import USUAL_TRIALS, ground_for, trials_for
    from sumcolor.certify.campaign.hunt import run_campaign
    from sumcolor.certify.campaign.pictures import check_picture, draw_finding
    from sumcolor.certify.campaign.subject import Subject

    check_picture(picture)
    subject = Subject.of(algorithm, ratio, epsilon, seconds=time_limit, seed=seed)
    report = run_campaign(
        ground_for(subject, family, size, settings),
        trials_for(trials, seconds, USUAL_TRIALS),
        seconds=seconds,
        journal=None if journal is None else Path(journal),
        fail_fast=fail_fast,
    )
    if picture is not None and (found := report.counterexample or report.worst):
        draw_finding(picture, subject, found)
    return report


def conjecture(
    claim: Function | str,
    instances: FilePath | Iterable[Instance | FilePath] | None = None,
    *,
    family: Function | str | None = None,
    size: int | None = None,
    trials: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    time_limit: float = 10.0,
    fail_fast: bool = False,
    journal: FilePath | None = None,
    picture: FilePath | None = None,
    **settings: Any,
) -> ConjectureReport:
    """Test an expression or a function on `instances` or files, or else by a hunt in `family`.

    >>> report = conjecture("optimum <= n + 1", family="trees", trials=20)
    >>> report.counterexample.outcome.reason
    'it is false with n = 4, optimum = 6'
    """
    from sumcolor.batch.runs import files_under
    from sumcolor.certify.campaign.grounds import ground_for, trials_for
    from sumcolor.certify.campaign.hunt import run_campaign
    from sumcolor.certify.campaign.pictures import check_picture
    from sumcolor.certify.conjecture.chunks import Chunk, chunks_of
    from sumcolor.certify.conjecture.claim import USUAL_TRIALS, Conjecture
    from sumcolor.certify.conjecture.given import chunk_size, try_given
    from sumcolor.certify.conjecture.pictures import draw_counterexample
    from sumcolor.certify.conjecture.report import ConjectureReport

    def chunks(items: Iterable[object]) -> Iterable[Chunk]:
        for number, item in enumerate(items, 1):
            if isinstance(item, Instance):
                yield Chunk(f"instance {number}", ((0, item),), as_it_is)
            elif isinstance(item, str | os.PathLike):
                for path in files_under([Path(item)]):
                    yield from chunks_of(path, as_it_is, chunk_size(tested, as_it_is))
            else:
                raise InputError(f"expected an Instance or a file's name, not {shown(item)}")

    if (instances is None) == (family is None):
        raise InputError("give either instances or a family")
    check_picture(picture)
    tested, as_it_is = Conjecture(claim, time_limit, seed), Choices()
    log = None if journal is None else Path(journal)
    if instances is None:
        ground = ground_for(tested, family, size, settings)
        most = trials_for(trials, seconds, USUAL_TRIALS)
        hunted = run_campaign(ground, most, seconds=seconds, journal=log, fail_fast=fail_fast)
        report = ConjectureReport.of_hunt(hunted)
    elif settings or (size, trials, seconds) != (None, None, None):
        raise InputError("size, trials, seconds and settings are for a family")
    else:
        items = [instances] if isinstance(instances, str | os.PathLike | Instance) else instances
        report = try_given(tested, chunks(items), as_it_is, journal=log, fail_fast=fail_fast)
        if not (report.instances or report.interrupted):
            raise InputError("there are no instances to test")
    if picture is not None and report.counterexample:
        draw_counterexample(picture, tested, report.counterexample)
    return report


def check_reduction(
    reduction: Function | str,
    kind: str | None = None,
    *,
    trials: int = 50,
    seed: int = 0,
    time_limit: float = 60.0,
) -> ReductionReport:
    """Try a reduction on small sources, half yes and half no, as `reduce --trials` does.

    `reduction` is a built-in one's name, or a function that returns `(Instance, threshold)` for
    a source of this `kind`: "3sat", "independent-set" or "list-coloring".

    >>> report = check_reduction("independent-set-matching", trials=4)
    >>> report.yes, report.no, report.violations
    (2, 2, 0)
    """
    from sumcolor.certify.campaign.grounds import trials_for
    from sumcolor.certify.campaign.subject import check_time_limit
    from sumcolor.certify.reductions.campaign import try_reduction
    from sumcolor.certify.reductions.choice import ReductionChoice

    check_time_limit(time_limit)
    trials_for(trials, None, 1)
    return try_reduction(ReductionChoice(reduction, kind, time_limit), trials, seed)
