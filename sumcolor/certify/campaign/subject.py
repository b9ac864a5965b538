"""The algorithm under test, and what it claims about one instance."""

from __future__ import annotations

import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from sumcolor.certify.campaign import own_code
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, split_options
from sumcolor.engine.registry import method_named
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance, Number
from sumcolor.model.problem import Problem
from sumcolor.model.proof import fingerprint
from sumcolor.model.values import shown

DEFAULT_EPSILON = Fraction(1, 2)
DEFAULT_SECONDS = 10.0
# Local search uses all the time that it is given.
SEARCH_SECONDS_PER_JOB = 0.003
# Keeps out exponents such as 1e999999999, which would take minutes to expand.
_NUMBER = re.compile(r"\d{1,40}/[1-9]\d{0,40}|\d{1,40}(\.\d{0,40})?([eE][-+]?\d\d?)?")


@dataclass(frozen=True)
class Answer:
    """A coloring and the claims that came with it. `unproved` says why a promise is missing."""

    coloring: Coloring
    guarantee: Fraction | None
    lower_bound: Number = 0
    proof_steps: Sequence[Mapping[str, str]] = ()
    unproved: str | None = None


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
        if not seconds > 0:
            raise InputError(f"the time limit must be above 0 seconds, not {seconds}")
        if subject.method is None and (options or epsilon is not None):
            raise InputError("epsilon and options are for built-in methods; give a ratio")
        return subject

    @property
    def name(self) -> str:
        if isinstance(self.algorithm, str):
            return self.algorithm
        return getattr(self.algorithm, "__name__", type(self.algorithm).__name__)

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
        named = isinstance(self.algorithm, str) and self.method is None
        return own_code.source_file(self.name) if named else None

    def why_not(self, problem: Problem) -> str | None:
        return None if self.method is None else gate.refusal(self.method, problem)

    def answer(self, instance: Instance) -> Answer:
        """Raises `RaisedError`, `ImproperError`, `OutOfTimeError` or `NotApplicableError`."""
        if self.method is not None:
            return self._answer_of(self.method, instance)
        function = self.algorithm if callable(self.algorithm) else own_code.load(self.algorithm)
        return Answer(own_code.call(function, instance, self.seconds), self.ratio)

    def _answer_of(self, method: Method, instance: Instance) -> Answer:
        problem, seconds = instance.problem, self.seconds
        if method.name == "search":
            seconds = min(seconds, SEARCH_SECONDS_PER_JOB * problem.job_count)
        epsilon = self.epsilon
        if epsilon is None and method.kind == "scheme":
            epsilon = DEFAULT_EPSILON
        # The seed follows from the instance, so a saved counterexample fails the same way again.
        seed = zlib.crc32(f"{self.seed} {fingerprint(problem)}".encode()) >> 1
        options, off = split_options(self.options)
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
        promises = method.guarantee != "none"
        if task.incumbent.coloring is None or (promises and task.report.cut_short):
            raise OutOfTimeError
        guarantee = self.ratio or (_guarantee(method, task) if promises else None)
        unproved = None
        if promises and guarantee is None:
            unproved = "it ran out of time" if task.budget.expired else "it gave no guarantee"
        steps = task.report.details.get("proof_steps", ())
        return Answer(
            task.incumbent.coloring,
            guarantee,
            instance.unscaled(task.incumbent.bound),
            steps,
            unproved,
        )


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
