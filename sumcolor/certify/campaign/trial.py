"""One trial: run the algorithm on an instance, and check every claim in exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from sumcolor.certify.campaign.oracle import Reference, reference
from sumcolor.certify.campaign.own_code import ImproperError, RaisedError
from sumcolor.certify.campaign.subject import Answer, Subject
from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.model.errors import NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance, Number
from sumcolor.model.result import plain_number

Fault = Literal["ratio", "lower-bound", "proof-step", "improper", "exception", "crash", "oracle"]


class TrialResult(Struct, frozen=True, omit_defaults=True):
    """A trial passed, unless it has a `fault` or is `undecided`. `reason` explains either.

    `lower` is the optimum where `exact`, and a lower bound on it otherwise.
    """

    fault: Fault | None = None
    undecided: bool = False
    reason: str = ""
    cost: Fraction | None = None
    lower: Fraction | None = None
    exact: bool = False
    guarantee: Fraction | None = None
    oracle: str = ""
    proof_steps: int = 0

    @property
    def verdict(self) -> Literal["passed", "violation", "undecided"]:
        return "violation" if self.fault else "undecided" if self.undecided else "passed"

    @property
    def ratio(self) -> Fraction | None:
        """Cost over optimum where `exact`, and no less than that otherwise."""
        if self.cost is None or self.lower is None or self.lower == 0 < self.cost:
            return None
        return self.cost / self.lower if self.cost else Fraction(1)


def try_on(
    subject: Subject, instance: Instance, oracle: Callable[[Answer], Reference] | None = None
) -> TrialResult:
    """`oracle` replaces the usual source of the optimum."""
    try:
        answer = subject.answer(instance)
    except RaisedError as error:
        return TrialResult("exception", reason=f"it raised {error}")
    except ImproperError as error:
        return TrialResult("improper", reason=str(error))
    except OutOfTimeError:
        return TrialResult(undecided=True, reason="it ran out of time")
    except NotApplicableError as error:
        return TrialResult(undecided=True, reason=str(error))
    if rule := broken_rule(instance, answer.coloring):
        return TrialResult("improper", reason=rule)
    try:
        known = oracle(answer) if oracle else reference(instance, subject.method, subject.seconds)
    except SolverFaultError as error:
        return TrialResult(undecided=True, reason=f"the oracle failed: {error}")
    return judged(answer, checked_cost(instance, answer.coloring), known)


def judged(answer: Answer, cost: Number, known: Reference) -> TrialResult:
    """The verdict on a proper coloring of this cost, and on the claims made with it."""
    best = min(cost, known.upper)
    measured = TrialResult(
        cost=Fraction(cost),
        lower=Fraction(min(cost, known.lower)),
        exact=known.lower == best,
        guarantee=answer.guarantee,
        oracle=known.oracle,
        proof_steps=len(answer.proof_steps),
    )
    if found := _fault(answer, cost, known):
        return replace(measured, fault=found[0], reason=found[1])
    if doubt := answer.unproved or _doubt(answer, cost, known):
        return replace(measured, undecided=True, reason=doubt)
    return measured


def _fault(answer: Answer, cost: Number, known: Reference) -> tuple[Fault, str] | None:
    best = min(cost, known.upper)
    shown = f"the optimum{' is' if known.lower == best else ' is at most'} {plain_number(best)}"
    if best < known.lower:
        return "oracle", f"{known.oracle} gives the bound {plain_number(known.lower)}, but {shown}"
    if answer.guarantee is not None and cost > answer.guarantee * best:
        return "ratio", (
            f"the cost is {plain_number(cost)} and {shown}: "
            f"the ratio {float(cost / best):.6g} is above {float(answer.guarantee):.6g}"
        )
    if answer.lower_bound > best:
        return "lower-bound", f"it claims the bound {plain_number(answer.lower_bound)}, but {shown}"
    for step in answer.proof_steps:
        left, right = Fraction(step["left"]), Fraction(step["right"])
        if left > right:
            values = f"{float(left):.10g} > {float(right):.10g}"
            return "proof-step", f"a step of its proof fails, {values}: {step['claim']}"
    return None


def _doubt(answer: Answer, cost: Number, known: Reference) -> str | None:
    if answer.guarantee is not None and cost > answer.guarantee * known.lower:
        return "the oracle found no optimum in time, and its bound is too weak to decide"
    return None
