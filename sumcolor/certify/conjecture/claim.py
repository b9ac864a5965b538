"""A conjecture, and its verdict on one instance."""

from __future__ import annotations

import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from sumcolor.certify.campaign import own_code
from sumcolor.certify.campaign.subject import DEFAULT_SECONDS, check_time_limit
from sumcolor.certify.campaign.trial import OUT_OF_TIME, TrialResult, guides_from
from sumcolor.certify.conjecture.expression import Expression, parsed
from sumcolor.certify.conjecture.invariants import Invariants, UnknownError
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.model.errors import InputError, NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.scalars import Number, plain_number
from sumcolor.model.values import shown

USUAL_TRIALS = 2_000
_FUNCTION = re.compile(r"([\w.]+|.+\.py):[\w.]+")


@dataclass(frozen=True)
class Conjecture:
    """`claim` is an expression, `module:function`, or a function. Raises `InputError`."""

    claim: str | own_code.Function
    seconds: float = DEFAULT_SECONDS
    seed: int = 0
    method = None

    def __post_init__(self) -> None:
        if not (isinstance(self.claim, str) or callable(self.claim)):
            raise InputError(f"a claim is an expression or a function, not {shown(self.claim)}")
        check_time_limit(self.seconds)
        if self.expression is None:
            own_code.load(self.claim)

    @property
    def name(self) -> str:
        return own_code.name_of(self.claim)

    @property
    def expression(self) -> Expression | None:
        is_text = isinstance(self.claim, str) and not _FUNCTION.fullmatch(self.claim)
        return parsed(self.claim) if is_text else None

    @property
    def source(self) -> Path | None:
        return None if self.expression else own_code.source_file(self.claim)

    def description(self) -> dict[str, Any]:
        described = {"claim": self.name, "seconds": self.seconds, "seed": self.seed}
        return described | ({"code": zlib.crc32(self.source.read_bytes())} if self.source else {})

    def why_not(self, problem: Problem) -> str | None:
        return None

    def tried(self, instance: Instance, seconds: float) -> TrialResult:
        """For a hunt, which also wants to know the shape of the optimum."""
        invariants = Invariants(instance, seconds)
        result, _ = self.judged(invariants)
        return replace(result, guides=guides_from(invariants.tiny_optimum))

    def judged(self, invariants: Invariants) -> tuple[TrialResult, dict[str, Number]]:
        """The result, and the values that it rests on."""
        if (expression := self.expression) is None:
            return self._called(invariants.instance, invariants.seconds), {}
        try:
            values = {name: getattr(invariants, name) for name in expression.names}
        except (UnknownError, NotApplicableError, SolverFaultError) as error:
            return TrialResult(undecided=True, reason=str(error)), {}
        return result_for(expression, values), values

    def _called(self, instance: Instance, seconds: float) -> TrialResult:
        function, given = own_code.load(self.claim), own_code.copied(instance)
        try:
            holds = own_code.call(lambda: function(given), seconds)
        except own_code.RaisedError as error:
            return TrialResult("exception", reason=f"it raised {error}")
        except OutOfTimeError:
            return OUT_OF_TIME
        if not (isinstance(holds, int | np.bool_ | np.integer) and holds in (0, 1)):
            return TrialResult("improper", reason=f"it returned {shown(holds)}, not True or False")
        if holds:
            return TrialResult(margin=0.0)
        return TrialResult("conjecture", reason="it returned False", margin=1.0)


def result_for(expression: Expression, values: Mapping[str, Number]) -> TrialResult:
    try:
        holds, margin = expression.verdict(*(values[name] for name in expression.names))
    except ArithmeticError as error:
        return TrialResult(undecided=True, reason=f"it comes to {error}")
    if holds:
        return TrialResult(margin=margin)
    where = ", ".join(f"{name} = {plain_number(values[name])}" for name in expression.names)
    return TrialResult(
        "conjecture", reason="it is false" + f" with {where}" * bool(where), margin=margin
    )
