"""Solution files and schedules."""

import csv
import io
import json
import re

import pytest
from hypothesis import given, settings

from sumcolor import InputError, Instance, Result, solve, verify
from sumcolor.formats.solution import read_solution, solution_bytes, write_solution
from sumcolor.model.coloring import Coloring
from sumcolor.model.result import NamedColoring
from tests.formats.support import AWKWARD_NAMES, documents

PAIR = Instance.from_dict({"vertices": ["a", {"id": "b", "demand": 2}], "edges": [["a", "b"]]})


def check_reads_back(instance, saved):
    result = solve(instance, "greedy")
    for name in "solution.json", "solution.json.gz", "schedule.csv", "schedule.TSV":
        write_solution(path := saved("", name), instance, result)
        claim = read_solution(path, instance)
        assert list(claim.coloring) == list(result.coloring.numbered)
        assert claim.defect is None
        assert claim.cost == (result.cost if "json" in name else None)


@pytest.mark.filterwarnings("ignore:the .* are not used")
@settings(max_examples=settings().max_examples // 2)
@given(documents())
def test_a_written_solution_reads_back(saved, document):
    check_reads_back(Instance.from_dict(document), saved)


@pytest.mark.parametrize("names", [AWKWARD_NAMES, []])
def test_awkward_names_and_no_jobs_read_back(saved, names):
    check_reads_back(Instance.from_dict({"vertices": names}), saved)


def test_a_name_is_never_a_formula_or_an_escape(tmp_path):
    edges = [{"id": name, "ends": [name, "hub"]} for name in AWKWARD_NAMES]
    instance = Instance.from_dict({"color": "edges", "edges": edges})
    write_solution(tmp_path / "schedule.csv", instance, solve(instance, "greedy"))
    text = (tmp_path / "schedule.csv").read_text("utf-8-sig")
    assert "Zürich,Zürich,hub" in text
    assert "007,007,hub" in text
    for separator in ",;":
        for row in csv.reader(io.StringIO(text), delimiter=separator):
            assert all(cell.isprintable() and not re.match(r"\s*[=+@-]", cell) for cell in row)


def test_a_schedule_edited_in_a_spreadsheet_can_be_checked(saved):
    text = "My plan\r\nJob;Start;End\r\nb;1;1\r\na;2,0;2\r\nb;3;3\r\n"
    assert verify(PAIR, read_solution(saved(text.encode("utf-16")), PAIR)).cost == 5


@pytest.mark.parametrize(
    ("coloring", "defect"),
    [
        ('"a": [[1, 1]]', "job 'b' is missing"),
        ('"a": [[1, 1]], "b": [[2, 3]], "c": []', "job 'c' is not in the instance"),
        ('"a": [[1, 1]], "b": [[3, 2]]', "backward interval"),
        ('"a": [[1e30, 1e30]], "b": [[2, 3]]', "colors run from 1 to 2^62"),
    ],
)
def test_a_wrong_solution_is_read_so_that_it_can_be_judged(saved, coloring, defect):
    assert defect in read_solution(saved(f'{{"coloring": {{{coloring}}}}}'), PAIR).defect


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{}", "needs the key 'coloring'"),
        ('{"coloring": {"a": [1]}}', r"coloring\['a'\]: expected intervals"),
        ('{"coloring": {"a": [[1, 1]], "a": [[2, 2]]}}', "the key 'a' is repeated"),
        ('{"coloring": {}, "status": "best"}', "status: unknown value"),
        ("job,start,finish\na,1.5,2\n", "line 2, column 'start': a color must be an integer"),
    ],
)
def test_a_malformed_solution_is_bad_input(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_solution(saved(text), PAIR)


@pytest.mark.parametrize("saved_as", ["cp1251", "utf-8"])
def test_a_schedule_may_be_in_the_instances_code_page_or_in_utf8(tmp_path, saved_as):
    instance = Instance.from_dict({"vertices": ["Москва"], "edges": []})
    write_solution(path := tmp_path / "schedule.csv", instance, solve(instance))
    path.write_bytes(path.read_bytes().decode("utf-8-sig").encode(saved_as))
    assert verify(instance, read_solution(path, instance, "cp1251"))


@pytest.mark.parametrize("demand", [1, 2])
def test_a_large_solution_is_written_in_parts_with_the_same_content(demand, monkeypatch):
    names = [7, 'a "b"', "Łódź\x9b", 2**70, "e"]
    jobs = [{"id": name, "demand": demand} for name in names]
    instance = Instance.from_dict({"vertices": jobs})
    owners = [job for job in range(5) for _ in range(demand)]
    colors = [1 + 2 * piece for piece in range(len(owners))]
    coloring = NamedColoring(instance, Coloring.from_pieces(5, owners, colors, colors))
    result = Result(1, 0, "planted", 0, coloring)
    monkeypatch.setattr("sumcolor.formats.solution._JOBS_AT_ONCE", 2)
    written = solution_bytes("s.json", instance, result)
    assert json.loads(written) == result.to_dict()
    assert "\x9b" not in written.decode()
