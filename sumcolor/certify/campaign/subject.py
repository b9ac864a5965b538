"""The algorithm under test, and what it claims about one instance."""

from __future__ import annotations

import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import Any

from sumcolor.certify.campaign import own_code
from sumcolor.certify.campaign.trial import Answer, TrialResult, try_on
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, split_options
from sumcolor.engine.registry import method_named
from sumcolor.model.claim import claim_from
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.proof import fingerprint
from sumcolor.model.result import Result
from sumcolor.model.values import shown
from sumcolor.model.windows import NEVER

DEFAULT_EPSILON = Fraction(1, 2)
DEFAULT_SECONDS = 10.0
# Local search uses all the time that it is given.
SEARCH_SECONDS_PER_JOB = 0.003
# Keeps out exponents such as 1e999999999, which would take minutes to expand.
_NUMBER = re.compile(r"\d{1,40}/[1-9]\d{0,40}|\d{1,40}(\.\d{0,40})?([eE][-+]?\d\d?)?")


@dataclass(frozen=True)
class Subject:
    """`algorithm` is a method's name, `module:function`, or a function.

    `ratio` replaces the method's own guarantee. `seconds` is the limit on each instance, for
    the algorithm and again for the oracle.
    """

    algorithm: str | own_code.Function
    ratio: Fraction | None = None
    epsilon: Fraction | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    seconds: float = DEFAULT_SECONDS
    seed: int = 0

    @classmethod
    def of(
        cls,
        algorithm: str | own_code.Function,
        ratio: object = None,
        epsilon: object = None,
        options: Mapping[str, Any] | None = None,
        seconds: float = DEFAULT_SECONDS,
        seed: int = 0,
    ) -> Subject:
        """From a user's values, checked. A float means the digits that it prints as."""
        factor, slack = _exact("the ratio", ratio, least=1), _exact("epsilon", epsilon, least=0)
        subject = cls(algorithm, factor, slack, options or {}, seconds, seed)
        check_time_limit(seconds)
        if subject.method is None and (options or epsilon is not None):
            raise InputError("epsilon and options are for built-in methods; give a ratio")
        return subject

    @property
    def name(self) -> str:
        return own_code.name_of(self.algorithm)

    @property
    def method(self) -> Method | None:
        """The row of the table, or None for a user's own algorithm."""
        built_in = isinstance(self.algorithm, str) and ":" not in self.algorithm
        return method_named(self.name) if built_in else None

    def description(self) -> dict[str, Any]:
        """Everything that decides an outcome. A user's edit to their file changes `code`."""
        described = {**vars(self), "algorithm": self.name, "options": dict(self.options)}
        if self.source is not None:
            described["code"] = zlib.crc32(self.source.read_bytes())
        return described

    @property
    def source(self) -> Path | None:
        """The file of the module in `module:function`. Raises `InputError` if there is none."""
        return None if self.method else own_code.source_file(self.algorithm)

    def why_not(self, problem: Problem) -> str | None:
        return None if self.method is None else gate.refusal(self.method, problem)

    def tried(self, instance: Instance, seconds: float) -> TrialResult:
        return try_on(self if seconds == self.seconds else replace(self, seconds=seconds), instance)

    def answer(self, instance: Instance) -> Answer:
        """Raises `RaisedError`, `ImproperError`, `OutOfTimeError` or `NotApplicableError`."""
        if self.method is not None:
            return self._answer_of(self.method, instance)
        function, given = own_code.load(self.algorithm), own_code.copied(instance)
        coloring = own_code.call(lambda: _as_coloring(instance, function(given)), self.seconds)
        return Answer(coloring, self.ratio)

    def _answer_of(self, method: Method, instance: Instance) -> Answer:
        problem, seconds = instance.problem, self.seconds
        if method.name == "search":
            seconds = min(seconds, SEARCH_SECONDS_PER_JOB * problem.job_count)
        epsilon = self.epsilon
        if epsilon is None and method.kind == "scheme":
            epsilon = DEFAULT_EPSILON
        # The seed follows from the instance, so a saved counterexample fails the same way again.
        seed = zlib.crc32(f"{self.seed} {fingerprint(problem)}".encode()) >> 1
        # A scheme then also runs at thresholds at which every phase has work on a few jobs.
        audit = {"audit": "yes"} if "audit" in method.options else {}
        options, off = split_options(audit | dict(self.options))
        task = Task.of(
            problem,
            Budget(seconds),
            seed,
            epsilon=epsilon,
            options=options,
            switched_off=off,
            cost_scale=instance.cost_scale,
        )
        try:
            drive(method, task)
        except (InputError, NotApplicableError):
            raise
        except Exception as error:
            raise own_code.RaisedError(own_code.described(error)) from error
        promises, best, details = method.guarantee != "none", task.incumbent, task.report.details
        if best.coloring is None:
            unknown = "it found neither a coloring nor a refutation"
            return Answer(None, None, unproved=None if best.infeasible else unknown)
        if promises and task.report.cut_short:
            raise OutOfTimeError
        guarantee = self.ratio or (_guarantee(method, task) if promises else None)
        unproved = None
        if promises and guarantee is None:
            unproved = "it ran out of time" if task.budget.expired else "it gave no guarantee"
        return Answer(
            best.coloring,
            guarantee,
            instance.unscaled(best.bound),
            details.get("proof_steps", ()),
            unproved,
            Fraction(str(details["own_cost"])) if "own_cost" in details else None,
            details.get("phase_work", {}),
        )


def check_time_limit(seconds: float) -> None:
    if not (isinstance(seconds, Real) and seconds > 0):
        raise InputError(f"the time limit must be above 0 seconds, not {seconds!r}")


def _as_coloring(instance: Instance, returned: object) -> Coloring | None:
    """Where windows can rule every coloring out, None says that they do."""
    if isinstance(returned, Result) and returned.coloring is None:
        if returned.status == "unknown":
            raise OutOfTimeError
        returned = None
    if returned is None and (instance.problem.deadlines < NEVER).any():
        return None
    try:
        claim = claim_from(instance, returned)
    except InputError as error:
        raise own_code.ImproperError(str(error)) from None
    if claim.defect is not None:
        raise own_code.ImproperError(claim.defect)
    return claim.coloring


def _exact(name: str, given: object, least: int) -> Fraction | None:
    if given is None:
        return None
    if _NUMBER.fullmatch(text := str(given).strip()) and Fraction(text) >= least:
        return Fraction(text)
    raise InputError(
        f"{name} must be a decimal or a fraction of at least {least}, not {shown(given)}"
    )


def _guarantee(method: Method, task: Task) -> Fraction | None:
    """The factor that this run stands behind."""
    if method.kind == "constant factor":
        return None if task.report.guarantee is None else Fraction(task.report.guarantee)
    if method.kind == "exact":
        return Fraction(1) if task.goal_met or not task.budget.expired else None
    promised = 1 + (task.goal.epsilon or Fraction(0))
    by_theorem = task.report.guarantee is not None and task.report.guarantee <= promised
    return promised if task.goal_met or by_theorem else None
