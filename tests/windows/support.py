"""Problems with time windows, written briefly."""

from sumcolor.model.arrays import Ragged
from sumcolor.model.windows import NEVER, time_rows


def windowed(problem, release=None, deadline=None):
    if release is not None:
        problem = problem.constrained("release", time_rows(release, 0))
    if deadline is not None:
        problem = problem.constrained("deadline", time_rows(deadline, NEVER))
    return problem


def later(problem, time):
    """The same problem, with everything this much later."""
    for key, rows in problem.constraints.items():
        moved = Ragged.of([min(number + time, NEVER) for number in row] for row in rows)
        problem = problem.constrained(key, moved)
    return windowed(problem, release=problem.releases.clip(min=time))
