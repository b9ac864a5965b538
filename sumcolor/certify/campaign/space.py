"""The instances that a campaign may try: how to draw one, and which changes stay inside."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy as np

from sumcolor.certify.campaign import edits
from sumcolor.certify.campaign.classes import recipes_for
from sumcolor.certify.campaign.subject import Subject
from sumcolor.families import generate
from sumcolor.families.settings import SHAPE_SETTINGS
from sumcolor.families.table import Edit, family_named
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem

DEFAULT_SIZE = 8
# A family of fixed graphs has hardly a member that small.
DEFAULT_SIZE_IF_FIXED = 12
# A method that refuses this many draws in a row does not apply to the family.
MAX_DRAWS = 200

_SHAPES: Mapping[str, tuple[Any, ...]] = {
    "degree": (1.5, 2, 3, 4, 6),
    "hubs": (0, 0, 1, 2),
    "width": (2, 3),
    "density": (0.6, 0.8, 1),
}


@dataclass(frozen=True)
class Case:
    """A problem, with the family that it belongs to."""

    family: str
    problem: Problem

    @property
    def instance(self) -> Instance:
        """As it reads back from a file, so that a saved counterexample is the one that failed."""
        return Instance.from_dict(Instance.numbered(self.problem).to_dict())


@dataclass(frozen=True)
class Space:
    """Up to `size` jobs, of `family` or else of the subject's own class, with these `settings`."""

    subject: Subject
    family: str | None = None
    size: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.family is None and self.subject.method is None:
            raise InputError("your own algorithm needs a family; `sumcolor generate` lists them")
        self.draw(Random(0))  # Refuses bad settings before any work starts.

    @property
    def max_jobs(self) -> int:
        fixed = self.family is not None and not family_named(self.family).edits
        return self.size or (DEFAULT_SIZE_IF_FIXED if fixed else DEFAULT_SIZE)

    def description(self) -> dict[str, Any]:
        """Everything that decides the trials, for the journal."""
        chosen = {"family": self.family, "size": self.max_jobs, "settings": dict(self.settings)}
        return self.subject.description() | chosen

    def draw(self, rng: Random) -> Case:
        recipes = recipes_for(self.subject.method, self.family)
        shape = SHAPE_SETTINGS & self.settings.keys()
        fitting = [r for r in recipes if shape <= set(family_named(r.family).shape_settings)]
        for _ in range(MAX_DRAWS):
            recipe = rng.choice(fitting or recipes)
            choices = {**self._shape_choices(recipe.family), **recipe.choices}
            if {"min_demand", "max_demand"} & self.settings.keys():
                choices |= {"min_demand": [None], "max_demand": [None]}
            settings = {name: rng.choice(values) for name, values in choices.items()}
            # Small instances are few and mostly easy, so lean toward the largest size.
            size = max(rng.randint(min(2, self.max_jobs), self.max_jobs) for _ in range(3))
            settings.update(self.settings)
            instance = generate(recipe.family, size, rng.getrandbits(63), **settings)
            if (refusal := self.subject.why_not(instance.problem)) is None:
                return Case(recipe.family, instance.problem)
        raise NotApplicableError(
            f"{self.subject.name} does not apply to these instances: {refusal}"
        )

    def near(self, case: Case, rng: Random) -> Case:
        """A few random changes away. Those that would leave the space are skipped."""
        for _ in range(rng.randint(1, 4)):
            changed = edits.mutated(case.problem, self._edits(case), rng)
            if self._admits(changed, case.problem):
                case = Case(case.family, changed)
        return case

    def smaller(self, case: Case) -> Iterator[Case]:
        for step in edits.smaller, edits.smaller_and_reordered:
            for problem in step(case.problem, self._edits(case)):
                if self._admits(problem, case.problem):
                    yield Case(case.family, problem)

    def _edits(self, case: Case) -> tuple[Edit, ...]:
        return family_named(case.family).edits

    def _shape_choices(self, family: str) -> dict[str, tuple[Any, ...]]:
        names = [name for name in family_named(family).shape_settings if name in _SHAPES]
        if "degree" in names and "density" in names:
            names.remove("degree" if "density" in self.settings else "density")
        return {name: _SHAPES[name] for name in names}

    def _admits(self, problem: Problem, before: Problem) -> bool:
        degree = np.bincount(problem.edges.ravel()).max(initial=0)
        return bool(
            problem.job_count <= self.max_jobs
            and problem.has_bundles == before.has_bundles
            and problem.demands.min() >= self.settings.get("min_demand", 1)
            and degree <= self.settings.get("max_degree", degree)
            and self._keeps_bundle_kind(problem, before)
            and self.subject.why_not(problem) is None
        )

    def _keeps_bundle_kind(self, problem: Problem, before: Problem) -> bool:
        kind = self.settings.get("bundle_kind", "")
        if kind == "singletons":
            return bool((problem.bundles.sizes > 1).sum() <= (before.bundles.sizes > 1).sum())
        if kind.startswith("connected"):
            return all(edits.is_connected(problem, jobs) for jobs in problem.bundles)
        return True
