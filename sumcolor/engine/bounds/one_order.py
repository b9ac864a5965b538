"""The weight split with one order of the terms for all machines.

List the terms as they finish. Each ends no earlier than the work, on any one machine, of itself
and the terms before it. Split each term's weight among the machines as before. Then of any two
terms one waits for the other on every machine at once, and the cheaper way round is a bound.
The weight split lets each machine decide that for itself, which shows less where terms meet on
many machines, as coflows and orders do.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.weight_split import Shares, shares_of
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.problem import Problem
from sumcolor.model.proof_orders import Leaf, OrderTrees, Queue, Tree

SOURCE = "one order of the bundles"
MOST_TERMS, MOST_ENTRIES = 2_000, 1_000_000
FEWEST_ROUNDS = 25
_STEPS, _MOMENTUM = (0.2, 0.004), 0.7
# Two terms whose waits differ by less than this part count as partly before each other.
_BLURS = (0.1, 0.003)
# A share may sink this far, as a logarithm, and still recover. In the end, tiny ones are dropped.
_DEPTH, _TINY = 20.0, 1e-3
_MOST_SCALE, _LEAST_SCALE = 2**24, 2**10


def why_not(problem: Problem) -> str | None:
    if not problem.term_weights.any() or len(problem.terms) > MOST_TERMS:
        return f"it takes 1 to {MOST_TERMS:,} terms that have a cost"
    return None if _scale(problem) >= _LEAST_SCALE else "the demands and weights are too large"


def solve(task: Task, rounds: int = 600) -> None:
    problem, budget, shares = task.problem, task.budget, shares_of(task)
    loads, count = shares.loads, len(problem.terms)
    totals = np.bincount(loads.rows, shares.weights, len(loads.machines))
    rows = ints(np.argsort(-totals, kind="stable")[: MOST_ENTRIES // count])
    work = 1e-4 + 4e-11 * len(rows) * count**2 + 1.2 * ARRAY_STEP * count * (len(rows) + count)
    fitting = int(min(0.9 * budget.work_left / work - 20, 1e9))
    if fitting < FEWEST_ROUNDS:
        raise TooLargeError("too few rounds would fit")
    sizes, start = (_table(shares, rows, values, count) for values in (loads.sizes, shares.weights))
    capacities, weights = loads.machines.capacities[rows, None], problem.term_weights
    fractions = _climb(sizes / capacities, weights, start, min(rounds, fitting), work, budget)
    fractions[fractions < _TINY * fractions.max(axis=0)] = 0
    scale = _scale(problem)
    multipliers = ints(fractions / fractions.sum(axis=0) * (scale - 1)) * weights // capacities
    waits = sizes.T @ multipliers
    budget.spend(20 * work)
    total = (int(np.minimum(waits, waits.T).sum()) + int(waits.trace())) // 2
    certificate = _certificate(problem, shares, rows, multipliers) if task.goal.proof else None
    task.incumbent.offer_bound(-(-total // scale), SOURCE, certificate)


def _scale(problem: Problem) -> int:
    """Small enough for every sum to fit in 64 bits."""
    most = sum(problem.term_weights.tolist()) * int(problem.demands.sum())
    return min(_MOST_SCALE, 2**61 // most)


def _table(shares: Shares, rows: Ints, values: NDArray[Any], count: int) -> NDArray[Any]:
    """The entries' values by machine and term, for these machines."""
    loads, place = shares.loads, np.full(len(shares.loads.machines), len(rows))
    place[rows] = np.arange(len(rows))
    table = np.zeros((len(rows) + 1, count), dtype=values.dtype)
    table[place[loads.rows], loads.terms] = values
    return table[:-1]


def _climb(
    times: Floats, weights: Ints, start: Floats, rounds: int, work: float, budget: Budget
) -> Floats:
    """Mirror ascent, as in the weight split. Returns the best fractions by machine and term."""
    lengths, rates = (
        (times / times.max()).astype(np.float32),
        (weights / weights.max()).astype(np.float32),
    )
    mixed = start / np.maximum(weights, 1) + 0.1 * times / (times.sum(axis=0) + 1e-9) + 1e-6
    logs = np.log(mixed).astype(np.float32)
    best, best_value, velocity, spread = mixed, 0.0, np.zeros_like(logs), np.zeros_like(rates)
    steps, blurs = (np.geomspace(*ends, rounds).tolist() for ends in (_STEPS, _BLURS))
    for done, (step, blur) in enumerate(zip(steps, blurs, strict=True), start=1):
        logs = np.maximum(logs - logs.max(axis=0), -_DEPTH)
        fractions = np.exp(logs)
        fractions /= fractions.sum(axis=0)
        waits = lengths.T @ (fractions * rates)
        if (value := np.minimum(waits, waits.T).sum(dtype=float) + waits.trace()) > best_value:
            best, best_value = fractions, value
        budget.spend(work)
        if budget.expired:
            break
        precedes = np.clip(0.5 + (waits.T - waits) / ((waits + waits.T) * blur + 1e-30), 0, 1)
        np.fill_diagonal(precedes, 1)
        finishes = lengths @ precedes
        lateness = np.minimum(finishes / ((fractions * finishes).sum(axis=0) + 1e-20) - 1, 1e3)
        spread += ((fractions * lateness**2).sum(axis=0) - spread) / min(done, 10)
        velocity = _MOMENTUM * velocity + np.clip(lateness / (np.sqrt(spread) + 1e-3), -5, 5)
        logs += step * velocity
    return np.asarray(best, dtype=float)


def _certificate(problem: Problem, shares: Shares, rows: Ints, multipliers: Ints) -> OrderTrees:
    """One tree that is only a leaf."""
    loads, paid = shares.loads, np.flatnonzero(problem.term_weights)
    event_of = np.cumsum(problem.term_weights > 0) - 1
    queues = [
        Queue(
            loads.machines.name(row),
            event_of[loads.terms[slice(*loads.offsets[row : row + 2])]].tolist(),
        )
        for row in rows.tolist()
    ]
    used, terms = np.nonzero(multipliers)
    columns = used, event_of[terms], multipliers[used, terms]
    leaf = Leaf(1, list(zip(*(column.tolist() for column in columns), strict=True)), [], [])
    weights = (problem.term_weights[paid] * _scale(problem)).tolist()
    return OrderTrees(
        _scale(problem), [Tree(list(problem.terms.select(paid)), weights, queues, [], [leaf])]
    )
