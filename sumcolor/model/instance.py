"""An instance as its user sees it: a problem, with names and exact weights."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from sumcolor.model.arrays import Ragged
from sumcolor.model.coloring import ColorSet
from sumcolor.model.document import document_of, draft_from_document
from sumcolor.model.draft import Draft, Variant
from sumcolor.model.problem import Colored, Objective, Problem
from sumcolor.model.scalars import Id as Id
from sumcolor.model.scalars import Number as Number
from sumcolor.model.scalars import simplified as simplified
from sumcolor.model.timescale import Timescale
from sumcolor.model.values import collector_paused

_MOST_LISTED_PAIRS = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Jobs, their conflicts and an objective. Make one with `read` or `Instance.from_dict`.

    The weights of `problem` are the user's weights times `weight_scale`. A job table's
    `listed_resources`, with the jobs that need each, only label the picture. Its `timescale`
    says what the colors stand for, and `how_read` tells the user what was made of its columns.
    """

    problem: Problem
    jobs: Sequence[Id]
    vertex_ids: Sequence[Id]
    bundle_ids: Sequence[Id]
    weight_scale: int = 1
    listed_resources: tuple[Sequence[str], Ragged] | None = None
    timescale: Timescale | None = None
    how_read: tuple[str, ...] = ()

    @classmethod
    def numbered(cls, problem: Problem, weight_scale: int = 1) -> Instance:
        """The problem with its jobs, vertices and bundles named 1, 2, 3, …"""
        counts = problem.job_count, problem.vertex_count, len(problem.bundles)
        jobs, vertices, bundles = (range(1, count + 1) for count in counts)
        return cls(problem, jobs, vertices, bundles, weight_scale)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Instance:
        """The instance that a parsed instance file describes. Raises `InputError`."""
        return instance_from_document(document)

    def to_dict(self) -> dict[str, Any]:
        """The content of the instance file."""
        ids = self.jobs, self.vertex_ids, self.bundle_ids
        return document_of(self.problem, *ids, self.weight_scale)

    @property
    def color(self) -> Colored:
        return self.problem.color

    @property
    def objective(self) -> Objective:
        return self.problem.objective

    @property
    def preemptive(self) -> bool:
        return self.problem.preemptive

    def demand(self, job: Id) -> int:
        return int(self.problem.demands[self.job_numbers[str(job)]])

    def weight(self, job: Id) -> Number:
        scaled = int(self.problem.weights[self.job_numbers[str(job)]])
        return simplified(Fraction(scaled, self.weight_scale))

    def allowed(self, job: Id) -> ColorSet:
        """The colors that the job's time window leaves it. Without an end, they reach 2^62."""
        return ColorSet.from_intervals(self.problem.allowed[self.job_numbers[str(job)]])

    def neighbors(self, job: Id) -> list[Id]:
        """The jobs that may share no color with this one."""
        number = self.job_numbers[str(job)]
        if self._listed_neighbors is not None:
            return list(self._listed_neighbors[number])
        mates = self.problem.groups.select(self.problem.job_groups[number]).members
        return [self.jobs[mate] for mate in np.unique(mates).tolist() if mate != number]

    @cached_property
    def _listed_neighbors(self) -> list[list[Id]] | None:
        """For a small instance, on which a user's algorithm may run thousands of times."""
        groups = self.problem.groups
        if len(self.jobs) + int(groups.sizes @ groups.sizes) > _MOST_LISTED_PAIRS:
            return None
        mates: list[set[int]] = [set() for _ in self.jobs]
        for group in groups:
            for job in group:
                mates[job].update(group)
        return [[self.jobs[j] for j in sorted(own - {job})] for job, own in enumerate(mates)]

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        """Keyed by the id's text, as in a solution file: 7 and "7" are one id."""
        return {str(job): number for number, job in enumerate(self.jobs)}

    @property
    def cost_scale(self) -> int:
        """The costs of `problem` are the user's costs times this."""
        return 1 if self.objective == "makespan" else self.weight_scale

    def unscaled(self, cost: int) -> Number:
        """A cost or bound of `problem`, in the user's units."""
        return simplified(Fraction(cost, self.cost_scale))

    def __repr__(self) -> str:
        preemption = "preemptive" if self.preemptive else "non-preemptive"
        return f"<Instance: {len(self.jobs)} {self.color}, {self.objective}, {preemption}>"


def instance_from_draft(draft: Draft, override: Variant) -> Instance:
    """The one way from a reader to an instance. Raises `InputError`."""
    problem, jobs, scale = draft.numbered(override)
    vertices = draft.vertices.ids or ()
    return Instance(problem, jobs, vertices, draft.bundles.ids, scale, draft.listed_resources)


@collector_paused()
def instance_from_document(document: object, override: Variant | None = None) -> Instance:
    return instance_from_draft(draft_from_document(document, override or Variant()), Variant())
