"""A result outlives a kill, a file that cannot be written, and a broken standard output."""

import errno
import io
import json
import os
import re
import sys
import tempfile
from pathlib import Path

import pytest

from sumcolor import api
from sumcolor.cli import solve_saving
from sumcolor.model.errors import SolverFaultError

GREEDY = "solve lab.csv --method greedy"


@pytest.fixture
def unwritable(monkeypatch):
    """A list of patterns. No file that matches one can be put in place."""
    patterns, replace = [], os.replace

    def failing(scratch, target):
        if any(map(Path(target).match, patterns)):
            raise OSError(errno.EBUSY, "Device or resource busy")
        replace(scratch, target)

    monkeypatch.setattr(os, "replace", failing)
    for folder in ("out", "temporary"):
        Path(folder).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(Path("temporary").absolute()))
    return patterns


def said_place(outcome):
    return Path(re.search(r"saved as (\S+)", outcome.err)[1])


@pytest.mark.parametrize(("failing", "folder"), [(["s.csv"], "out"), (["out/*"], ".")])
def test_a_failed_write_prints_the_summary_and_saves_elsewhere(
    sumcolor, unwritable, failing, folder
):
    Path("out/s.csv").write_text("old")
    unwritable += failing
    outcome = sumcolor("solve lab.csv --workers 1 -o out/s.csv --proof p.json")
    spare = said_place(outcome)
    assert (outcome.code, spare.parent) == (2, Path(folder).absolute())
    assert "error: out/s.csv: cannot be written: device or resource busy" in outcome.err
    assert re.search(f"cost +[0-9].*written to +{re.escape(str(spare))}", outcome.out, re.DOTALL)
    assert Path("out/s.csv").read_text() == "old"
    assert sumcolor(f"verify lab.csv {spare} --proof p.json").code == 0


def test_the_temporary_folder_is_next_and_the_screen_last(sumcolor, unwritable):
    unwritable.append(f"{Path.cwd()}/*")
    assert said_place(sumcolor(f"{GREEDY} -o s.json")).parent.name == "temporary"
    unwritable.append("*")
    outcome = sumcolor(f"{GREEDY} -o s.json")
    assert outcome.code == 2
    assert "no other folder took it" in outcome.err
    assert "spin down blood" in outcome.out


def test_any_commands_file_is_saved_elsewhere(sumcolor, unwritable):
    unwritable.append("tree.json")
    outcome = sumcolor("generate trees --size 5 -o tree.json")
    assert outcome.code == 2
    assert len(json.loads(said_place(outcome).read_text())["vertices"]) == 5


class SmallDisk(io.RawIOBase):
    """Takes a few bytes at a time, as an unbuffered stream may, until it is full."""

    def __init__(self, room):
        self.room, self.content = room, b""

    def writable(self):
        return True

    def write(self, data):
        if len(self.content) >= self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        self.content += bytes(data[:7])
        return len(data[:7])


def test_standard_output_takes_all_or_the_command_fails(sumcolor, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(roomy := SmallDisk(10**6)))
    assert sumcolor(f"{GREEDY} --json").code == 0
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(SmallDisk(100)))
    outcome = sumcolor(f"{GREEDY} --json")
    assert outcome.code == 2
    assert "error: standard output: cannot be written: no space left on device" in outcome.err
    saved = json.loads(said_place(outcome).read_text())
    assert saved["coloring"] == json.loads(roomy.content)["coloring"]


def test_a_lost_terminal_costs_no_file(sumcolor, monkeypatch):
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, io.TextIOWrapper(SmallDisk(0)))
    assert sumcolor("solve lab.csv --workers 1 -o s.json --proof p.json --verbose").code == 2
    assert Path("s.json").exists()
    assert Path("p.json").exists()


@pytest.fixture
def after_a_save(monkeypatch):
    """Calls the functions in this list once a run has saved, while it still lasts."""
    actions, drive = [], api.drive
    monkeypatch.setattr(solve_saving, "FIRST_SAVE_SECONDS", 0.01)

    def lasting(method, task):
        drive(method, task)
        while not list(Path("out").glob("*s.json")):
            task.budget.check(0)
        for action in actions:
            action()

    monkeypatch.setattr(api, "drive", lasting)
    return actions


def test_a_spare_file_goes_once_the_real_one_is_written(sumcolor, unwritable, after_a_save):
    unwritable.append("s.json")
    after_a_save.append(unwritable.clear)
    outcome = sumcolor(f"{GREEDY} -o out/s.json")
    assert (outcome.code, outcome.err.count("warning: out/s.json: cannot be written")) == (0, 1)
    assert [file.name for file in Path("out").iterdir()] == ["s.json"]
    assert "unfinished" not in json.loads(Path("out/s.json").read_text())["details"]


@pytest.mark.usefixtures("unwritable")
def test_a_wrong_claim_is_fatal_and_names_the_earlier_save(sumcolor, after_a_save):
    def wrong():
        raise SolverFaultError("the bound is above the cost")

    after_a_save.append(wrong)
    outcome = sumcolor(f"{GREEDY} -o out/s.json")
    assert (outcome.code, outcome.out) == (1, "")
    assert "out/s.json has an earlier, checked coloring; do not trust its bound" in outcome.err


def test_a_schedule_too_long_for_a_workbook_is_saved_as_json(sumcolor, monkeypatch):
    monkeypatch.setattr("sumcolor.formats.schedule_workbook._MOST_ROWS", 3)
    outcome = sumcolor(f"{GREEDY} -o s.xlsx")
    assert outcome.code == 2
    assert "error: s.xlsx: the schedule has" in outcome.err
    assert sumcolor(f"verify lab.csv {said_place(outcome)}").code == 0
