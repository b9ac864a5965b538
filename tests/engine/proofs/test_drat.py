import subprocess
import sys

import networkx as nx
import pytest
from dratify import check_proof, parse_dimacs
from hypothesis import given
from pysat.solvers import Solver

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.proofs import drat
from sumcolor.engine.proofs.drat import cheaper_coloring_clauses, export_refutation
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem
from tests.oracle import optimum
from tests.strategies import problems

GROETZSCH = Problem.of(11, list(nx.mycielski_graph(4).edges))


def exported(problem, cost, folder):
    assert export_refutation(problem, cost, folder / "p.cnf", folder / "p.drat", Budget(60))
    return parse_dimacs((folder / "p.cnf").read_text()), (folder / "p.drat").read_text()


@given(problems(max_jobs=4))
def test_the_formula_has_a_model_exactly_above_the_optimum(problem):
    best = optimum(problem)
    for cost in best, best + 1:
        with Solver(bootstrap_with=cheaper_coloring_clauses(problem, cost, Budget())) as solver:
            assert solver.solve() == (cost > best)


@given(problem=problems(max_jobs=4, max_demand=2))
def test_a_third_party_checker_accepts_the_refutation(tmp_path, problem):
    assert check_proof(*exported(problem, optimum(problem), tmp_path)).ok


def test_the_third_party_checker_needs_the_steps(tmp_path):
    formula, steps = exported(GROETZSCH, 21, tmp_path)
    assert check_proof(formula, steps).ok
    assert not check_proof(formula, "0\n").ok


@pytest.mark.parametrize(
    ("cost", "seconds", "limit"),
    [(22, 60, 10**6), (21, 0, 10**6), (21, 60, 100)],
    ids=["not optimal", "no time", "too large"],
)
def test_nothing_is_written_without_a_refutation(tmp_path, monkeypatch, cost, seconds, limit):
    monkeypatch.setattr(drat, "MAX_CLAUSES", limit)
    assert not export_refutation(GROETZSCH, cost, tmp_path / "c", tmp_path / "d", Budget(seconds))
    assert list(tmp_path.iterdir()) == []


def test_infeasibility_is_refuted(tmp_path):
    three_colors = GROETZSCH.constrained("deadline", Ragged.of([[3]] * 11))
    assert check_proof(*exported(three_colors, None, tmp_path)).ok
    four_colors = GROETZSCH.constrained("deadline", Ragged.of([[4]] * 11))
    assert not export_refutation(four_colors, None, tmp_path / "c", tmp_path / "d", Budget(60))


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
def test_a_refutation_that_lost_steps_is_an_error():
    script = f"""
import resource
from sumcolor.engine.backends.sat import refutation
from sumcolor.engine.proofs.drat import Budget, Problem, cheaper_coloring_clauses
clauses = cheaper_coloring_clauses(Problem.of(11, {GROETZSCH.edges.tolist()}), 21, Budget())
print(len(refutation(clauses, Budget())) > 100)
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
refutation(clauses, Budget())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True\n"
    assert "no room for the solver's proof" in done.stderr
