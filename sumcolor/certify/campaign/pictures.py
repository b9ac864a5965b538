"""What the picture of a counterexample shows, and writing it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sumcolor.batch.latex import escaped
from sumcolor.certify.campaign.oracle import reference
from sumcolor.certify.campaign.own_code import ImproperError, RaisedError
from sumcolor.certify.campaign.report import Finding
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.formats.files import FilePath, write_atomically
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import plain_number
from sumcolor.plot import counterexample, tikz
from sumcolor.plot.counterexample import Panel


def check_picture(path: FilePath | None) -> None:
    """Refuse, before a long run, a picture that could not be made."""
    if path is not None:
        counterexample.counterexample_format(path)


def write_picture(path: FilePath, instance: Instance, panels: Sequence[Panel], title: str) -> None:
    if (format := counterexample.counterexample_format(path)) == "tikz":
        write_atomically(path, tikz.tikz_picture(instance, panels, escaped))
    else:
        write_atomically(
            path, counterexample.counterexample_picture(instance, panels, title, format)
        )


def check_drawable(instance: Instance) -> None:
    if not 0 < len(instance.jobs) <= counterexample.MOST_JOBS:
        raise InputError(
            f"a picture shows from 1 to {counterexample.MOST_JOBS} jobs, not {len(instance.jobs):,}"
        )


def draw_finding(path: FilePath, subject: Subject, found: Finding) -> None:
    """The algorithm's coloring beside an optimal one. Both are computed again."""
    instance, name = found.instance, subject.name.rpartition(":")[2]
    check_drawable(instance)
    own: Panel = (f"{name}: no coloring", None)
    # What killed a worker must not run in this process.
    if found.outcome.fault != "crash":
        with suppress(RaisedError, ImproperError, GaveUpError, NotApplicableError):
            if (coloring := subject.answer(instance).coloring) is not None:
                proper = broken_rule(instance, coloring) is None
                verdict = f"cost {plain_number(checked_cost(instance, coloring))}" if proper else ""
                own = f"{name}: {verdict or 'improper'}", coloring
    known = reference(instance, subject.method, subject.seconds)
    caption = "no coloring exists" if known.infeasible else "no coloring was found"
    if known.upper is not None:
        best = "optimal" if known.lower == known.upper else "the best found"
        caption = f"{best}: cost {plain_number(known.upper)}"
    title = found.outcome.reason or f"the ratio is {found.outcome.ratio}"
    write_picture(path, instance, [own, (caption, known.coloring)], title[:1].upper() + title[1:])
