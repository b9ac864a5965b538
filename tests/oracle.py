"""Running one method on a numbered problem, with its answer checked."""

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.model.instance import Instance


def proper_cost(problem, coloring):
    instance = Instance.numbered(problem)
    assert broken_rule(instance, coloring) is None
    return checked_cost(instance, coloring)


def run_method(name, problem, seconds=60, **settings):
    """The finished run, with no fallback: a refusal or a time-out fails the test."""
    task = Task.of(problem, Budget(seconds), **settings)
    gate.run(name, task)
    assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.cost
    return task


def optimum(problem, method="brute-force"):
    task = run_method(method, problem)
    assert task.incumbent.bound == task.incumbent.cost
    return task.incumbent.cost
