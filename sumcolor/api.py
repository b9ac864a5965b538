"""`solve` runs the engine and then the checker; `verify` runs the checkers alone."""

from __future__ import annotations

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.certify.check.verification import Verification, verify_claim
from sumcolor.engine.core.run import Budget, Run
from sumcolor.engine.dispatch import execute, execute_with_proof
from sumcolor.engine.table import method_named
from sumcolor.model.claim import claim_from
from sumcolor.model.coloring import ColorSet
from sumcolor.model.errors import InputError, Interrupted, SolverFaultError
from sumcolor.model.instance import Id, Instance, Number, simplified
from sumcolor.model.proof import Proof, ProofError
from sumcolor.model.result import NamedColoring, Progress, Result, plain_number

DEFAULT_TIME_LIMIT = 60.0
# For each edge. That much of the time limit is kept for the checker.
_CHECKING_SECONDS = 2e-6


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    epsilon: float | Fraction | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Any = None,
    options: Mapping[str, Any] | None = None,
    proof: bool = False,
    callback: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """Color the instance, and return the best checked coloring with a proved lower bound.

    The run ends at the optimum, within `1 + epsilon` of it, or after `time_limit` seconds.
    `start` is a solution to improve on. With `proof`, `Result.proof` lets `verify` check the
    bound. `callback` sees each improvement, from any thread, and returns True to stop the run.
    Ctrl-C raises `Interrupted`, which holds the best result.

    >>> path = Instance.from_dict({"vertices": ["a", "b", "c"], "edges": [["a", "b"], ["b", "c"]]})
    >>> result = solve(path)
    >>> result.status, result.cost, list(result.coloring["b"])
    ('optimal', 4, [2])
    """
    _require_instance(instance)
    began, row = time.monotonic(), method_named(method)
    seconds = _checked_seconds(time_limit)
    budget = Budget(seconds - min(seconds / 4, _CHECKING_SECONDS * len(instance.problem.edges)))
    history: list[Progress] = []

    def record(run: Run, source: str) -> None:
        cost = None if run.cost is None else instance.unscaled(run.cost)
        history.append(
            Progress(time.monotonic() - began, cost, instance.unscaled(run.bound), source)
        )
        if callback is not None and callback(history[-1]):
            budget.cancel()

    run = Run(
        instance.problem,
        budget,
        seed=_checked_count("seed", seed, least=0),
        workers=available_cores()
        if workers is None
        else _checked_count("workers", workers, least=1),
        epsilon=_checked_epsilon(epsilon),
        options=options or {},
        cost_scale=instance.cost_scale,
        on_improvement=record,
    )
    with _ctrl_c_cancels(budget) as interrupted:
        if start is not None:
            _start_from(start, instance, run)
        evidence = None
        try:
            if proof:
                evidence = execute_with_proof(row, run)
            else:
                execute(row, run)
        finally:
            budget.cancel()
        # A task that outlived the deadline must not change the run while it is being read.
        with run.lock:
            run.on_improvement = None
            result = _checked_result(instance, run, method, began, tuple(history), evidence)
    if interrupted.is_set():
        result.details["interrupted"] = True
        raise Interrupted(result)
    return result


def verify(instance: Instance, solution: Any, proof: Proof | None = None) -> Verification:
    """Check a `Result`, a parsed solution file, or a mapping from job id to colors.

    The answer is true if the solution is valid. A lower bound is checked only from a proof:
    the one given, or else the result's own.
    """
    _require_instance(instance)
    if proof is None and isinstance(solution, Result):
        proof = solution.proof
    return verify_claim(instance, claim_from(instance, solution), proof)


def cheapest_edge_coloring(
    instance: Instance, color_costs: Mapping[Id, Iterable[float | Fraction | Decimal | None]]
) -> tuple[Number, Mapping[Id, ColorSet]]:
    """The least total cost of a preemptive coloring of a forest's edges, and such a coloring.

    `color_costs[job]` lists what colors 1, 2, 3, … cost on that edge. Costs are exact and may be
    negative. None or infinity forbids a color, as does the end of the list. They take the place
    of the instance's objective and weights. The method is a minimum cost flow, from Marx,
    *Minimum sum multicoloring on the edges of trees*, Lemma 4.2.

    Raises `InputError` if the allowed colors admit no coloring.

    >>> edges = [{"id": "x", "ends": ["a", "b"], "demand": 2}, {"id": "y", "ends": ["b", "c"]}]
    >>> path = Instance.from_dict({"color": "edges", "edges": edges})
    >>> cost, coloring = cheapest_edge_coloring(path, {"x": [1, 5, 2, 3], "y": [0, None, 9]})
    >>> cost, list(coloring["x"]), list(coloring["y"])
    (5, [3, 4], [1])
    """
    from sumcolor.engine.exact.trees.color_costs import cheapest_coloring, exact_prices

    _require_instance(instance)
    prices = exact_prices(instance, color_costs)
    cost, coloring = cheapest_coloring(instance.problem, prices)
    if (rule := broken_rule(instance, coloring)) is not None:
        raise SolverFaultError(f"the flow gave an improper coloring: {rule}")
    paid = [
        allowed.get(color, math.inf)
        for allowed, intervals in zip(prices, coloring, strict=True)
        for color in ColorSet.from_intervals(intervals)
    ]
    if sum(paid) != cost:
        raise SolverFaultError(f"the flow computed {cost}, but its coloring costs {sum(paid)}")
    return simplified(cost), NamedColoring(instance, coloring)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _checked_result(
    instance: Instance,
    run: Run,
    method: str,
    began: float,
    history: tuple[Progress, ...],
    proof: Proof | None,
) -> Result:
    assert run.cost is not None
    assert run.coloring is not None
    source = run.details["coloring_from"]
    if (rule := broken_rule(instance, run.coloring)) is not None:
        raise SolverFaultError(f"{source} gave an improper coloring: {rule}")
    cost = checked_cost(instance, run.coloring)
    if cost != instance.unscaled(run.cost):
        raise SolverFaultError(f"{source} gave a coloring of cost {cost}, and miscounted it")
    details = {**run.details, "seed": run.seed}
    if run.epsilon is not None:
        by_theorem = run.guarantee is not None and run.guarantee <= 1 + run.epsilon
        details |= {"epsilon": float(run.epsilon), "epsilon_met": by_theorem or run.goal_met}
    if proof is not None:
        details["proof_bound"] = plain_number(_checked_proof_bound(instance, proof))
    return Result(
        cost=cost,
        lower_bound=instance.unscaled(run.bound),
        method=method,
        seconds=time.monotonic() - began,
        coloring=NamedColoring(instance, run.coloring),
        guarantee=None if run.guarantee is None else float(run.guarantee),
        details=details,
        history=history,
        proof=proof,
    )


def _checked_proof_bound(instance: Instance, proof: Proof) -> Number:
    from sumcolor.certify.check.proof.check import verified_bound

    try:
        return instance.unscaled(verified_bound(instance.problem, proof))
    except ProofError as error:
        raise SolverFaultError(f"the proof checker refused this run's proof: {error}") from error


def _start_from(start: Any, instance: Instance, run: Run) -> None:
    claim = claim_from(instance, start)
    if reason := claim.defect or broken_rule(instance, claim.coloring):
        raise InputError(f"the start is not a valid solution: {reason}")
    run.offer(claim.coloring, "start")


@contextmanager
def _ctrl_c_cancels(budget: Budget) -> Iterator[threading.Event]:
    """The first Ctrl-C ends the budget; a second one interrupts as usual."""
    interrupted = threading.Event()

    def on_ctrl_c(*_: object) -> None:
        interrupted.set()
        budget.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield interrupted
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "make one with read, from_networkx or Instance.from_dict"
        )


def _checked_seconds(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return float(time_limit)


def _checked_count(name: str, value: int, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def _checked_epsilon(epsilon: float | Fraction | None) -> Fraction | None:
    if epsilon is None:
        return None
    if not (isinstance(epsilon, Real | Decimal) and math.isfinite(epsilon) and epsilon >= 0):
        raise InputError(f"epsilon must be a finite number of at least 0, not {epsilon!r}")
    return Fraction(str(epsilon))
