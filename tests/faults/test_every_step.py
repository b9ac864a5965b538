"""A fault in each step of `solve`, from reading to writing.

The steps are not listed: a clean run records which of the package's functions it enters. Then
the run is repeated, and fails on entering one of them. The quick profile takes one function of
each part of the package, with the faults in turn; the long one takes every function and fault.
"""

import errno
import signal
import sys
import tempfile
import threading
from contextlib import contextmanager, nullcontext
from inspect import CO_GENERATOR
from itertools import cycle, product
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings

import sumcolor
from sumcolor.cli.app import run
from sumcolor.formats.proof import read_proof
from sumcolor.formats.solution import read_solution

PACKAGE = Path(sumcolor.__file__).parent
# These report a fault, so they cannot also be the ones that fail.
REPORTERS = ("system/", "cli/app.py", "cli/output.py")
TABLE = "job,duration,resources\na,2,x\nb,1,x; y\nc,3,y; z\nd,1,z; x\n"
ONE = ["solve", "jobs.csv", "--workers", "1", "--time-limit", "10"]
LINES = {
    "proved": [*ONE, "-o", "out/s.json", "--proof", "out/p.json", "--drat", "out/d"],
    "resumed": [*ONE, "-o", "out/s.csv", "--method", "sat", "--start", "start.json", "--json"],
}


def fail_with(error):
    def fail():
        raise error

    return fail


# Each fault, with the exit code of a run that it ends.
FAULTS = {
    "memory": (fail_with(MemoryError), 2),
    "disk": (fail_with(OSError(errno.EIO, "Input/output error")), 2),
    "bug": (fail_with(ZeroDivisionError("planted")), 1),
    "signal": (lambda: signal.raise_signal(signal.SIGINT), 130),
}


@contextmanager
def on_each_call(visit):
    """Calls `visit` with the file and the name of each function of the package that is entered."""
    prefix = f"{PACKAGE}/"

    def hook(frame, *_):
        code = frame.f_code
        if code.co_filename.startswith(prefix):
            file = code.co_filename.removeprefix(prefix)
            # A generator is also entered to be closed, where an error goes nowhere.
            if not (file.startswith(REPORTERS) or code.co_flags & CO_GENERATOR):
                visit(file, code.co_qualname)

    before = sys.gettrace(), threading.gettrace()
    threading.settrace(hook)
    sys.settrace(hook)
    try:
        yield
    finally:
        sys.settrace(before[0])
        threading.settrace(before[1])


def attempt(line, step=None, fault=None):
    """The exit code, and the steps in order up to the fault, each with the best cost before it."""
    for file in Path("out").iterdir():
        file.unlink()
    entered, costs = {}, [None]

    def visit(*place):
        if step not in entered:
            entered.setdefault(place, costs[-1])
            if place == step:
                fault()

    watching = nullcontext(lambda progress: costs.append(progress.cost))
    with patch("sumcolor.cli.commands.solve.live_line", lambda: watching), on_each_call(visit):
        code = run(line, bugs_raise=False)
    return code, entered


def part_of(file):
    return (
        file
        if file.startswith(("cli/", "formats/files", "formats/solution"))
        else Path(file).parent
    )


def saved_cost(instance):
    """The cost in the solution file, wherever it was put."""
    for file in Path("out").glob("*s.[jc]s*"):
        verdict = sumcolor.verify(instance, read_solution(file, instance))
        assert verdict
        return verdict.cost
    return None


@pytest.mark.skipif(sys.platform == "win32", reason="compares paths with /")
@pytest.mark.filterwarnings("always:going on without")
@pytest.mark.usefixtures("usual_signals")
@pytest.mark.parametrize("name", LINES)
def test_a_fault_ends_with_the_best_result_or_one_message(name, capsys, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(Path.cwd()))
    Path("out").mkdir()
    Path("jobs.csv").write_text(TABLE)
    assert run([*ONE, "--method", "greedy", "-o", "start.json"]) == 0
    line, instance = LINES[name], sumcolor.read("jobs.csv")
    attempt(line)  # Imports and caches are not steps.
    code, entered = attempt(line)
    steps = list(entered)
    optimum, outputs = saved_cost(instance), sorted(Path("out").iterdir())
    assert code == 0
    assert {"formats", "engine", "certify", "cli"} <= {file.partition("/")[0] for file, _ in steps}
    saving = steps.index(("cli/solve_outputs.py", "Outputs.put_out"))
    is_saved = steps.index(("cli/solve_outputs.py", "Outputs._write_proof"))
    cases = product(steps, FAULTS)
    if settings.default.derandomize:
        parts = {part_of(file): (file, function) for file, function in steps}
        cases = zip(parts.values(), cycle(FAULTS))
    for step, kind in cases:
        capsys.readouterr()
        code, entered = attempt(line, step, FAULTS[kind][0])
        messages = capsys.readouterr().err.splitlines()
        errors = [message for message in messages if message.startswith("error: ")]
        cost, case = saved_cost(instance), (step, kind, code, messages)
        assert not list(Path("out").glob(".*")), case
        if step not in entered:  # a thread that was not needed this time
            continue
        if kind == "signal":
            assert (code, errors) == (130, []), case
        elif errors:
            assert (code, len(errors)) == (FAULTS[kind][1], 1), case
        else:
            assert code in (0, 3), case
            assert cost is not None, case
            warned = any(message.startswith("warning: ") for message in messages)
            assert warned or (code, cost) == (0, optimum), case
        at = steps.index(step)
        if entered[step] is not None and (kind == "signal" or not saving <= at < is_saved):
            assert cost is not None, case
            assert cost <= entered[step], case
        if at >= is_saved:
            assert cost == optimum, case
        if code == 0:
            assert sorted(Path("out").iterdir()) == outputs, case
        if code == 0 and "--proof" in line:
            solution = read_solution("out/s.json", instance)
            assert sumcolor.verify(instance, solution, read_proof("out/p.json")).optimal, case
