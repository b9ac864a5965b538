"""The picture of a counterexample to a conjecture."""

from __future__ import annotations

from contextlib import suppress

from sumcolor.certify.campaign.pictures import check_drawable, write_picture
from sumcolor.certify.campaign.report import Finding
from sumcolor.certify.conjecture.claim import Conjecture
from sumcolor.certify.conjecture.invariants import Invariants, UnknownError
from sumcolor.formats.files import FilePath
from sumcolor.model.scalars import plain_number
from sumcolor.plot.counterexample import Panel


def draw_counterexample(path: FilePath, conjecture: Conjecture, found: Finding) -> None:
    """A coloring with the fewest colors, beside an optimal one."""
    instance, panels = found.instance, list[Panel]()
    check_drawable(instance)
    invariants = Invariants(instance, conjecture.seconds)
    for caption, name in (("fewest colors", "fewest_colors"), ("optimal", "cheapest")):
        with suppress(UnknownError):
            coloring = getattr(invariants, name)
            cost = plain_number(instance.unscaled(instance.problem.cost(coloring)))
            panels.append((f"{caption}: {coloring.highs.max()} colors, cost {cost}", coloring))
    title = f"{conjecture.name}: {found.outcome.reason}"
    write_picture(path, instance, panels or [("no coloring is known", None)], title)
