"""The one shape that every reduction has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NoReturn, TypeVar

from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number, plain_number
from sumcolor.reductions.promises import Promise
from sumcolor.reductions.sources import Question

# The file of a target this large can still be read back.
MOST_JOBS = 1_000_000

Solution = TypeVar("Solution")


def _no_map(_: object) -> NoReturn:
    raise AssertionError("this target has no maps")


@dataclass(frozen=True)
class Target(Generic[Solution]):
    """The source is a yes-instance exactly when `instance` has a coloring within `threshold`.

    `witness` turns a solution of the source into such a coloring, and `decode` turns any such
    coloring into a solution of the source; a user's reduction has neither. `gadgets`
    names each job's gadget.
    """

    instance: Instance
    threshold: Number
    gadgets: list[str]
    witness: Callable[[Solution], Coloring] = _no_map
    decode: Callable[[Coloring], Solution] = _no_map

    @property
    def has_maps(self) -> bool:
        return self.witness is not _no_map

    @property
    def shown_threshold(self) -> object:
        """As a decimal, or as text where it has none."""
        try:
            return plain_number(self.threshold)
        except ValueError:
            return str(self.threshold)


@dataclass(frozen=True)
class Reduction:
    """A row of the table. `size` counts the target's jobs without building it.

    `tight` says that the threshold is also a lower bound, so a witness must cost just that.
    `preemptive` is None where all demands are 1. `ours` says what the paper does not give.
    """

    name: str
    source_type: type[Question[Any]]
    theorem: str
    size: Callable[[Any], int] | None
    construct: Callable[[Any], Target[Any]]
    promises: tuple[Promise, ...] = ()
    tight: bool = False
    preemptive: bool | None = None
    ours: str | None = None

    def build(self, source: Question[Solution]) -> Target[Solution]:
        if self.size is not None and (jobs := self.size(source)) > MOST_JOBS:
            raise InputError(
                f"the target of {self.name} would have {jobs:,} jobs; the limit is {MOST_JOBS:,}"
            )
        return self.construct(source)
