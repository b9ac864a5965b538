import json
import re
from pathlib import Path

import pytest
from typer.main import get_command

from sumcolor.cli.app import build_app
from sumcolor.cli.output import gap
from sumcolor.engine.registry import METHODS
from sumcolor.engine.search import greedy
from sumcolor.model.coloring import Coloring


def write(name, document):
    Path(name).write_text(json.dumps(document))


@pytest.mark.parametrize("solution", ["s.json", "s.csv"])
def test_what_solve_writes_passes_verify_and_is_a_start(sumcolor, solution):
    solved = sumcolor(f"solve meetings.json -o {solution} --json")
    result = json.loads(solved.out)
    assert (solved.code, solved.err, result["status"]) == (0, "", "optimal")
    verified = sumcolor(f"verify meetings.json {solution} --json")
    assert (verified.code, json.loads(verified.out)["cost"]) == (0, result["cost"])
    again = sumcolor(f"solve meetings.json --method greedy --start {solution} -o {solution} --json")
    assert json.loads(again.out)["cost"] == result["cost"]


@pytest.mark.parametrize("flags", ["--json", "-o -", "-o - --json"])
def test_json_is_alone_on_standard_output(sumcolor, flags):
    Path("loop.col").write_text("p edge 2 2\ne 1 2\ne 2 2\n")
    code, out, err = sumcolor(f"solve loop.col {flags}")
    assert code == 0
    assert err.startswith("warning: ")
    keys = "format status cost lower_bound method seconds guarantee details coloring"
    assert list(json.loads(out)) == keys.split()


def test_the_readable_result_and_no_live_line_in_a_pipe(sumcolor):
    code, out, err = sumcolor("solve hard.col --method greedy")
    assert (code, err) == (0, "")
    assert re.match(r"status +feasible\ncost +\d+ \(finish\)\nlower bound +\d+ \(gap \S+%\)\n", out)
    assert out.endswith("and 40 more; -o FILE writes them all\n")


def test_options_override_the_file(sumcolor):
    write("star.json", {"vertices": list("habc"), "edges": [["h", end] for end in "abc"]})
    expected = {"": 5, "--objective makespan": 2, "--color edges": 6}
    for flags, cost in expected.items():
        assert json.loads(sumcolor(f"solve star.json --json {flags}").out)["cost"] == cost


def test_an_invalid_solution_exits_1_with_the_rule(sumcolor):
    write("edge.json", {"vertices": ["a", "b"], "edges": [["a", "b"]]})
    write("s.json", {"coloring": {"a": [[1, 1]], "b": [[1, 1]]}})
    reason = "jobs 'a' and 'b' share color 1, but they are adjacent"
    assert sumcolor("verify edge.json s.json") == (1, f"invalid: {reason}\n", "")
    code, out, _ = sumcolor("verify edge.json s.json --json")
    assert (code, json.loads(out)["valid"], json.loads(out)["reason"]) == (1, False, reason)


def test_a_proof_holds_only_for_its_own_instance(sumcolor):
    write("edge.json", {"vertices": ["a", "b"], "edges": [["a", "b"]]})
    write("apart.json", {"vertices": ["a", "b"]})
    assert sumcolor("solve edge.json -o s.json --proof p.json").code == 0
    code, out, _ = sumcolor("verify edge.json s.json --proof p.json --json")
    assert (code, json.loads(out)["verified_bound"], json.loads(out)["optimal"]) == (0, 3, True)
    assert sumcolor("verify apart.json s.json --proof p.json").code == 1


def test_a_faulty_method_exits_1_and_writes_nothing(sumcolor, monkeypatch):
    monkeypatch.setattr(
        greedy, "solve", lambda run: run.incumbent.offer(Coloring.from_starts([1] * 70), "x")
    )
    code, out, err = sumcolor("solve hard.col --method greedy -o s.json")
    assert (code, out) == (1, "")
    assert "share color 1" in err
    assert not Path("s.json").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.json", "missing.json: cannot be read"),
        ("solve cut.json", "cut.json: "),
        ("solve meetings.json --method cp-sat", "the nearest is 'cpsat'"),
        ("solve meetings.json --method tree-edge-lp", "tree-edge-lp does not apply"),
        ("solve meetings.json --time-limit nan", "time limit"),
        ("solve meetings.json --epsilon -1", "epsilon"),
        ("solve meetings.json --option fast", "expected NAME=VALUE"),
        ("solve meetings.json -o nowhere/s.json", "its folder does not exist"),
        ("solve lab.csv -o ./lab.csv", "would replace an input"),
        ("solve meetings.json -o s.json --proof s.json", "would replace another output"),
        ("solve meetings.json --proof -", "a proof needs a file"),
        ("solve meetings.json --start lab.csv", "lab.csv: "),
        ("verify meetings.json meetings.json", "needs the key 'coloring'"),
        ("methods missing.json --json", "missing.json: cannot be read"),
    ],
)
def test_bad_input_exits_2_with_one_line(sumcolor, line, message):
    Path("cut.json").write_text('{"vertices": ["a", ')
    code, out, err = sumcolor(line)
    assert (code, out) == (2, "")
    assert re.fullmatch(rf"error: .*{re.escape(message)}.*\n", err)


@pytest.mark.parametrize("line", ["slove x", "solve", "solve lab.csv --objective sum"])
def test_bad_usage_exits_2(sumcolor, line):
    assert sumcolor(line)[:2] == (2, "")


@pytest.mark.parametrize(
    ("flags", "expected"), [("", 0), ("--epsilon 0.01", 3), ("--proof p.json", 3)]
)
def test_the_time_limit_still_writes_the_best(sumcolor, flags, expected):
    assert sumcolor(f"solve hard.col --time-limit 0 -o s.json {flags}").code == expected
    assert sumcolor("verify hard.col s.json").code == 0


def test_names_stay_text(sumcolor):
    names = ["[bold]x[/bold]", "\x1b[2Jy", "two\nlines", "Zürich", "\u202eturned"]
    write("names.json", {"vertices": names, "cliques": [names]})
    write("s.json", {"coloring": {name: [[1, 1]] for name in names}})
    shown = sumcolor("solve names.json --method greedy").out
    for text in ["[bold]x[/bold]", r"\x1b[2Jy", r"two\nlines", "Zürich", r"\u202eturned"]:
        assert text in shown
    assert "\x1b" not in sumcolor("verify names.json s.json").out
    assert "\x1b" not in sumcolor("solve '\x1b[2J.json'").err
    solved = sumcolor("solve names.json --method greedy --json").out
    assert list(json.loads(solved)["coloring"]) == names


def test_methods_lists_the_table(sumcolor):
    names = [method.name for method in METHODS]
    assert re.findall(r"^\S+", sumcolor("methods").out, re.MULTILINE) == names
    assert [row["name"] for row in json.loads(sumcolor("methods --json").out)["methods"]] == names


def test_methods_explains_a_file(sumcolor):
    answer = json.loads(sumcolor("methods meetings.json --json").out)
    rows = {row["name"]: row for row in answer["methods"]}
    assert rows["cpsat"]["applies"]
    assert "demands above 1" in rows["few-bundles"]["reason"]
    assert answer["auto"][0] in sumcolor("methods meetings.json").out


def test_version_names_the_solvers(sumcolor):
    code, out, _ = sumcolor("--version")
    assert code == 0
    assert {"sumcolor", "ortools", "python-sat"} <= set(re.findall(r"(\S+) \d+\.", out))


@pytest.mark.parametrize("name", get_command(build_app()).commands)
def test_each_help_has_an_example_with_real_options(sumcolor, name):
    code, out, _ = sumcolor(f"{name} --help")
    example = re.search(rf"Example: (?:.* \| )?sumcolor {name} (.*)\n\n", out)
    assert code == 0
    assert example
    for flag in re.findall(r" (--?[a-z-]+)", example[1]):
        assert flag in out.partition("Options:")[2]


def test_the_gap_is_rounded_up():
    assert [gap(4, 3), gap(10**9 + 1, 10**9), gap(5, 5)] == ["33.34%", "0.01%", "0%"]
    assert [gap(0, 0), gap(1, 0)] == ["0%", "unknown"]


@pytest.mark.parametrize(
    "line",
    [
        "export meetings.json --to lp -o meetings.json",
        "certify greedy meetings.json --worst meetings.json",
    ],
)
def test_an_input_is_never_overwritten(sumcolor, line):
    before = Path("meetings.json").read_bytes()
    outcome = sumcolor(line)
    assert (outcome.code, Path("meetings.json").read_bytes()) == (2, before)
    assert "replace" in outcome.err or "overwritten" in outcome.err


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        ("lab.csv --threshold 71", True, 0),
        ("lab.csv --threshold 70.99", False, 0),
        ("lab.csv --threshold 70 --proof p.json", False, 0),
        ("lab.csv --threshold 99 --proof p.json", True, 0),
        ("lab.csv --threshold 70 --method greedy", None, 3),
    ],
)
def test_a_threshold_is_decided_or_said_to_be_open(sumcolor, line, answer, code):
    outcome = sumcolor(f"solve {line} --workers 1 --json")
    assert (json.loads(outcome.out)["answer"], outcome.code) == (answer, code)
    said = {True: "yes", False: "no", None: "undecided"}[answer]
    assert re.search(f"answer +{said}", sumcolor(f"solve {line} --workers 1").out)


@pytest.mark.parametrize(
    ("flag", "reason"), [("--work-limit 0.01", "work limit"), ("--patience 0.1", "patience")]
)
def test_a_run_says_why_it_stopped_and_logs_on_request(sumcolor, flag, reason):
    outcome = sumcolor(f"solve hard.col --method sat --workers 1 {flag} --verbose")
    assert outcome.code == 0
    assert re.search(f"stopped +{reason}", outcome.out)
    assert re.search(r"\d s .*sat", outcome.err)
    assert sumcolor("solve hard.col --method greedy").err == ""
