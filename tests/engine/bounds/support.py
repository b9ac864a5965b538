import numpy as np
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import try_first_fit
from sumcolor.model import windows
from tests.strategies import problems, with_windows


def started(problem, **settings):
    """From a poor coloring, so that a bound has room to overshoot. None if first-fit has none."""
    coloring = try_first_fit(problem, np.argsort(-problem.demands, kind="stable"))
    if coloring is None:
        return None
    task = Task.of(problem, **settings)
    task.incumbent.offer(coloring, "longest first")
    return task


def assert_certified(task):
    best = task.incumbent
    if best.certificate is not None:
        assert shown_bound(task.problem, best.certificate) >= best.certified_bound
    if task.goal.proof:
        assert best.certified_bound == best.bound


def maybe_timed(**settings):
    classic = problems(**settings).filter(lambda problem: problem.job_count)
    return st.one_of(classic, with_windows(classic, slack=8))


def released(problem, times):
    return problem.constrained("release", windows.time_rows(times, 0))
