import csv
import io
import json
import sys
from pathlib import Path

import networkx as nx
import pytest

from sumcolor import api, from_networkx
from sumcolor.cli.app import run
from sumcolor.engine.search import greedy
from sumcolor.model.coloring import Coloring
from tests.oracle import optimum

BATCH = ["batch", "--workers", "1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/deeper").mkdir(parents=True)
    Path("in/a.json").write_text('{"vertices": [{"id": "x", "weight": 0.1, "demand": 3}]}')
    Path("in/b.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 3 3\n")
    Path("in/deeper/c.g6").write_text("C~\nBw\n")
    Path("in/.hidden").write_text("?!")


def table(path="table.csv"):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_a_folder_gives_a_row_for_each_instance_despite_a_bad_file():
    Path("in/aa.json").write_text('{"vertices": [')
    assert run([*BATCH, "in", "-o", "table.csv"]) == 2
    rows = table()
    assert [(Path(row["name"]).name, row["status"], row["cost"]) for row in rows] == [
        ("a.json", "optimal", "0.3"),
        ("aa.json", "error", ""),
        ("b.col", "optimal", "4"),
        ("c.g6:1", "optimal", "10"),
        ("c.g6:2", "optimal", "6"),
    ]
    assert "cut off" in rows[1]["message"]
    assert "loop" in rows[2]["message"]
    assert sorted(path.name for path in Path().iterdir()) == ["in", "table.csv"]


def test_a_stream_agrees_with_brute_force(monkeypatch, capsys):
    graphs = [nx.gnp_random_graph(6, 0.5, seed) for seed in range(15)]
    stream = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stream)))
    assert run([*BATCH, "--json"]) == 0
    costs = [row["cost"] for row in json.loads(capsys.readouterr().out)["rows"]]
    assert costs == [optimum(from_networkx(graph).problem) for graph in graphs]


def test_a_name_never_becomes_a_formula_or_an_escape(capsys):
    name = "=1+1\x1b[2J.json" if sys.platform != "win32" else "=1+1.json"
    Path("in/a.json").rename(name)
    assert run([*BATCH, name, "-o", "table.csv"]) == run([*BATCH, name]) == 0
    assert table()[0]["name"].startswith("'=1+1")
    assert "\x1b" not in Path("table.csv").read_text() + capsys.readouterr().out


def test_ctrl_c_keeps_the_rows_and_a_rerun_solves_only_the_rest(monkeypatch):
    solve, sizes = api.solve, []

    def watched(instance, **settings):
        if instance.jobs:
            sizes.append(len(instance.jobs))
        if sizes == [1, 3, 4]:
            sizes.clear()
            raise KeyboardInterrupt
        return solve(instance, **settings)

    monkeypatch.setattr(api, "solve", watched)
    assert run([*BATCH, "in", "-o", "in/table.csv"]) == 130
    assert len(table("in/table.csv")) == 2
    Path("in/a.json").write_text('{"vertices": ["x", "y"]}')
    assert run([*BATCH, "in", "-o", "in/table.csv"]) == 0
    assert sizes == [2, 4, 3]
    assert [row["cost"] for row in table("in/table.csv")] == ["2", "4", "10", "6"]


def test_solutions_are_written_and_verify():
    assert run([*BATCH, "in/a.json", "in/b.col", "-o", "table.csv", "--solutions", "out"]) == 0
    assert [run(["verify", row["name"], row["solution"]]) for row in table()] == [0, 0]


def test_a_refusal_and_a_fault_each_stay_in_their_row(monkeypatch):
    assert run([*BATCH, "in", "--method", "tree-vertex-sets", "-o", "table.csv"]) == 2
    assert [row["status"] for row in table()] == ["optimal", "optimal", "error", "error"]

    def all_at_once(task):
        task.incumbent.offer(
            Coloring.from_starts([1] * task.problem.job_count, task.problem.demands), "planted"
        )

    monkeypatch.setattr(greedy, "solve", all_at_once)
    assert run([*BATCH, "in/a.json", "in/b.col", "--method", "greedy", "-o", "table.csv"]) == 1
    assert [row["status"] for row in table()] == ["optimal", "failed"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("in --method cpsatt", "unknown method"),
        ("in --epsilon -1", "epsilon must be"),
        ("in -o nowhere/table.csv", "cannot be written"),
        ("in/a.json -o in/a.json", "would replace an input"),
        ("empty", "holds no files"),
    ],
)
def test_bad_usage_gets_one_message(line, cause, capsys):
    Path("empty").mkdir()
    assert run([*BATCH, *line.split()]) == 2
    assert cause in capsys.readouterr().err
