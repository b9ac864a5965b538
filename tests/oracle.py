"""Running one method on a numbered problem, with its answer checked."""

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.run import Budget, Run
from sumcolor.engine.table import method_named
from sumcolor.model.instance import Instance


def proper_cost(problem, coloring):
    instance = Instance.numbered(problem)
    assert broken_rule(instance, coloring) is None
    return checked_cost(instance, coloring)


def run_method(name, problem, seconds=60, **settings):
    """The finished run, with no fallback: a refusal or a time-out fails the test."""
    algorithm = method_named(name).algorithm
    assert algorithm.why_not(problem) is None
    run = Run(problem, Budget(seconds), **settings)
    algorithm.solve(run)
    assert proper_cost(problem, run.coloring) == run.cost
    return run


def optimum(problem, method="brute-force"):
    run = run_method(method, problem)
    assert run.bound == run.cost
    return run.cost
