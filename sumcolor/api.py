"""`solve` runs the engine and then the checker; `verify` runs the checkers alone."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from sumcolor.certify.check.coloring import broken_rule
from sumcolor.certify.check.verification import Verification, verify_claim
from sumcolor.certify.optima import Optima, find_optima
from sumcolor.certify.results import checked_result
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive, drive_with_proof, split_options
from sumcolor.engine.registry import method_named
from sumcolor.model.claim import claim_from
from sumcolor.model.coloring import ColorSet
from sumcolor.model.errors import InputError, SolverFaultError
from sumcolor.model.instance import Id, Instance, Number, simplified
from sumcolor.model.proof import Proof
from sumcolor.model.result import Interrupted, NamedColoring, Progress, Result
from sumcolor.supervisor import Supervisor
from sumcolor.system.resources import available_cores as available_cores
from sumcolor.system.signals import deferred_stop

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
    threshold: float | Fraction | Decimal | None = None,
    work_limit: float | None = None,
    patience: float | None = None,
    elapsed: float = 0.0,
    watch: Callable[[Callable[[], Result]], object] | None = None,
) -> Result:
    """Color the instance, and return the best checked coloring with a proved lower bound.

    The run ends at the optimum, within `1 + epsilon` of it, or after `time_limit` seconds.
    `start` is a solution to improve on. With `proof`, `Result.proof` lets `verify` check the
    bound. `callback` sees each improvement, from any thread, and returns True to stop the run.
    Ctrl-C raises `Interrupted`, which holds the best result.

    With a `threshold` it only decides whether some coloring costs at most that: see
    `Result.answer`. It also ends after `work_limit` units of counted work, which with one worker
    gives the same result every time, and once nothing has improved for `patience` seconds.
    `elapsed` seconds of the time limit are already gone, as on reading the file. `watch` is
    called at the start with a function that gives the result so far, from any thread.

    >>> path = Instance.from_dict({"vertices": ["a", "b", "c"], "edges": [["a", "b"], ["b", "c"]]})
    >>> result = solve(path)
    >>> result.status, result.cost, list(result.coloring["b"])
    ('optimal', 4, [2])
    """
    _require_instance(instance)
    row = method_named(method)
    seconds = _checked_amount("the time limit", time_limit, "seconds")
    work = _checked_amount("the work limit", work_limit, "units")
    quiet_seconds = _checked_amount("the patience", patience, "seconds")
    cores = _checked_workers(workers)
    checking = min(seconds / 4, _CHECKING_SECONDS * len(instance.problem.edges))
    whole = Budget(seconds - checking, work / cores, elapsed)
    supervisor, proofs = Supervisor(instance, whole, quiet_seconds, callback), list[Proof]()
    own_options, switched_off = split_options(options or {})
    task = Task.of(
        instance.problem,
        supervisor.budget,
        _checked_count("seed", seed, least=0),
        epsilon=row.default_epsilon if epsilon is None else _checked_epsilon(epsilon),
        threshold=_scaled_threshold(threshold, instance),
        proof=proof,
        workers=cores,
        options=own_options,
        switched_off=switched_off,
        cost_scale=instance.cost_scale,
    )

    def search() -> None:
        if start is not None:
            _start_from(start, instance, task)
        if watch is not None:
            watch(result_so_far)
        if proof:
            proofs.append(drive_with_proof(row, task))
        else:
            drive(row, task)

    def result_so_far(shown: Proof | None = None) -> Result:
        return checked_result(instance, task, method, supervisor.seconds, supervisor.history, shown)

    with deferred_stop(whole.cancel) as interrupted:
        supervisor.run(task, search, interrupted)
        result = result_so_far(*proofs)
    if interrupted:
        result.details["interrupted"] = True
        raise Interrupted(result)
    return result


def verify(
    instance: Instance,
    solution: Any = None,
    proof: Proof | None = None,
    *,
    require_optimal: bool = False,
) -> Verification:
    """Check a `Result`, a parsed solution file, or a mapping from job id to colors.

    The answer is true if the solution is valid, and with `require_optimal` also proved optimal.
    A lower bound is checked only from a proof: the one given, or else the result's own. A proof
    can be checked without a solution.
    """
    _require_instance(instance)
    if solution is None and proof is None:
        raise InputError("there is nothing to verify: give a solution, a proof, or both")
    if proof is None and isinstance(solution, Result):
        proof = solution.proof
    claim = None if solution is None else claim_from(instance, solution)
    return verify_claim(instance, claim, proof, require_optimal)


def optima(
    instance: Instance,
    limit: int = 10,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    seed: int = 0,
    workers: int | None = None,
) -> Optima:
    """Count the optimal colorings, find the strength and each job's colors, and list `limit`.

    The time limit and Ctrl-C leave what is known so far, and `cut_short` names the rest.

    >>> edge = Instance.from_dict({"vertices": ["a", "b"], "edges": [["a", "b"]]})
    >>> found = optima(edge)
    >>> found.cost, found.count, found.strength, list(found.colors["a"])
    (3, 2, 2, [1, 2])
    """
    _require_instance(instance)
    budget = Budget(_checked_amount("the time limit", time_limit, "seconds"))
    seed, limit = _checked_count("seed", seed, least=0), _checked_count("limit", limit, least=0)
    task = Task.of(instance.problem, budget, seed, workers=_checked_workers(workers))
    with deferred_stop(budget.cancel):
        return find_optima(instance, task, limit)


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


def _start_from(start: Any, instance: Instance, task: Task) -> None:
    claim = claim_from(instance, start)
    if reason := claim.defect or broken_rule(instance, claim.coloring):
        raise InputError(f"the start is not a valid solution: {reason}")
    task.incumbent.offer(claim.coloring, "start")


def _require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "make one with read, from_networkx or Instance.from_dict"
        )


def _checked_amount(name: str, limit: float | None, unit: str) -> float:
    if limit is None:
        return math.inf
    if not (isinstance(limit, Real) and limit >= 0):
        raise InputError(f"{name} must be 0 or more {unit}, not {limit!r}")
    return float(limit)


def _scaled_threshold(
    threshold: float | Fraction | Decimal | None, instance: Instance
) -> int | None:
    if threshold is None:
        return None
    try:
        return math.floor(Fraction(str(threshold)) * instance.cost_scale)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"the threshold must be a finite number, not {threshold!r}") from None


def _checked_workers(workers: int | None) -> int:
    return available_cores() if workers is None else _checked_count("workers", workers, least=1)


def _checked_count(name: str, value: int, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def _checked_epsilon(epsilon: float | Fraction) -> Fraction:
    if not (isinstance(epsilon, Real | Decimal) and math.isfinite(epsilon) and epsilon >= 0):
        raise InputError(f"epsilon must be a finite number of at least 0, not {epsilon!r}")
    return Fraction(str(epsilon))
