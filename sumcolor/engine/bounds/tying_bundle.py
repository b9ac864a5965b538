"""Bounds from both sides where one bundle is all that ties an instance together.

Without that bundle's jobs the rest falls into independent parts. Their optima, and the least
that the bundle can cost, add up to a lower bound. Their colorings, with the bundle's jobs fitted
in afterwards, give an upper bound. The two differ only by how late the bundle finishes.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.components import components_of
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Part, Parts

SOURCE = "parts around a bundle"
_MOST_PARTS = 200


def why_not(problem: Problem) -> str | None:
    return None if problem.has_bundles else "it needs bundles"


def solve(task: Task, method: str = "cpsat") -> None:
    """Offer both bounds, if the largest bundle splits the problem. `method` takes each part."""
    problem = task.problem
    bundle = int(problem.bundles.sizes.argmax())
    tying = problem.bundles[bundle]
    others = ints(np.setdiff1d(np.arange(problem.job_count), tying))
    parts = _independent_parts(problem.restricted_to(others)).renamed(others)
    if not 1 < len(parts) <= _MOST_PARTS:
        return
    bound = int(problem.bundle_weights[bundle]) * int(problem.demands[tying].max())
    solved: dict[str, Task] = {}
    colored, proved, certified = [], [], bound
    for jobs in map(ints, parts):
        task.budget.spend(2e-4 + 5 * ARRAY_STEP * (problem.job_count + len(problem.edges)))
        part = problem.restricted_to(jobs)
        if (key := part.fingerprint) not in solved:
            solved[key] = task.subtask(part)
            if (known := task.incumbent.coloring) is not None:
                solved[key].incumbent.offer(known.select(jobs), SOURCE)
            gate.attempt("auto" if task.incumbent.certified_only else method, solved[key])
        if (coloring := solved[key].incumbent.coloring) is None:
            return
        bound += solved[key].incumbent.bound
        colored.append((jobs, coloring))
        if (certificate := solved[key].incumbent.certificate) is not None:
            proved.append(Part(jobs.tolist(), certificate))
            certified += solved[key].incumbent.certified_bound
    task.incumbent.offer_bound(certified, SOURCE, Parts(proved))
    task.incumbent.offer_bound(bound, SOURCE)
    task.incumbent.offer(_with_rest_fitted(problem, colored, tying), SOURCE)


def _independent_parts(problem: Problem) -> Ragged:
    ties, count = problem.groups + problem.bundles, problem.job_count
    links = ties.members, ties.members[ties.offsets[ties.owners]]
    part_of = components_of(count, np.column_stack(links))
    return Ragged.grouping(part_of, ints(np.arange(count)), int(part_of.max(initial=-1)) + 1)


def _with_rest_fitted(
    problem: Problem, colored: list[tuple[Ints, Coloring]], rest: Ints
) -> Coloring:
    """First-fit in order of finish time, which with unit demands moves no colored job up."""
    jobs = np.concatenate([jobs for jobs, _ in colored])
    finish_times = np.concatenate([coloring.finish_times for _, coloring in colored])
    return first_fit(problem, np.concatenate([jobs[np.argsort(finish_times, kind="stable")], rest]))
