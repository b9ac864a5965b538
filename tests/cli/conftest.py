import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import pytest

from sumcolor.cli.app import run


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _in_a_folder_of_examples(tmp_path, monkeypatch):
    """Also hard.col, on which no method proves an optimum."""
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path, dirs_exist_ok=True)
    edges = [f"e {u + 1} {v + 1}\n" for u, v in nx.gnp_random_graph(70, 0.5, seed=0).edges]
    (tmp_path / "hard.col").write_text(f"p edge 70 {len(edges)}\n{''.join(edges)}")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sumcolor(capsys):
    return lambda line: Outcome(run(shlex.split(line)), *capsys.readouterr())
