"""When a branch of a proof may end."""

import math

from sumcolor.engine.core.run import Run


def enough(run: Run) -> int:
    """The least bound that puts the run's coloring within its epsilon."""
    return math.ceil(run.best_cost / (1 + run.epsilon)) if run.epsilon else run.best_cost
