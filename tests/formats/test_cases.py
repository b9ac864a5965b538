"""Files as people bring them. Their values come from solvers that share no code with sumcolor."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

from sumcolor import read
from sumcolor.cli.app import run

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
# The files that could mean two things, and the flags that settle each.
SETTLED_BY = {
    "head-count-1.csv": ["--column", "attendees=ignore"],
    "heading-as-edge-1.txt": ["--first-line", "heading"],
    "size-line-1.txt": ["--first-line", "sizes"],
}
REFUSED = {*SETTLED_BY, "graphviz-1.dot", "release-1.csv", "toronto-1.crs"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_a_file_gives_its_right_value_or_names_the_cause(case, capsys):
    name = case["file"]
    command = ["solve", str(CASES / name), *case["flags"].split(), "--json", "--workers", "1"]
    if name in REFUSED:
        assert run(command) == 2
        message = capsys.readouterr().err.replace(name, "")
        assert case["refusal_names"]
        assert case["refusal_names"] in message
        if name not in SETTLED_BY:
            return
        assert " ".join(SETTLED_BY[name]) in message.replace("'", "")
    assert run(command + SETTLED_BY.get(name, [])) == 0
    result = json.loads(capsys.readouterr().out, parse_float=Fraction)
    assert (result["status"], len(result["coloring"])) == ("optimal", int(case["jobs"]))
    if case["cost"]:
        assert round(result["cost"], 12) == Fraction(case["cost"])
    else:
        total = int(read(CASES / name).problem.demands.sum())
        assert Fraction(result["cost"], total) == Fraction(case["cost_per_total_demand"])
