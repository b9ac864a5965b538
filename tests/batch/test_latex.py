import re
import shutil
import subprocess
from pathlib import Path

import pytest

from sumcolor.batch.latex import escaped, latex_table
from sumcolor.cli.app import run

NAMES = [r"\input{x}", "50% & $1_a^b~#", "[3cm]", "*", "a--b ?` ''", "Zürich", "日\x1b\n", '<|">']


def test_a_table_for_a_paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my_path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    assert run(["batch", "my_path.col", "--workers", "1", "-o", "t.tex"]) == 0
    lines = Path("t.tex").read_text().splitlines()
    assert lines[0].startswith(r"\begin{tabular}{llrrr")
    assert lines[2].startswith("name & status & jobs & cost & lower bound & ")
    assert lines[4].startswith(r"my\_path.col & optimal & 3 & 4 & 4 & ")
    assert lines[5:] == [r"\hline", r"\end{tabular}"]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text(name):
    spelled = r"\\[#$%&_{}]|\\text[a-z]+\{(\\char34)?\}|\{[][*`',-]\}"
    assert re.fullmatch(r"[\w ?+]*", re.sub(spelled, "", escaped(name)))
    assert "日" not in escaped(name)
    assert escaped("in/le450-5a.col") == "in/le450-5a.col"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_takes_it(tmp_path):
    table = latex_table(["name", "cost"], [[name, 1] for name in [*NAMES, *map(chr, range(0x200))]])
    page = rb"\documentclass{article}\begin{document}" + table + rb"\end{document}"
    (tmp_path / "page.tex").write_bytes(page)
    line = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "page.tex"]
    assert subprocess.run(line, cwd=tmp_path, capture_output=True).returncode == 0
