import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sumcolor
from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive
from sumcolor.engine.ptas import piece_search, pieces
from sumcolor.engine.registry import method_named
from sumcolor.families import generate
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.problem import Problem
from sumcolor.model.proof import WeightSplit
from tests.engine.ptas.support import SCHEMES, fewer, on_edges, partial_k_trees
from tests.oracle import optimum, proper_cost, run_method

each_scheme = pytest.mark.parametrize("name", SCHEMES)
PATH = on_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)], [2, 1, 2, 1, 2])
TRIANGLE = on_edges([(0, 1), (1, 2), (2, 0)], [2, 2, 2])


def assert_steps_hold(task):
    assert task.report.details["proof_steps"]
    for step in task.report.details["proof_steps"]:
        assert Fraction(step["left"]) <= Fraction(step["right"]), step["claim"]


@each_scheme
@pytest.mark.parametrize("solver", ["auto", "dp"])
@fewer(0.4)
@given(st.data(), st.sampled_from(["1", "1/2", "1/10", "0"]), st.sampled_from(["yes", "no"]))
def test_the_promise_is_kept(name, solver, data, epsilon, repack):
    problem = data.draw(partial_k_trees(SCHEMES[name], demands=st.integers(1, 2)))
    epsilon, options = Fraction(epsilon), {"pieces": solver, "repack": repack}
    task = run_method(name, problem, epsilon=epsilon, options=options)
    assert task.report.guarantee == 1 + epsilon
    assert (
        task.incumbent.bound
        <= optimum(problem)
        <= task.incumbent.cost
        <= (1 + epsilon) * task.incumbent.bound
    )
    assert_steps_hold(task)
    if solver == "dp":
        assert set(task.report.details["piece_solvers"]) <= {"dp", "shortest-first"}


@each_scheme
@given(
    st.data(),
    st.fixed_dictionaries(
        {
            "precision": st.sampled_from(["1", "0.5", "1/3", "2/7", "1/9"]),
            "frequent": st.integers(0, 3),
            "gap": st.integers(0, 9),
            "hub": st.integers(0, 4),
            "layers": st.integers(1, 3),
        }
    ),
)
def test_the_phases_give_a_proper_coloring_for_any_thresholds(name, data, thresholds):
    demands = st.sampled_from([1, 1, 2, 9, 10, 300, 10**4])
    problem = data.draw(partial_k_trees(SCHEMES[name], max_edges=25, demands=demands))
    options = thresholds | {"repack": "no", "pieces": "search"}
    task = run_method(name, problem, epsilon=Fraction(10**6), options=options)
    assert Fraction(task.report.details["thresholds"]["precision"]) == Fraction(
        thresholds["precision"]
    )
    assert_steps_hold(task)


@pytest.mark.parametrize("name", ["ptas-treewidth", "ptas-planar"])
@pytest.mark.parametrize("frequent", [0, 1, 2])
def test_parallel_edges(name, frequent):
    problem = on_edges([(0, 1), (1, 2), (2, 0), (2, 3)] * 3, [2, 2, 2, 9] * 2 + [1, 2, 30, 9])
    options = {"frequent": frequent, "repack": "no"}
    assert_steps_hold(run_method(name, problem, epsilon=Fraction(1000), options=options))


@pytest.mark.parametrize(
    ("name", "family", "shape", "count"),
    [
        ("ptas-tree", "tree-edges", {"hubs": 3}, 7),
        ("ptas-treewidth", "partial-k-tree-edges", {"width": 2, "density": 1}, 9),
    ],
)
def test_by_default_every_phase_has_work_and_is_reported(name, family, shape, count):
    task = run_method(name, generate(family, 1500, max_demand=1000, **shape).problem)
    details = json.loads(json.dumps(task.report.details))
    assert task.report.guarantee == Fraction(3, 2)
    assert details["promise"] == "bound"
    assert len(details["phases"]) == count
    assert all(phase["jobs"] for phase in details["phases"])
    assert details["phases"][-1]["cost"] == task.incumbent.cost
    assert sum(details["piece_solvers"].values()) == 1500


@each_scheme
def test_a_proof_certifies_the_promise(name):
    instance = generate("tree-edges", 200, hubs=2, max_demand=10**6)
    result = sumcolor.solve(instance, name, epsilon=0.25, proof=True)
    assert isinstance(result.proof.certificate, WeightSplit)
    assert 4 * result.cost <= 5 * sumcolor.verify(instance, result).verified_bound


def test_the_planar_scheme_reports_its_split_and_merge():
    task = run_method("ptas-planar", generate("grid-edges", 112, max_demand=100).problem)
    phases = task.report.details["phases"]
    own = [(phase["name"], phase["jobs"] > 0) for phase in phases if phase["part"] == "graph"]
    assert own == [("split at layers", True), ("merge", True), ("close unused colors", True)]
    assert {phase["part"] for phase in phases} == {"graph", "cuts", "slabs"}


def test_the_theorem_gives_the_promise_where_the_bound_cannot():
    task = run_method("ptas-treewidth", TRIANGLE, epsilon=Fraction(1, 10))
    assert (task.report.details["promise"], task.incumbent.cost) == ("theorem", 12)
    assert task.report.details["rounds"][-1]["piece_solvers"] == {"dp": 3}


@pytest.mark.parametrize("weight", [1, 3])
@pytest.mark.parametrize("solver", ["finish-order", "auto"])
def test_an_unsplit_graph_names_the_source_of_its_bound_and_keeps_the_certificate(
    monkeypatch, solver, weight
):
    monkeypatch.setattr(piece_search, "_MOST_ORDERED", 30 if solver == "finish-order" else 0)
    path = [(end, end + 1) for end in range(6)]
    problem = on_edges(path, [862, 262, 377, 347, 349, 117], weights=[weight] * 6)
    task = run_method("ptas-tree", problem, epsilon=Fraction(0), proof=True)
    details, best = task.report.details, task.incumbent
    assert (details["promise"], details["promise_from"]) == ("bound", "finish-order")
    assert details["rounds"][-1]["piece_solvers"] == {solver: 6}
    assert shown_bound(problem, best.certificate) == best.cost


def test_thresholds_that_cannot_keep_the_promise_claim_none():
    options = {"frequent": 0, "precision": 1, "repack": "no"}
    task = run_method("ptas-treewidth", TRIANGLE, epsilon=Fraction(1, 10), options=options)
    assert (task.report.guarantee, task.report.details["promise"]) == (None, None)
    assert task.report.details["proved_ratio"] >= task.incumbent.cost / task.incumbent.bound > 1.1


def test_a_time_out_keeps_the_best_coloring_and_claims_nothing():
    problem = generate("grid-edges", 40, max_demand=100).problem
    task = Task.of(problem, Budget(60), epsilon=Fraction(1, 1000))
    task.incumbent.listener = lambda source: source == "phases" and task.budget.cancel()
    drive(method_named("ptas-planar"), task)
    assert proper_cost(problem, task.incumbent.coloring) == task.incumbent.cost
    assert (task.report.guarantee, task.incumbent.coloring_from) == (None, "phases")
    assert task.report.details["proved_ratio"] > 1.001


def test_the_dynamic_program_takes_large_demands_on_a_coarse_grid():
    problem = replace(PATH, demands=PATH.demands * 10**12 + 1)
    task = run_method("ptas-tree", problem, options={"pieces": "dp", "precision": 1})
    assert (task.report.details["piece_solvers"], task.report.details["promise"]) == (
        {"dp": 5},
        "bound",
    )


def test_insisting_on_a_dynamic_program_that_cannot_run_is_refused(monkeypatch):
    monkeypatch.setattr(pieces, "_STEPS_TO_LIST", 5)
    with pytest.raises(NotApplicableError, match="too large for the dynamic program"):
        run_method("ptas-tree", PATH, options={"pieces": "dp"})


@each_scheme
@pytest.mark.parametrize("weight", [0, 7, 10**15])
def test_equal_weights_scale_the_costs(name, weight):
    problem = replace(PATH, weights=PATH.weights * weight)
    task = run_method(name, problem, epsilon=Fraction(0), cost_scale=10)
    assert task.incumbent.bound == task.incumbent.cost == 11 * weight
    assert task.report.details["phases"][-1]["cost"] == 11 * weight / 10


@each_scheme
def test_demands_near_the_limit(name):
    problem = on_edges([(0, leaf) for leaf in range(1, 8)] + [(1, 8)], [2**57 - 1] * 6 + [1, 2**57])
    assert run_method(
        name, problem, epsilon=Fraction(99), options={"repack": "no"}
    ).report.guarantee


def test_a_given_decomposition_is_used_and_checked(tmp_path):
    file = tmp_path / "path.td"
    file.write_text("s td 2 4 6\nb 1 1 2 3 4\nb 2 4 5 6\n1 2\n")
    task = run_method("ptas-treewidth", PATH, epsilon=Fraction(0), options={"decomposition": file})
    assert (task.report.details["width"], task.incumbent.cost) == (3, 11)
    file.write_text("s td 2 3 6\nb 1 1 2 3\nb 2 4 5 6\n1 2\n")
    with pytest.raises(InputError, match=r"path\.td: no bag holds both ends"):
        run_method("ptas-treewidth", PATH, options={"decomposition": str(file)})


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *(("precision", value) for value in ("0", "2", "1/0", "nan", "1e-999999999")),
        ("frequent", "-1"),
        ("gap", "1.5"),
        ("cells", 0),
        ("pieces", "cpsat"),
        ("repack", "maybe"),
        ("decomposition", 3),
    ],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(InputError, match=f"option {option}: expected"):
        run_method("ptas-treewidth", PATH, options={option: value})


@pytest.mark.parametrize(
    ("name", "problem", "reason"),
    [
        ("ptas-tree", TRIANGLE, "cycle"),
        ("ptas-planar", on_edges(list(combinations(range(5), 2))), "not planar"),
        ("ptas-tree", Problem.of(2, [(0, 1)]), "vertices"),
        ("ptas-planar", replace(PATH, preemptive=False), "non-preemptive"),
        ("ptas-planar", replace(PATH, objective="color-sum"), "color-sum"),
        ("ptas-treewidth", on_edges([(0, 1)], bundles=[[0]]), "bundles"),
        ("ptas-treewidth", replace(PATH, weights=PATH.demands), "weights"),
        ("ptas-treewidth", on_edges([(0, 1)], [2**60]), "2^60"),
    ],
)
def test_other_problems_are_refused(name, problem, reason):
    assert reason in gate.refusal(name, problem)
