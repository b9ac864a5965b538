"""The loss that the papers allow each phase, at the thresholds in use.

A lemma reads the coloring before its phase, and names groups of edges, each with the most that
their finish times may total afterwards. No other edge may be delayed. Times are those that the
proofs reckon with: rank c counts as c in the main zone, and as 2c/ε in an extra one.
docs/methods/schemes-proofs.md derives each allowance.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from sumcolor.engine.ptas.classes import Classes, Kind
from sumcolor.engine.ptas.intervals import Colors, common, last, size, union
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring

Allowances = Iterator[tuple[list[int], Fraction | int]]


@dataclass(frozen=True)
class Step:
    """A phase's input and its output."""

    classes: Classes
    before: ZonedColoring
    after: ZonedColoring

    @cached_property
    def finish(self) -> list[Fraction | int]:
        return self.before.nominal_finish_times()

    def in_a_zone(self, amounts: Iterable[int]) -> list[Fraction]:
        """When these numbers of colors end, one after another in an extra zone."""
        return [2 * rank / self.classes.layers.precision for rank in accumulate(amounts)]

    def moved_whole(self, jobs: list[int]) -> Fraction | int:
        return sum(self.in_a_zone(self.classes.demands[job] for job in jobs))

    def topped_up(self, jobs: list[int], amounts: Iterable[int]) -> Allowances:
        """Each edge keeps its finish time, unless what it gets from an extra zone ends later."""
        for job, end in zip(jobs, self.in_a_zone(amounts), strict=True):
            yield [job], max(self.finish[job], end)


Lemma = Callable[[Step], Allowances]


def small_edges(step: Step) -> Allowances:
    """Trees, Phase 3; Planar, Phase 4."""
    for _, jobs in step.classes.entering(Kind.SMALL):
        yield jobs, step.moved_whole(jobs)


def shifted_edges(step: Step) -> Allowances:
    """Trees, Phase 4: within their own colors, an edge ends at most its floor later."""
    classes = step.classes
    for _, jobs in classes.entering(Kind.FREQUENT):
        shared = union(step.before.main[job] for job in jobs)
        places = accumulate(classes.demands[job] for job in jobs)
        latest = _nth(shared, (p + classes.floor(j) for p, j in zip(places, jobs, strict=True)))
        yield jobs, max(sum(latest), sum(step.finish[job] for job in jobs))


def completed_edges(step: Step) -> Allowances:
    """Trees, Phase 5. At the paper's thresholds so little is lacking that no edge is delayed."""
    for _, jobs in step.classes.entering(Kind.FREQUENT):
        lacking = (step.classes.demands[job] - size(step.before.main[job]) for job in jobs)
        yield from step.topped_up(jobs, lacking)


def reordered_edges(step: Step) -> Allowances:
    """Planar, Phase 5: only the marked edges add anything, and each has another at its tail."""
    leaving = step.classes.leaving(Kind.FREQUENT)
    may_meet = {job for _, jobs in leaving if len(jobs) > 1 for job in jobs}
    for _, jobs in step.classes.entering(Kind.FREQUENT):
        marked = [job for job in jobs if job in may_meet and not step.after.main[job]]
        yield jobs, sum(step.finish[job] for job in jobs) + step.moved_whole(marked)


def repaired_edges(step: Step) -> Allowances:
    """Planar, Phase 6: a large edge pays only for the colors that it shared at its tail."""
    classes, main = step.classes, step.before.main
    taken = {tail: union(main[j] for j in jobs) for tail, jobs in classes.leaving(Kind.FREQUENT)}
    for _, jobs in classes.entering(Kind.LARGE):
        tails = classes.orientation.tails[jobs].tolist()
        lost = {
            j: size(common(main[j], taken.get(t, []))) for j, t in zip(jobs, tails, strict=True)
        }
        losers = sorted(filter(lost.get, jobs), key=step.finish.__getitem__)
        yield from step.topped_up(losers, map(lost.__getitem__, losers))


def lifted_edges(step: Step) -> Allowances:
    """Planar, Phase 7: only a low edge, one that ends by 2/ε times its floor, may be delayed."""
    classes = step.classes
    for _, jobs in classes.entering(Kind.FREQUENT):
        low = [
            job
            for job in jobs
            if step.before.main[job] and not step.after.main[job]
            if step.finish[job] * classes.layers.precision <= 2 * classes.floor(job)
        ]
        yield low, step.moved_whole(low)


def no_delay(step: Step) -> Allowances:
    """Trees, Phase 6; Planar, Phase 8."""
    return iter(())


def _nth(colors: Colors, places: Iterable[int]) -> Iterator[int]:
    """For places that do not fall, the color at each; or the last, if there are fewer."""
    index = passed = 0
    for place in places:
        while index < len(colors) and passed + size([colors[index]]) < place:
            passed, index = passed + size([colors[index]]), index + 1
        yield colors[index][0] + place - passed - 1 if index < len(colors) else last(colors)
