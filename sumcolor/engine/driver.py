"""Runs one method within its budget. Whatever is cut short, the best so far comes back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.core.threads import POLL_SECONDS, Worker
from sumcolor.engine.registry import COMPONENTS
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError

if TYPE_CHECKING:
    from sumcolor.model.proof import Proof

# How long a method may take to wind up before the run ends without it.
GRACE_SECONDS = 1.0


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], frozenset[str]]:
    """The method's own options, and the components that `NAME=off` switches off."""
    own, off = {}, set()
    for name, value in options.items():
        if name not in COMPONENTS:
            own[name] = value
        elif value is False or value == "off":
            off.add(name)
        elif not (value is True or value == "on"):
            raise InputError(f"the component {name} is on or off, not {value!r}")
    return own, frozenset(off)


def drive(method: Method, task: Task) -> None:
    """Leave the method's answer in the task. Raises `NotApplicableError` if it refuses."""
    for name in task.parameters.options.keys() - method.options.keys():
        known = ", ".join(method.options) or "none"
        raise InputError(
            f"{method.name} has no option {name!r}; its options: {known}. "
            "`sumcolor methods --components` lists what NAME=off can switch off"
        )
    best = task.incumbent
    if task.problem.job_count == 0:
        best.settle(Coloring.from_starts([]), 0, method.name)
        return
    gate.require(method, task.problem)
    if method.name == "auto" and _settled_at_once(task):
        return
    if task.problem.constraints and len(task.problem.misfits):
        gate.always("overload", task)
    if not best.infeasible:
        wait_for(lambda: _run(method, task), task.budget)
    if best.cost is None and not task.goal_met:
        gate.run("greedy", task.within(Budget()))
        if best.cost is not None and method.name not in ("auto", "greedy"):
            task.report.cut_short = f"{method.name} found no coloring in time; this one is greedy"
    if best.cost is None:
        gate.attempt("overload", task)
    if not task.goal_met:
        gate.always("basic-bound", task)
    if best.infeasible:
        wait_for(lambda: gate.always("minimal-conflict", task), task.budget)


def drive_with_proof(method: Method, task: Task) -> Proof:
    """`drive`, and then the best proof of a bound that the rest of the budget allows.

    Only `auto` takes colorings from the proof search: a named method's coloring is its own.
    """
    from sumcolor.engine.portfolio import tuning
    from sumcolor.engine.portfolio.proving import prove
    from sumcolor.engine.proofs.state_tree import has_few_states

    named, budget = method.name != "auto", task.budget.share(tuning.SHARE_BEFORE_PROOF)
    if not named and has_few_states(task.problem):
        budget = budget.part(tuning.WORK_BEFORE_PROOF_OF_FEW_STATES)
    drive(method, task.within(budget))
    proofs: list[Proof] = []
    wait_for(lambda: proofs.append(prove(task, keep_coloring=named)))
    return proofs[0]


def decide(task: Task) -> bool | None:
    """Whether some coloring is within the task's threshold; None if that stays open."""
    auto = COMPONENTS["auto"]
    assert isinstance(auto, Method)
    drive(auto, task)
    return task.answer


def _settled_at_once(task: Task) -> bool:
    """A tiny instance takes less time than starting a thread for it."""
    if task.goal.proof:
        return False
    gate.attempt("tiny", task)
    if task.incumbent.bound_from != "tiny":
        return False
    task.report.steps[:] = ["solve it with the search for tiny instances"]
    if not task.problem.unit_demands:
        gate.always("tidy", task)
    return True


def _run(method: Method, task: Task) -> None:
    try:
        gate.run(method, task)
    except GaveUpError:
        pass
    except MemoryError as error:
        gate.drop(method.name, error, task)


def wait_for(work: Callable[[], None], budget: Budget | None = None) -> None:
    """Work off the main thread, so that the deadline and Ctrl-C are heard while a solver runs."""
    try:
        worker = Worker(work)
    except RuntimeError:  # no room for another thread
        work()
        return
    while worker.is_alive() and (budget is None or budget.seconds_left > 0):
        worker.join(POLL_SECONDS)
    worker.join(GRACE_SECONDS)
    worker.raise_error()
