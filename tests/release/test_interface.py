"""Names, signatures, flags, exit codes and JSON keys may be added to, but not changed."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import sumcolor
from tests.release import interface
from tests.release.released import GOLDEN, RELEASED


@pytest.mark.parametrize(("name", "names"), RELEASED["names"].items())
def test_public_names_stay(name, names):
    module = importlib.import_module(name)
    assert set(names) <= set(module.__all__)
    assert all(hasattr(module, public) for public in names)


@pytest.mark.parametrize(("function", "then"), RELEASED["functions"].items())
def test_released_calls_mean_the_same(function, then):
    now = interface.parameters(function)
    for name, old in then.items():
        assert old["place"] in (None, now[name]["place"]), name
        assert old["default"] in (None, now[name]["default"]), name
        assert old["variadic"] == now[name]["variadic"], name
    added = [now[name] for name in now.keys() - then.keys()]
    assert all(new["default"] is not None or new["variadic"] for new in added)


@pytest.mark.parametrize(("command", "then"), RELEASED["flags"].items())
def test_released_flags_mean_the_same(command, then):
    now = interface.flags()[command]
    for flag, old in then.items():
        assert now[flag]["takes_value"] == old["takes_value"], flag
        assert now[flag]["repeats"] >= old["repeats"], flag
        assert now[flag]["required"] <= old["required"], flag
        assert old["default"] in (None, now[flag]["default"]), flag
    assert not any(now[flag]["required"] for flag in now.keys() - then.keys())


@pytest.mark.parametrize(("line", "then"), RELEASED["runs"].items(), ids=list(RELEASED["runs"]))
def test_exit_codes_and_json_keys_stay(line, then):
    code, document = interface.outcome(line)
    assert code == then["exit"]
    missing = set(then["keys"]) - interface.keys(document)
    if "--method auto" in line:  # which method it picks is no promise, nor are that one's details
        missing -= {".details.states", ".details.states: number"}
    assert missing == set()


def test_methods_and_their_options_stay():
    now = {row["name"]: row["options"] for row in interface.outcome("methods --json")[1]["methods"]}
    for method, options in RELEASED["methods"].items():
        assert set(options) <= set(now[method]), method


@pytest.mark.parametrize(
    ("kind", "line"),
    [("formats", "solve --help"), ("families", "generate"), ("reductions", "reduce --help")],
)
def test_named_choices_stay(kind, line, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    assert interface.run(line.split()) == 0
    words = "-".join(part.lstrip() for part in capsys.readouterr().out.split("-\n"))
    offered = {word.strip(".,;:") for word in words.split()}
    assert RELEASED[kind]
    assert set(RELEASED[kind]) <= offered


def test_objects_keep_their_documented_members():
    instance = sumcolor.read("cycle.json")
    result = sumcolor.solve(instance, "greedy", workers=1)
    documented = [
        (instance, "jobs demand weight neighbors color objective preemptive to_dict"),
        (result, "status cost lower_bound coloring guarantee method seconds details history proof"),
        (result.history[0], "seconds cost lower_bound source"),
        (result.coloring[0], "intervals"),
        (sumcolor.verify(instance, result), "valid reason cost verified_bound optimal"),
        (sumcolor.InputError("cause"), "file place cause"),
        (sumcolor.Interrupted(result), "result"),
    ]
    for value, members in documented:
        assert [name for name in members.split() if not hasattr(value, name)] == []
    assert issubclass(sumcolor.Interrupted, KeyboardInterrupt)
    assert issubclass(sumcolor.InputWarning, UserWarning)
    for error in (sumcolor.InputError, sumcolor.NotApplicableError):
        assert issubclass(error, sumcolor.SumcolorError)
        assert issubclass(error, ValueError)


def test_a_method_written_by_the_released_guide_still_runs():
    Path("one_machine.py").write_bytes((GOLDEN / "one_machine.txt").read_bytes())
    root = f"import sys; sys.path.append({str(Path(sumcolor.__file__).parents[1])!r})\n"
    trial = root + (GOLDEN / "one_machine_trial.txt").read_text(encoding="utf-8")
    done = subprocess.run([sys.executable, "-c", trial], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
