import pytest
from hypothesis import given

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.families import generate
from tests.engine.bounds.support import assert_certified
from tests.enumerator import optimum
from tests.strategies import problems


@pytest.mark.parametrize("bundles", ["none", "plain", "concurrency"])
def test_the_bound_is_certified_and_at_most_the_optimum(bundles):
    @given(problems(objective="finish", bundles=bundles, max_jobs=4))
    def holds(problem):
        if problem.job_count and problem.term_weights.any():
            gate.run("weight-split", task := Task.of(problem), rounds=10)
            alone = Task.of(problem, proof=True)
            gate.run(
                "one-order",
                Task(alone.incumbent, goal=alone.goal, findings=task.findings),
                rounds=30,
            )
            assert 0 < alone.incumbent.bound <= optimum(problem)
            assert_certified(alone)

    holds()


@pytest.mark.parametrize("longest", [6, 10**6])
def test_it_beats_the_weight_split_on_coflows(longest):
    problem = generate("coflows", 120, 1, bundles=12, degree=20, max_demand=longest).problem
    gate.run("weight-split", task := Task.of(problem, proof=True))
    by_split = task.incumbent.bound
    gate.run("one-order", task)
    assert task.incumbent.bound > 1.002 * by_split
    assert_certified(task)
