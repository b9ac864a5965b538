"""`auto`: the cheapest exact special case if one applies, else CP-SAT."""

from sumcolor.engine.exact import cpsat
from sumcolor.engine.run import Run
from sumcolor.engine.search import greedy
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    return None


def estimate_seconds(problem: Problem) -> float:
    return float("inf")


def solve(run: Run) -> None:
    (greedy if cpsat.why_not(run.problem) else cpsat).solve(run)
