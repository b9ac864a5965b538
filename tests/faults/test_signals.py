"""Signals and closed streams, in real processes."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import sumcolor as library
from sumcolor import api, supervisor

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# A test runner started in the background hands down ignored signals.
MAIN = """
import signal
from sumcolor.cli import app, solve_saving
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
solve_saving.FIRST_SAVE_SECONDS = 0.1
app.main()
"""
ENDLESS = "solve hard.col --method sat --workers 1 --time-limit inf -o s.json"


def signalled(line, name, once_exists, whole_group=False):
    """The exit code and the messages of a command that gets the signal when a file appears."""
    command = [sys.executable, "-c", MAIN, *line.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, start_new_session=True) as process:
        try:
            while not list(Path().glob(once_exists)) and process.poll() is None:
                time.sleep(0.02)
            (os.killpg if whole_group else os.kill)(process.pid, getattr(signal, name))
            messages = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    return process.returncode, messages


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_schedulers_signal_is_like_ctrl_c(sumcolor, name):
    ending = signalled(ENDLESS, name, "s.json")
    assert ending == (130, "interrupted: this is the best result so far\n")
    assert json.loads(Path("s.json").read_text())["details"]["interrupted"]
    assert sumcolor("verify hard.col s.json").code == 0


def test_a_killed_run_can_go_on(sumcolor):
    assert signalled(ENDLESS, "SIGKILL", "s.json")[0] == -signal.SIGKILL
    saved = json.loads(Path("s.json").read_text())
    assert saved["details"]["unfinished"]
    outcome = sumcolor("solve hard.col --method greedy --start s.json -o s.json --json")
    assert json.loads(outcome.out)["cost"] <= saved["cost"]


def test_a_signal_during_a_refutation_keeps_the_solution(sumcolor):
    line = "solve hard.col --method greedy --time-limit inf -o s.json --drat d"
    assert signalled(line, "SIGINT", "s.json")[0] == 130
    assert not list(Path().glob("d.*"))
    assert sumcolor("verify hard.col s.json").code == 0


def test_a_signal_to_a_batch_and_its_workers_keeps_the_rows():
    line = "batch lab.csv hard.col --method sat --workers 2 --solutions out -o table.csv"
    code, messages = signalled(line, "SIGTERM", "out/*.json", whole_group=True)
    assert code == 130
    assert "Traceback" not in messages
    assert "lab.csv,optimal" in Path("table.csv").read_text()


@pytest.mark.usefixtures("usual_signals")
def test_ctrl_c_inside_asyncio_run_gives_the_best_result():
    def press(progress):
        if progress.cost is not None and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    async def solve():
        with pytest.raises(library.Interrupted) as caught:
            library.solve(instance, "sat", workers=1, callback=press)
        return caught.value.result

    instance, pressed = library.read("hard.col"), []
    assert library.verify(instance, asyncio.run(solve()))


def test_closed_streams_are_one_message_and_no_part_of_a_file(sumcolor):
    line = f"'{sys.executable}' -m sumcolor solve lab.csv --method greedy -o s.json <&- >&-"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    message = "error: standard output: cannot be written: it is closed\n"
    assert (done.returncode, done.stderr) == (2, message)
    assert sumcolor("verify lab.csv s.json").code == 0


@pytest.mark.usefixtures("usual_signals")
def test_a_proof_search_that_does_not_hear_a_signal_is_left(monkeypatch):
    def deaf(method, task):
        api.drive(method, task)
        os.kill(os.getpid(), signal.SIGINT)
        assert released.wait(30)

    instance, released = library.read("lab.csv"), threading.Event()
    monkeypatch.setattr(api, "drive_with_proof", deaf)
    monkeypatch.setattr(supervisor, "_SECONDS_AFTER_SIGNAL", 0.01)
    with pytest.raises(library.Interrupted) as caught:
        library.solve(instance, "greedy", proof=True)
    released.set()
    assert caught.value.result.proof is None
    assert library.verify(instance, caught.value.result)
