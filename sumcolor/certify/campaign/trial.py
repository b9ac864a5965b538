"""One trial: run the algorithm on an instance, and check every claim in exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, Protocol

from msgspec import Struct
from msgspec.structs import replace

from sumcolor.certify.campaign.oracle import Reference, reference
from sumcolor.certify.campaign.own_code import ImproperError, RaisedError
from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError, SolverFaultError
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number, plain_number

Fault = Literal[
    "ratio",
    "lower-bound",
    "proof-step",
    "phase",
    "improper",
    "feasible",
    "exception",
    "crash",
    "oracle",
    "conjecture",
]
# A larger instance is not climbed from, so its colorings are not kept.
MOST_JOBS_GUIDED = 200


class TrialResult(Struct, frozen=True, omit_defaults=True):
    """A trial passed, unless it has a `fault` or is `undecided`. `reason` explains either.

    `lower` is the optimum where `exact`, and a lower bound on it otherwise. `own_cost` is that
    of the paper's algorithm, before any tidying. `phases` says of each whether it had work.
    A conjecture has a `margin` in place of a ratio: the higher, the closer to false.
    `guides` rank the jobs by their last color: in an optimum, and in the algorithm's coloring.
    `order` is that of the jobs, where a given instance did worst in another.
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
    infeasible: bool = False
    own_cost: Fraction | None = None
    phases: tuple[tuple[str, bool], ...] = ()
    margin: float | None = None
    guides: tuple[tuple[int, ...], ...] = ()
    order: tuple[int, ...] = ()

    @property
    def verdict(self) -> Literal["passed", "violation", "undecided"]:
        return "violation" if self.fault else "undecided" if self.undecided else "passed"

    @property
    def ratio(self) -> Fraction | None:
        """Cost over optimum where `exact`, and no less than that otherwise."""
        return self._over_optimum(self.cost)

    @property
    def own_ratio(self) -> Fraction | None:
        return self._over_optimum(self.own_cost)

    @property
    def score(self) -> float | None:
        """What a hunt climbs. A ratio against a mere bound would lead it to weak bounds."""
        if self.cost is None or not self.exact:
            return self.margin
        return float(self.cost) / float(self.lower) if self.lower else 1.0

    def _over_optimum(self, cost: Fraction | None) -> Fraction | None:
        if cost is None or self.lower is None or self.lower == 0 < cost:
            return None
        return cost / self.lower if cost else Fraction(1)


CRASHED = TrialResult("crash", reason="it killed or froze the process that ran it, more than once")
OUT_OF_TIME = TrialResult(undecided=True, reason="it ran out of time")


@dataclass(frozen=True)
class Answer:
    """A coloring and the claims that came with it. `unproved` says why a promise is missing.

    With no coloring it claims that there is none, unless that is `unproved`.
    """

    coloring: Coloring | None
    guarantee: Fraction | None
    lower_bound: Number = 0
    proof_steps: Sequence[Mapping[str, str]] = ()
    unproved: str | None = None
    own_cost: Fraction | None = None
    phases: Mapping[str, object] = field(default_factory=dict)


class Algorithm(Protocol):
    @property
    def method(self) -> Method | None: ...

    @property
    def seconds(self) -> float: ...

    def answer(self, instance: Instance) -> Answer: ...


def try_on(
    subject: Algorithm, instance: Instance, oracle: Callable[[Answer], Reference] | None = None
) -> TrialResult:
    """`oracle` replaces the usual source of the optimum."""
    try:
        answer = subject.answer(instance)
    except RaisedError as error:
        return TrialResult("exception", reason=f"it raised {error}")
    except ImproperError as error:
        return TrialResult("improper", reason=str(error))
    except OutOfTimeError:
        return OUT_OF_TIME
    except NotApplicableError as error:
        return TrialResult(undecided=True, reason=str(error))
    if answer.coloring is not None and (rule := broken_rule(instance, answer.coloring)):
        return TrialResult("improper", reason=rule)
    cost = None if answer.coloring is None else checked_cost(instance, answer.coloring)
    try:
        known = (
            oracle(answer) if oracle else reference(instance, subject.method, subject.seconds, cost)
        )
    except SolverFaultError as error:
        return TrialResult(undecided=True, reason=f"the oracle failed: {error}")
    return _without_coloring(answer, known) if cost is None else judged(answer, cost, known)


def judged(answer: Answer, cost: Number, known: Reference) -> TrialResult:
    """The verdict on a proper coloring of this cost, and on the claims made with it."""
    if known.infeasible:
        return TrialResult("oracle", reason=f"{known.oracle} says that no coloring exists")
    best = cost if known.upper is None else min(cost, known.upper)
    measured = TrialResult(
        cost=Fraction(cost),
        lower=Fraction(min(cost, known.lower)),
        exact=known.lower == best,
        guarantee=answer.guarantee,
        oracle=known.oracle,
        proof_steps=len(answer.proof_steps),
        own_cost=answer.own_cost,
        phases=tuple((name, bool(work)) for name, work in answer.phases.items()),
        guides=guides_from(known.coloring or answer.coloring, answer.coloring),
    )
    if found := _fault(answer, cost, best, known):
        return replace(measured, fault=found[0], reason=found[1])
    if doubt := answer.unproved or _doubt(answer, cost, known):
        return replace(measured, undecided=True, reason=doubt)
    return measured


def guides_from(*colorings: Coloring | None) -> tuple[tuple[int, ...], ...]:
    guides = []
    for coloring in colorings:
        if coloring is not None and 0 < len(coloring) <= MOST_JOBS_GUIDED:
            ends = coloring.finish_times.tolist()
            rank = {end: place for place, end in enumerate(sorted(set(ends)), 1)}
            guides.append(tuple(map(rank.__getitem__, ends)))
    return tuple(guides)


def _without_coloring(answer: Answer, known: Reference) -> TrialResult:
    if known.infeasible:
        return TrialResult(exact=True, infeasible=True, oracle=known.oracle)
    if known.upper is not None and answer.unproved is None:
        reason = f"it says that no coloring exists, but one costs {plain_number(known.upper)}"
        return TrialResult("feasible", reason=reason, oracle=known.oracle)
    reason = answer.unproved or "the oracle found neither a coloring nor a refutation in time"
    return TrialResult(undecided=True, reason=reason, oracle=known.oracle)


def _fault(
    answer: Answer, cost: Number, best: Number, known: Reference
) -> tuple[Fault, str] | None:
    shown = f"the optimum{' is' if known.lower == best else ' is at most'} {plain_number(best)}"
    if best < known.lower:
        return "oracle", f"{known.oracle} gives the bound {plain_number(known.lower)}, but {shown}"
    if answer.guarantee is not None and cost > answer.guarantee * best:
        ratio = f"{float(cost / best):.6g}" if best else "∞"
        return "ratio", (
            f"the cost is {plain_number(cost)} and {shown}: "
            f"the ratio {ratio} is above {float(answer.guarantee):.6g}"
        )
    if answer.lower_bound > best:
        return "lower-bound", f"it claims the bound {plain_number(answer.lower_bound)}, but {shown}"
    for step in answer.proof_steps:
        left, right = Fraction(step["left"]), Fraction(step["right"])
        if left > right:
            values = f"{float(left):.10g} > {float(right):.10g}: {step['claim']}"
            if "phase" in step:
                return "phase", f"the phase {step['phase']} breaks its lemma, {values}"
            return "proof-step", f"a step of its proof fails, {values}"
    return None


def _doubt(answer: Answer, cost: Number, known: Reference) -> str | None:
    if answer.guarantee is not None and cost > answer.guarantee * known.lower:
        return "the oracle found no optimum in time, and its bound is too weak to decide"
    return None
