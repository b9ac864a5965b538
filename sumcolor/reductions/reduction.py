"""The one shape that every reduction has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.reductions.promises import Promise
from sumcolor.reductions.sources import Question

# The file of a target this large can still be read back.
MOST_JOBS = 1_000_000

Solution = TypeVar("Solution")


@dataclass(frozen=True)
class Target(Generic[Solution]):
    """The source is a yes-instance exactly when `instance` has a coloring within `threshold`.

    `witness` turns a solution of the source into such a coloring, and `decode` turns any such
    coloring into a solution of the source. `gadgets` names each job's gadget.
    """

    instance: Instance
    threshold: int
    gadgets: list[str]
    witness: Callable[[Solution], Coloring]
    decode: Callable[[Coloring], Solution]


@dataclass(frozen=True)
class Reduction:
    """A row of the table. `size` counts the target's jobs without building it.

    `tight` says that the threshold is also a lower bound, so a witness must cost just that.
    `preemptive` is None where all demands are 1.
    """

    name: str
    source_type: type[Question[Any]]
    theorem: str
    size: Callable[[Any], int]
    construct: Callable[[Any], Target[Any]]
    promises: tuple[Promise, ...]
    tight: bool = False
    preemptive: bool | None = None

    def build(self, source: Question[Solution]) -> Target[Solution]:
        if (jobs := self.size(source)) > MOST_JOBS:
            raise InputError(
                f"the target of {self.name} would have {jobs:,} jobs; the limit is {MOST_JOBS:,}"
            )
        return self.construct(source)
