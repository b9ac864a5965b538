"""Which reduction is meant: a built-in one, or a user's function from a source to a target."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from sumcolor.certify.campaign import own_code
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import simplified
from sumcolor.model.values import shown, unknown
from sumcolor.reductions.reduction import Reduction, Target
from sumcolor.reductions.sources import KINDS, Question
from sumcolor.reductions.table import reduction_named
from sumcolor.reductions.writing import as_arguments


@dataclass(frozen=True)
class ReductionChoice:
    """A name, `module:function` or a function. Unlike its row, it can be sent to a worker.

    `seconds` limits a user's function, and again the check of one source.
    """

    given: str | own_code.Function | Reduction
    kind: str | None = None
    seconds: float = 60.0
    preemptive: bool | None = None
    colors: int | None = None

    @property
    def is_own(self) -> bool:
        return callable(self.given) or (isinstance(self.given, str) and ":" in self.given)

    @property
    def row(self) -> Reduction:
        """Raises `InputError`. A user's `build` raises as `own_code.call` does."""
        if self.kind is not None and self.kind not in KINDS:
            raise InputError(unknown("kind of source", self.kind, KINDS))
        if isinstance(self.given, Reduction):
            return self.given
        if not self.is_own:
            row = reduction_named(str(self.given), self.preemptive, self.colors)
            if self.kind is not None and KINDS[self.kind] is not row.source_type:
                raise InputError(f"{row.name} does not start from {self.kind}")
            return row
        if self.kind is None:
            raise InputError(f"say with --from what your reduction starts from: {', '.join(KINDS)}")
        if self.preemptive is not None or self.colors is not None:
            raise InputError("--colors and --preemptive are for built-in reductions")
        function = own_code.load(self.given)

        def construct(source: Question[Any]) -> Target[Any]:
            arguments = as_arguments(source)
            return own_code.call(lambda: _as_target(function(*arguments)), self.seconds)

        return Reduction(
            own_code.name_of(self.given), KINDS[self.kind], "your own", None, construct
        )


def _as_target(returned: Any) -> Target[Any]:
    if not (isinstance(returned, tuple | list) and len(returned) == 2):
        raise own_code.ImproperError(f"returned {shown(returned)}, not (Instance, threshold)")
    instance, threshold = returned
    if not isinstance(instance, Instance):
        raise own_code.ImproperError(f"returned {shown(instance)} first, not an Instance")
    try:
        if isinstance(threshold, bool) or not isinstance(threshold, Real | Decimal):
            raise ValueError
        exact = simplified(Fraction(str(threshold)))
    except ValueError:
        cause = f"returned the threshold {shown(threshold)}, not a finite number"
        raise own_code.ImproperError(cause) from None
    return Target(instance, exact, [str(job).partition("/")[0] for job in instance.jobs])
