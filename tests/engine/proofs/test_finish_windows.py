from hypothesis import given

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from tests import enumerator
from tests.strategies import problems, with_windows


@given(with_windows(problems(objective="color-sum", max_jobs=4)))
def test_a_finish_tree_reaches_the_optimum_within_time_windows(problem):
    task = Task.of(problem, proof=True)
    gate.always("greedy", task)
    if task.incumbent.cost:
        gate.run("finish-tree", task)
        assert shown_bound(problem, task.incumbent.certificate) == enumerator.optimum(problem)
