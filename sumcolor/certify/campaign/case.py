"""What a hunt is made of: a claim, the ground that is searched, and one case on that ground."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any, Protocol

from sumcolor.certify.campaign.moves.order import Guides
from sumcolor.certify.campaign.moves.sketch import Sketch
from sumcolor.certify.campaign.trial import TrialResult
from sumcolor.engine.core.component import Method
from sumcolor.families.settings import FamilySettings
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem


class Claim(Protocol):
    """Something that an instance can refute: an algorithm's ratio, or a conjecture."""

    @property
    def name(self) -> str: ...

    @property
    def seed(self) -> int: ...

    @property
    def seconds(self) -> float:
        """The limit on one trial."""

    @property
    def method(self) -> Method | None:
        """The built-in method that it is about."""

    @property
    def source(self) -> Path | None:
        """The user's file, which a cluster must be sent."""

    def description(self) -> dict[str, Any]:
        """Everything that decides a trial's result, for the journal."""

    def why_not(self, problem: Problem) -> str | None: ...

    def tried(self, instance: Instance, seconds: float) -> TrialResult: ...


@dataclass(frozen=True)
class Case:
    """A problem, with the family and the settings that it was drawn from.

    A user's generator leaves its own instance in `named`, and in `script` how to get it again.
    """

    family: str
    problem: Problem
    settings: FamilySettings = field(default_factory=FamilySettings)
    named: Instance | None = None
    script: Any = None

    @cached_property
    def instance(self) -> Instance:
        """As it reads back from a file, so that a saved counterexample is the one that failed."""
        if self.named is not None:
            return self.named
        numbered = Instance.numbered(self.problem)
        ids = numbered.jobs, numbered.vertex_ids, numbered.bundle_ids
        return Instance(self.problem, list(ids[0]), list(ids[1]), list(ids[2]))

    @cached_property
    def sketch(self) -> Sketch:
        return Sketch.of(self.problem)

    @property
    def mark(self) -> str:
        return self.problem.fingerprint[:16]

    @property
    def size(self) -> tuple[int, int, int]:
        return self.problem.job_count, int(self.problem.demands.sum()), len(self.problem.edges)

    def bare(self) -> Case:
        """Without its caches, to be sent to another process."""
        return replace(self, problem=replace(self.problem))


class Ground(Protocol):
    """The cases that a hunt may try."""

    @property
    def subject(self) -> Claim: ...

    def description(self) -> dict[str, Any]:
        """Everything that decides the trials, for the journal."""

    def draw(self, rng: Random) -> Case: ...

    def near(self, case: Case, rng: Random, guides: Guides = ()) -> Case | None:
        """One random change away, or None if that change came to nothing."""

    def smaller(self, case: Case) -> Iterator[Case]: ...
