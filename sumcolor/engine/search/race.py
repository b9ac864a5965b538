"""Sharing work among heuristics, of which none is best on all problems."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task

_GROWTH = 3
# A refiner's calls are this much shorter than a start's.
_SHORTER = 6
_REWARD, _FORGETTING = 4.0, 0.85
# What a call costs besides the steps that it counts: to set up its tables, and to offer a result.
_CALL, _CALL_PER_JOB = 3e-4, 1e-6


@dataclass(frozen=True, eq=False)
class Tactic:
    """A heuristic of the registry, with its settings.

    It does about the given work, offers what it finds, and returns a score: the lower the better.
    """

    heuristic: str
    settings: Mapping[str, Any] = field(default_factory=dict)

    def run(self, task: Task, work: float) -> float | None:
        """None if the heuristic could not run."""
        task.budget.spend(_CALL + _CALL_PER_JOB * task.problem.job_count)
        score: float | None = gate.attempt(self.heuristic, task, work=work, **self.settings)
        return score


def race(
    task: Task, starts: Sequence[Tactic], refiners: Sequence[Tactic], work: float, patience: float
) -> None:
    """Rounds of growing length: the starts, of which the better half stays, then the refiners.

    Ends early once a round is longer than `patience` and brings nothing.
    """
    favors = dict.fromkeys(refiners, 1.0)
    while (starts or favors) and not task.finished:
        before = task.incumbent.cost
        work = min(work, task.budget.work_left / (1.5 * max(1, len(starts))))
        scores = {start: score for start in starts if (score := start.run(task, work)) is not None}
        _refine(task, favors, max(1, len(scores)) * work / 2, work / _SHORTER)
        if work > patience and task.incumbent.cost == before:
            return
        starts = sorted(scores, key=scores.__getitem__)[: (len(scores) + 1) // 2]
        work *= _GROWTH
        if task.budget.work_left < work:
            _refine(task, favors, task.budget.work_left, work / _SHORTER**2)


def _refine(task: Task, favors: dict[Tactic, float], work: float, call: float) -> None:
    """Each refiner gets work in proportion to its favor. Success prolongs the phase."""
    budget, spent = task.budget, dict.fromkeys(favors, 0.0)
    end = budget.work_done + work
    while favors and budget.work_done < end and not task.finished:
        refiner = min(favors, key=spent.__getitem__)
        before, began = task.incumbent.cost, budget.work_done
        if refiner.run(task, call) is None:
            del favors[refiner]
            continue
        spent[refiner] += (budget.work_done - began) / favors[refiner]
        favors[refiner] = 1 + (favors[refiner] - 1) * _FORGETTING
        if task.incumbent.cost != before:
            favors[refiner] += _REWARD
            end = max(end, budget.work_done + work)
