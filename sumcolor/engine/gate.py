"""The only way into a component: it is refused every feature that its row does not declare.

A bound may still run on a relaxation without those features. Then only its bound and its
certificate come back, never its colorings.
"""

from __future__ import annotations

import logging
import time
import warnings
from typing import Any

from sumcolor.engine.core.component import Component
from sumcolor.engine.core.errors import ComponentWarning, GaveUpError, OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.registry import COMPONENTS
from sumcolor.model.errors import NotApplicableError, SumcolorError
from sumcolor.model.features import relaxed, unhandled
from sumcolor.model.problem import Problem

_log = logging.getLogger("sumcolor")


def refusal(component: Component | str, problem: Problem) -> str | None:
    """Why the component does not take this problem as it stands, or None."""
    row = _row(component)
    if missing := unhandled(problem, row.handles):
        return f"it does not handle {' or '.join(feature.phrase for feature in missing)}"
    return row.unmet_condition(problem)


def require(component: Component | str, problem: Problem) -> None:
    if (reason := refusal(component, problem)) is not None:
        raise NotApplicableError(f"{_row(component).name} does not apply: {reason}")


def admits(component: Component | str, task: Task) -> bool:
    """Whether the component takes the task's problem, and the user has left it on."""
    row = _row(component)
    return row.name not in task.parameters.switched_off and refusal(row, task.problem) is None


def call(component: Component | str, problem: Problem, *arguments: Any, **named: Any) -> Any:
    """The value of a component that is a function of a problem. Raises `NotApplicableError`."""
    require(component, problem)
    return _row(component).code(problem, *arguments, **named)


def run(component: Component | str, task: Task, **named: Any) -> Any:
    """Run a component that must apply. Raises `NotApplicableError` or `GaveUpError`."""
    require(component, task.problem)
    return _logged(_row(component), task, named)


def attempt(component: Component | str, task: Task, **named: Any) -> Any:
    """Run a component if it is on, applies and has something left to do.

    Returns its value, or None if it did not run, gave up or failed. Only a false claim or bad
    input ends the whole run.
    """
    row = _row(component)
    if task.finished:
        return None
    return always(row, _until_goal_met(task) if row.role == "bound" else task, **named)


def always(component: Component | str, task: Task, **named: Any) -> Any:
    """`attempt`, even on a task that is finished: for the quick steps that every run has."""
    row = _row(component)
    if row.name in task.parameters.switched_off:
        return None
    try:
        if row.role == "bound" and unhandled(task.problem, row.handles):
            return _attempt_relaxed(row, task, named)
        if row.needs_coloring and task.incumbent.coloring is None:
            return None
        if (reason := refusal(row, task.problem)) is None:
            return _logged(row, task, named)
        _log.debug("%s: does not apply: %s", row.name, reason)
    except (GaveUpError, NotApplicableError):
        pass
    except (SumcolorError, ComponentWarning):
        raise
    except Exception as error:
        drop(row.name, error, task)
    return None


def drop(name: str, error: BaseException, task: Task) -> None:
    """Say that something failed, once, and go on without it."""
    cause = (
        "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
    )
    _log.debug("%s: failed", name, exc_info=error)
    if name not in task.report.dropped:
        task.report.dropped[name] = cause
        warnings.warn(f"going on without {name} ({cause})", ComponentWarning, stacklevel=2)


def _until_goal_met(task: Task) -> Task:
    return task.within(task.budget.until(lambda: task.goal_met))


def _attempt_relaxed(row: Component, task: Task, named: dict[str, Any]) -> None:
    if (problem := relaxed(task.problem, row.handles)) is None or refusal(row, problem):
        return
    inner = task.subtask(problem)
    if (coloring := task.incumbent.coloring) is not None:
        inner.incumbent.offer(coloring, "start")
    inner.incumbent.listener = lambda _: task.incumbent.take_bounds(inner.incumbent)
    if row.needs_coloring:
        attempt("greedy", inner)
    always(row, inner, **named)


def _logged(row: Component, task: Task, named: dict[str, Any]) -> Any:
    if not _log.isEnabledFor(logging.INFO):
        return row.code(task, **named)
    work, seconds, ending = task.budget.work_done, time.thread_time(), "failed"
    _log.info("%s: starts on %d jobs", row.name, task.problem.job_count)
    try:
        value, ending = row.code(task, **named), "ends"
    except OutOfTimeError:
        ending = "is out of time or work"
        raise
    except (GaveUpError, NotApplicableError) as error:
        ending = f"gives up ({error})"
        raise
    finally:
        best, scale = task.incumbent, task.parameters.cost_scale
        _log.info(
            "%s: %s after work %.3f (%.3f s of its core); cost %s, bound %.15g",
            row.name,
            ending,
            task.budget.work_done - work,
            time.thread_time() - seconds,
            "none" if best.cost is None else f"{best.cost / scale:.15g}",
            best.bound / scale,
        )
    return value


def _row(component: Component | str) -> Component:
    return COMPONENTS[component] if isinstance(component, str) else component
