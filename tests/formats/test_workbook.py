"""Excel workbooks, in and out."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from sumcolor import InputError, Instance, solve, verify
from sumcolor.formats.solution import read_solution, write_solution
from sumcolor.model import limits
from tests.formats.support import AWKWARD_NAMES, conflicts, pairs, workbook

HEADER = ["job", "duration", "room"]
JOBS = [HEADER, ["a", 1, "Oak"], ["b", 2, "Oak"]]


def rewritten(content, old, new):
    """The workbook with some of its first sheet's XML replaced."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w", 8) as target:
        for name in source.namelist():
            data = source.read(name)
            assert "sheet1" not in name or old in data
            target.writestr(name, data.replace(old, new) if "sheet1" in name else data)
    return stream.getvalue()


def test_typed_cells_mean_what_they_show(load):
    rows = [
        ["Week 10"],
        [],
        [None, "job", "duration", "room", "weight", "release", "due"],
        [None, "007", time(1, 30), 2, 1.125, datetime(2026, 3, 2, 9), date(2026, 3, 2)],
        [None, 7, timedelta(hours=26), "2", "0,5", "2026-03-02 10:00"],
        [None, 8, "45 min", 3.0, 0.1 + 0.2, datetime(2026, 3, 3)],
    ]

    def pad(book):
        book["Plan"]["B6"].number_format = "000"

    instance = load(workbook({"Plan": rows}, pad))
    assert instance.to_dict()["vertices"] == [
        {"id": "007", "demand": 90, "weight": 1.125, "deadline": 900},
        {"id": "7", "demand": 1560, "weight": 0.5, "release": 60},
        {"id": "008", "demand": 45, "weight": 0.3, "release": 900},
    ]
    assert conflicts(instance) == {frozenset(["007", "7"])}


def test_a_merged_cell_belongs_to_each_row(load):
    rows = [*JOBS, ["c", 1, "Elm"], ["d", 1]]
    content = workbook({"Plan": rows}, lambda book: book["Plan"].merge_cells("C4:C5"))
    assert conflicts(load(content)) == pairs("ab cd")


def test_the_sheet_is_the_one_with_a_table_or_the_chosen_one(load):
    assert load(workbook({"Notes": [["Hello"]], "Empty": [], "Plan": JOBS})).jobs == ["a", "b"]
    two = workbook({"Mon": JOBS, "Tue": [HEADER, ["c", 1, "Oak"]]})
    with pytest.raises(InputError, match=r"'Mon', 'Tue'.*--sheet"):
        load(two)
    assert [load(two, sheet=sheet).jobs for sheet in ("tue", "2", 2)] == [["c"]] * 3
    with pytest.raises(InputError, match="no sheet 'Wed'"):
        load(two, sheet="Wed")


@pytest.mark.parametrize(("cell", "cause"), [("=C2", "never saved"), ("#REF!", "the error")])
def test_a_cell_without_a_value_is_not_taken_as_empty(load, cell, cause):
    with pytest.raises(InputError, match=f"sheet 'Plan', row 4, column 'room': .*{cause}"):
        load(workbook({"Plan": [*JOBS, ["c", 1, cell]]}))


def test_a_formula_gives_its_saved_value(load):
    content = workbook({"Plan": [*JOBS, ["c", "=1+2", "Oak"]]})
    assert load(rewritten(content, b"</f><v", b"</f><v>3</v><x")).demand("c") == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 2 * 10**6, "unzipped, it passes the limit"),
        (b"<sheetData>", b"<sheetData>" + b"<a>" * 40, "nested too deeply"),
        (b'<row r="3"><c r="A3"', b'<row r="999999"><c r="XFD999999"', "too large"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "entities are not expanded"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["size", "nesting", "area", "entity", "damage"],
)
def test_limits(load, monkeypatch, old, new, message):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(InputError, match=message):
        load(rewritten(workbook({"Plan": JOBS}), old, new))


def test_names_stay_text_and_read_back(tmp_path):
    instance = Instance.from_dict({"vertices": [*AWKWARD_NAMES, "#N/A", "_x0041_", "\uffff"]})
    write_solution(path := tmp_path / "plan.xlsx", instance, solve(instance, "greedy"))
    cells = [cell for cell in openpyxl.load_workbook(path)["Schedule"]["A"] if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"=1+1", "007", "#N/A"} <= {cell.value for cell in cells}
    assert verify(instance, read_solution(path, instance)).cost == len(instance.jobs)


@pytest.mark.parametrize(
    ("release", "end"),
    [(time(9), timedelta(hours=10.5)), (datetime(2026, 3, 2, 23), datetime(2026, 3, 3, 0, 30))],
)
def test_times_come_back_as_times(load, tmp_path, release, end):
    instance = load(workbook({"Plan": [[*HEADER, "release"], ["a", time(1, 30), "Oak", release]]}))
    write_solution(path := tmp_path / "plan.xlsx", instance, solve(instance, "greedy"))
    row = dict(zip(*openpyxl.load_workbook(path)["Schedule"].values, strict=True))
    assert (row["end time"], row["resources"], row["start"], row["finish"]) == (end, "Oak", 1, 90)
    assert verify(instance, read_solution(path, instance)).cost == 90
