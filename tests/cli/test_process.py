"""What only a real process shows: signals, terminals, pipes and imports."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

HEAVY = {
    "distributed",
    "hypothesis",
    "matplotlib",
    "networkx",
    "numba",
    "ortools",
    "pysat",
    "scipy",
}
# A test runner started in the background hands down an ignored SIGINT.
MAIN = """
import signal
from sumcolor.cli.app import main
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def command(line):
    return [sys.executable, "-c", MAIN, *line.split()]


def test_a_terminal_shows_the_live_line_and_ctrl_c_writes_the_best(sumcolor):
    screen, terminal = pytest.importorskip("pty").openpty()
    with subprocess.Popen(
        command("solve hard.col --method sat -o s.json --json"),
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate()[0])
    os.close(screen)
    assert process.returncode == 130
    assert b" s  cost " in shown
    assert printed == json.loads(Path("s.json").read_text())
    assert sumcolor("verify hard.col s.json").code == 0


@pytest.mark.parametrize("line", ["--help", "verify meetings.json s.json"])
def test_no_heavy_library_is_imported(sumcolor, line):
    sumcolor("solve meetings.json --method greedy -o s.json")
    arguments = [sys.executable, "-X", "importtime", "-m", "sumcolor", *line.split()]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    imported = {entry.rpartition("|")[2].strip().partition(".")[0] for entry in log.splitlines()}
    assert "numpy" in imported
    assert not imported & HEAVY


def test_a_narrow_code_page_spells_a_name_out():
    done = subprocess.run(
        command("solve - --method greedy"),
        input='{"vertices": ["Łódź"]}'.encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u0141\xf3d\u017a" in done.stdout


def test_a_closed_pipe_is_no_error_message():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command("--version"), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""
