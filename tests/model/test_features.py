"""A feature added in one place is carried by the model, and refused by all not taught it."""

import json
from dataclasses import replace

import pytest

from sumcolor import InputError, Instance, NotApplicableError, read, solve, verify
from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.encodings.dominance import twin_chains
from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.export import export_model
from sumcolor.engine.registry import COMPONENTS
from sumcolor.formats.instance_json import write_instance
from sumcolor.model import features
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.errors import SumcolorError
from sumcolor.model.features import CLASSIC, Feature, JobConstraint, features_of, relaxed
from sumcolor.model.proof import Proof, WeightSplit
from sumcolor.model.shrinking import simpler, with_job_like
from sumcolor.model.values import positive_integer

TRIANGLE = {"vertices": ["a", "b", "c"], "cliques": [["a", "b", "c"]]}


def triangle(**strides):
    jobs = [{"id": job, "stride": strides.get(job)} for job in "abc"]
    return Instance.from_dict(TRIANGLE | {"vertices": jobs})


def strides(problem):
    return list(problem.constraints.get("stride", ()))


@pytest.fixture(autouse=True)
def stride():
    """A job may use only multiples of its stride."""
    constraint = JobConstraint(
        read=lambda value: (positive_integer(value, "a stride"),),
        write=lambda row: row[0],
        simpler=lambda row: [(row[0] - 1,)] * (row[0] > 1),
    )
    features.FEATURES.append(Feature.of_jobs("stride", "strides", constraint))
    yield
    features.FEATURES.pop()


def test_it_is_read_checked_and_written(tmp_path):
    write_instance(path := tmp_path / "strides.json", triangle(a=2, c=3))
    assert json.loads(path.read_text())["vertices"] == [
        {"id": "a", "stride": 2},
        "b",
        {"id": "c", "stride": 3},
    ]
    assert strides(read(path).problem) == [[2], [], [3]]
    with pytest.raises(InputError, match=r"vertices\[1\].stride \(of 'b'\): a stride must be"):
        triangle(b=0)


def test_it_is_sliced_and_grown():
    problem = triangle(a=2, c=3).problem
    assert strides(problem.restricted_to([2, 1])) == [[3], []]
    assert "stride" not in features_of(problem.restricted_to([1]))
    assert strides(with_job_like(problem, 2, 4, ints([[0, 3]]))) == [[2], [], [3], [3]]
    with pytest.raises(ValueError, match="one row for each job"):
        replace(problem, demands=ints([1, 1]))


def test_it_is_hashed_only_where_it_is_present():
    variants = triangle(), triangle(a=2), triangle(a=3), triangle(b=2)
    assert len({instance.problem.fingerprint for instance in variants}) == 4
    assert triangle().problem.fingerprint == Instance.from_dict(TRIANGLE).problem.fingerprint
    as_release = triangle().problem.constrained("release", Ragged.of([[2], [], []]))
    assert as_release.fingerprint != triangle(a=2).problem.fingerprint


def test_it_is_shrunk():
    steps = [strides(problem) for problem in simpler(triangle(a=2, c=3).problem)]
    assert steps == [[], [[], [], [3]], [[1], [], [3]], [[2], [], []], [[2], [], [2]]]


def test_it_tells_twins_apart():
    assert twin_chains(triangle().problem, []) == [[0, 1, 2]]
    assert twin_chains(triangle(a=2, b=3, c=2).problem, []) == [[0, 2]]


def test_every_component_refuses_it():
    problem = triangle(a=2).problem
    assert relaxed(problem, CLASSIC) is None
    roles = {"method", "bound", "presolve rule", "dominance rule", "encoding", "export"}
    assert {row.role for row in COMPONENTS.values()} >= roles
    for row in COMPONENTS.values():
        assert "strides" in gate.refusal(row, problem), row.name
        gate.always(row, task := Task.of(problem))
        assert (task.incumbent.cost, task.incumbent.bound) == (None, 0), row.name


def test_the_checkers_and_the_commands_refuse_it():
    instance = triangle(a=2)
    proof = Proof.of(instance.problem, 6, WeightSplit.of_partition([[0, 1, 2]]))
    for use in (
        lambda: solve(instance),
        lambda: verify(instance, {"a": [1], "b": [2], "c": [3]}),
        lambda: export_model(instance, "lp"),
    ):
        with pytest.raises(NotApplicableError, match="strides"):
            use()
    with pytest.raises(SumcolorError, match="strides"):
        verified_bound(instance.problem, proof)


def test_a_constraint_that_is_no_feature_is_an_error():
    problem = triangle().problem.constrained("unlisted", Ragged.of([[1], [], []]))
    with pytest.raises(ValueError, match="not among the features"):
        gate.refusal("greedy", problem)
