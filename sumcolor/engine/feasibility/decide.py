"""`feasibility`: a first coloring where first-fit finds none, or jobs that cannot all be placed."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.feasibility.conflict import shrunk
from sumcolor.engine.feasibility.overload import bounded_jobs
from sumcolor.engine.feasibility.verdict import Colored, Refuted, Verdict, second_verdict, verdict
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# A second solver that has not confirmed a refutation after this much work gets fewer jobs.
_QUICK_CONFIRMATION = 0.2
_SHRINKING_SHARE = 0.5


def solve(task: Task, solver: str | None = None) -> None:
    """With `solver` "cpsat", no other solver is tried before it."""
    problem, best = task.problem, task.incumbent
    if best.coloring is not None:
        return
    jobs, budget = bounded_jobs(problem), task.budget.until(lambda: best.coloring is not None)
    answer = verdict(problem, jobs, budget, task.seed, solver is None, task.parameters.workers)
    if isinstance(answer, Refuted) and not answer.confirmed:
        answer = _checked(task.within(budget), answer)
    if isinstance(answer, Refuted):
        best.refute(answer.source, answer.jobs)
    else:
        best.offer(_completed(problem, jobs, answer.coloring), answer.source)


def _checked(task: Task, claim: Refuted) -> Verdict:
    """A second solver's verdict. CP-SAT may point it to the few jobs that are to blame."""
    problem, budget = task.problem, task.budget
    with suppress(GaveUpError):
        return _confirming(second_verdict(problem, claim.jobs, budget.part(_QUICK_CONFIRMATION)))
    task.report.details["unconfirmed"] = "CP-SAT says infeasible, but no second solver has agreed"
    answer: Verdict = shrunk(
        problem,
        claim,
        lambda jobs, part: verdict(problem, jobs, part, task.seed),
        budget.share(_SHRINKING_SHARE),
    ).smallest
    if isinstance(answer, Refuted) and not answer.confirmed:
        answer = _confirming(second_verdict(problem, answer.jobs, budget))
    if isinstance(answer, Colored):  # CP-SAT was wrong, at least about those few
        answer = second_verdict(problem, claim.jobs, budget)
    del task.report.details["unconfirmed"]
    return answer


def _confirming(answer: Verdict) -> Verdict:
    if isinstance(answer, Colored):
        return answer
    return Refuted(answer.jobs, f"cpsat, confirmed by {answer.source}")


def _completed(problem: Problem, jobs: Ints, coloring: Coloring) -> Coloring:
    """These jobs stay where they are, and first-fit places the others, whose windows never end."""
    others = np.setdiff1d(np.arange(problem.job_count), jobs)
    if not len(others):
        return coloring
    pinned = Coloring.joined(
        problem.job_count, [(jobs, coloring), (others, problem.allowed.select(others))]
    )
    rows = Ragged(2 * pinned.offsets, np.column_stack([pinned.lows, pinned.highs]).ravel())
    return first_fit(problem.constrained("allowed", rows), np.concatenate([jobs, others]))
