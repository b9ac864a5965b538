"""Each file goes through a solver's own reader, and its answer is read by its comments alone."""

import json
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from scipy.optimize._highspy._core import HighsModelStatus, _Highs

from sumcolor.cli.app import run
from sumcolor.encodings import model_file
from sumcolor.engine.export import export_model
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost
from tests.strategies import VARIANTS, problems, variant_name


def coloring_by_comments(text, model):
    true = set(model)
    spans = re.findall(r"^c job (\d+) (\d+) ", text, flags=re.M)
    return Coloring.from_colors(
        [color for color, v in enumerate(range(int(first), int(last) + 1), 1) if v in true]
        for first, last in spans
    )


def solve_cnf(text):
    formula = CNF(from_string=text)
    variables, clauses = re.search(r"^p cnf (\d+) (\d+)$", text, flags=re.M).groups()
    assert (formula.nv, len(formula.clauses)) == (int(variables), int(clauses))
    with Solver(name="cadical153", bootstrap_with=formula) as solver:
        return coloring_by_comments(text, solver.get_model()) if solver.solve() else None


def solve_wcnf(text):
    with RC2(WCNF(from_string=text)) as solver:
        coloring = coloring_by_comments(text, solver.compute())
        return solver.cost, coloring


def solve_lp(path):
    """SciPy's own copy of HiGHS, because the highspy package cannot be loaded beside OR-Tools."""
    highs = _Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    ones = [name.split("_")[1:] for name, value in values if name[0] == "x" and value > 0.5]
    return highs.getObjectiveValue(), [(int(job) - 1, int(color)) for job, color in ones]


def check_every_format(instance, folder):
    problem, best = instance.problem, optimum(instance.problem)

    def text(*arguments):
        return export_model(instance, *arguments).content.decode()

    assert proper_cost(problem, solve_cnf(text("cnf", instance.unscaled(best)))) == best
    if best:
        assert solve_cnf(text("cnf", instance.unscaled(best) - Fraction(1, 1000))) is None
    for format in "wcnf", "wcnf-2022":
        cost, coloring = solve_wcnf(text(format))
        assert cost == proper_cost(problem, coloring) == best
    (folder / "model.lp").write_text(text("lp"))
    cost, ones = solve_lp(folder / "model.lp")
    assert cost == pytest.approx(float(instance.unscaled(best)))
    jobs, lows = zip(*ones, strict=True)
    highs = lows if problem.preemptive else problem.demands[list(jobs)] + lows - 1
    assert proper_cost(problem, Coloring.from_pieces(problem.job_count, jobs, lows, highs)) == best


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
def test_every_variant_keeps_its_optimum(variant, tmp_path):
    @settings(max_examples=settings().max_examples // 10)
    @given(problems(**variant, max_jobs=4))
    def check(problem):
        check_every_format(Instance.numbered(problem, weight_scale=4), tmp_path)

    check()


def test_gaps_need_more_colors_than_the_neighbours_demands(tmp_path):
    edges, weights = [[0, 1], [1, 2], [2, 3], [3, 4]], [20, 1, 400, 400, 20]
    path = Problem.of(5, edges, preemptive=False, demands=[2, 3, 1, 2, 2], weights=weights)
    check_every_format(Instance.numbered(path), tmp_path)


def test_names_stay_inside_their_comments(tmp_path):
    names = ["a\n-1 0", "\rEnd\x1b[2J\x7f", "Zürich\u2028\\", "\U0001f600" * 500]
    instance = replace(Instance.numbered(Problem.of(4, [[0, 1], [2, 3]])), jobs=names)
    check_every_format(instance, tmp_path)
    for format, comment in ("wcnf", r"^c job \d+ \d+ (.*)"), ("lp", r"^\\ job \d+ (.*)"):
        text = export_model(instance, format).content.decode("ascii")
        assert all(line.isprintable() and len(line) < 255 for line in text.split("\n"))
        assert list(map(json.loads, re.findall(comment, text, flags=re.M)))[:3] == names[:3]


@pytest.mark.parametrize(
    ("fields", "format", "reason"),
    [
        ({"demands": [10**9, 10**9]}, "wcnf", "variables"),
        ({"demands": [10**5, 10**5], "preemptive": False}, "lp", "entries"),
        ({"weights": [2**62, 2**62]}, "wcnf", "weights are too large"),
    ],
)
def test_models_too_large_are_refused(fields, format, reason):
    with pytest.raises(NotApplicableError, match=reason):
        export_model(Instance.numbered(Problem.of(2, [[0, 1]], **fields)), format)


def test_the_size_of_the_file_is_limited(monkeypatch):
    monkeypatch.setattr(model_file, "MOST_BYTES", 100)
    with pytest.raises(NotApplicableError, match="passes 100 bytes"):
        export_model(Instance.numbered(Problem.of(2, [[0, 1]])), "lp")


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document = {"vertices": ["a", {"id": "b", "weight": 0.5}], "edges": [["a", "b"]]}
    (tmp_path / "pair.json").write_text(json.dumps(document))
    return "pair.json"


def test_the_command_writes_files_and_pipes(pair, tmp_path, capsys):
    assert run(["export", pair, "-o", "pair.WCNF", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost_scale"] == 2
    assert solve_wcnf((tmp_path / "pair.WCNF").read_text())[0] == 4
    assert run(["export", pair, "--to", "cnf", "--bound", "1.9"]) == 0
    assert solve_cnf(capsys.readouterr().out) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o m.cnf", "give that cost as --bound"),
        ("-o m.lp --bound 3", "only for cnf"),
        ("-o m.cnf --bound many", "--bound must be a number"),
        ("-o m.cnf --bound -1", "negative"),
        ("-o m.txt", "or give --to"),
        ("--to lp --json", "--json needs standard output"),
    ],
)
def test_bad_usage_gets_one_message(pair, capsys, arguments, message):
    assert run(["export", pair, *arguments.split()]) == 2
    assert message in capsys.readouterr().err
