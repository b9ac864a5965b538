"""`sumcolor certify`, as a user runs it."""

import io
import json
import shlex
import sys
from pathlib import Path

import pytest

from sumcolor import Instance, read
from sumcolor.certify.campaign import grounds, oracle
from sumcolor.cli import hunt_options
from sumcolor.cli.app import run

pytestmark = pytest.mark.usefixtures("folder")
OWN = "mine:first_fit --family tree-edges --size 4 --trials 20"


@pytest.fixture
def certify(capsys):
    def call(line):
        code = run(["certify", "--workers", "1", "--json", *line.split()])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return call


def test_a_counterexample_is_saved_and_fails_again(certify):
    code, report = certify(f"{OWN} --ratio 1.05 --worst worst.json")
    assert (code, report["trials"], report["guarantee"]) == (1, 20, 1.05)
    assert read(report["counterexample_file"]).to_dict() == report["counterexample"]
    assert certify("mine:first_fit counterexamples --ratio 1.05")[0] == 1
    assert certify("mine:first_fit worst.json")[1]["worst_ratio"] == report["worst_ratio"]


def test_a_pass_leaves_no_files_and_prints_do_not_spoil_the_json(certify):
    with Path("mine.py").open("a") as file:
        file.write("print('loaded')\ndef loud(i):\n    print(i)\n    return first_fit(i)\n")
    code, report = certify("mine:loud --family paths --ratio 2 --trials 5")
    assert (code, report["violations"], report["counterexample"]) == (0, 0, None)
    assert not Path("counterexamples").exists()


def test_a_time_out_is_exit_code_3(certify):
    Path("mine.py").write_text("import time\ndef slow(i):\n    while True: time.sleep(0.01)\n")
    code, report = certify("mine:slow --family paths --ratio 2 --trials 2 --time-limit 0.02")
    assert (code, report["undecided"], report["worst_ratio"]) == (3, 2, None)


def test_a_journal_of_older_code_is_refused(certify):
    assert certify(f"{OWN} --journal j")[1]["resumed"] == 0
    assert certify(f"{OWN} --journal j")[1]["resumed"] == 20
    Path("mine.py").write_text(Path("mine.py").read_text() + "# mended\n")
    assert "differs in: code" in certify(f"{OWN} --journal j")[1]


def test_a_scheme_is_held_to_its_epsilon_with_its_options(certify):
    code, report = certify("ptas-tree --epsilon 0.1 --option repack=no --trials 3 --size 4")
    assert (code, report["guarantee"]) == (0, 1.1)


def test_a_file_beyond_the_oracle_gets_a_certificate_that_verifies(certify, monkeypatch, capsys):
    monkeypatch.setattr(oracle, "_oracles", lambda problem, tested: ["greedy"])
    monkeypatch.setattr(oracle, "TREE_SHARE", 0)
    assert (
        run(["generate", "tree-edges", "--size", "60", "--max-demand", "9", "-o", "big.json"]) == 0
    )
    capsys.readouterr()
    code, report = certify("shortest-first big.json --time-limit 0.5")
    [files] = report["certificates"]
    assert (code, report["sources"][0]["against_bound"]) == (0, 1)
    assert run(["verify", "big.json", files["solution"], "--proof", files["proof"], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verified_bound"] == files["verified_bound"] > 0


def test_a_certificate_on_request_shows_the_ratio_of_the_algorithm_itself(certify, capsys):
    Path("my path.col").write_text("p edge 3 2\ne 1 2\ne 1 3\n")
    line = ["certify", "mine:first_fit", "my path.col", "--objective", "color-sum", "--workers=1"]
    assert run([*line, "--certificates", "my proofs"]) == 0
    [command] = [row for row in capsys.readouterr().out.splitlines() if "sumcolor verify" in row]
    assert run([*shlex.split(command)[1:], "--json"]) == 0
    verdict = json.loads(capsys.readouterr().out)
    assert (verdict["cost"], verdict["verified_bound"]) == (5, 4)


def test_the_readable_report_shows_the_counterexample_and_the_plot_is_drawn(capsys):
    pytest.importorskip("matplotlib")
    assert run(f"certify {OWN} --ratio 1.05 --workers 1 --plot ratios.svg".split()) == 1
    out, err = capsys.readouterr()
    assert "is above 1.05" in out
    assert len(Instance.from_dict(json.loads(out[out.index("{") :])).jobs) <= 3
    assert err == ""
    assert "<svg" in Path("ratios.svg").read_text()


def test_a_terminal_gets_a_progress_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    assert run(f"certify {OWN} --workers 1".split()) == 0
    assert "20/20" in screen.getvalue()


def test_a_timed_hunt_has_no_cap_on_trials_and_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(hunt_options, "_SECONDS_PER_LINE", 0.01)
    monkeypatch.setattr(grounds, "USUAL_TRIALS", 1)
    line = "certify mine:first_fit --family paths --size 3 --seconds 1 --workers 1 --json"
    assert run(line.split()) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["trials"] == json.loads(out)["exact_trials"] > 1
    assert "worst ratio" in err


def test_a_function_that_outlasts_a_timed_hunt_is_no_pass(certify):
    Path("mine.py").write_text("import time\ndef slow(i):\n    while True: time.sleep(0.01)\n")
    code, report = certify("mine:slow --family paths --seconds 0.3")
    assert (code, report["undecided"]) == (3, 1)
    assert report["undecided_instance"]["edges"]


@pytest.mark.parametrize("orders", [5, 3])
def test_a_given_graph_is_tried_in_other_orders_on_request(certify, orders):
    Path("path.json").write_text('{"edges": [["a", "b"], ["b", "c"]]}')
    assert certify("mine:first_fit path.json --ratio 1")[0] == 0
    for resumed in (0, 1):
        code, report = certify(f"mine:first_fit path.json --ratio 1 --orders {orders} --journal j")
        assert (code, report["worst_fraction"], report["resumed"]) == (1, "5/4", resumed)
        assert report["counterexample"]["vertices"][0] == "b"


@pytest.mark.parametrize(
    ("suffix", "mark"),
    [
        ("svg", b"optimal: cost 4"),
        ("tex", b"first\\_fit: cost 5"),
        ("pdf", b"%PDF"),
        ("png", b"PNG"),
    ],
)
def test_the_picture_shows_both_colorings(certify, suffix, mark):
    if suffix != "tex":
        pytest.importorskip("matplotlib")
    Path("path.json").write_text('{"edges": [["$b_", "a"], ["$b_", "c"]]}')
    assert certify(f"mine:first_fit path.json --ratio 1 --picture p.{suffix}")[0] == 1
    picture = Path(f"p.{suffix}").read_bytes()
    assert mark in picture
    assert suffix != "tex" or picture.count(rb"\$b\_") == 2


def test_windows_reach_the_trials_and_infeasible_ones_are_counted(certify):
    code, report = certify("brute-force --family graphs --size 4 --max-slack 3 --trials 12")
    assert (code, report["exact_trials"]) == (0, 12)
    assert 0 < report["infeasible"] < 12


def test_an_ignored_release_is_caught_and_shrunk(certify):
    code, report = certify("mine:first_fit --family trees --max-release 9 --trials 5")
    assert (code, report["violation"]["kind"]) == (1, "improper")
    assert report["counterexample"]["vertices"] == [{"id": 1, "release": 1}]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("lp-roundng", "nearest is 'lp-rounding'"),
        ("mine:first_fit", "needs a family"),
        ("mine:first --family trees", "has no function 'first'"),
        ("yours:solve --family trees", "cannot import 'yours'"),
        (f"{OWN} --ratio 0.5", "at least 1"),
        (f"{OWN} --ratio 1e999999999", "a decimal or a fraction"),
        (f"{OWN} --epsilon 0.5", "for built-in methods"),
        (f"{OWN} --width 2", "has no setting width"),
        ("greedy --option depth=2", "has no option 'depth'"),
        ("greedy --time-limit 0", "above 0"),
        ("greedy missing.json", "missing.json: cannot be read"),
        ("greedy mine.py --family trees", "not for files"),
        ("greedy mine.py --trials 5", "--trials is for generated instances"),
        ("greedy --seconds 0", "more than 0 seconds"),
        ("greedy mine.py --seconds 5", "--seconds is for generated instances"),
        ("greedy --picture p.gif", "must end in .svg, .png, .pdf"),
        ("greedy --certificates proofs", "--certificates is for files"),
    ],
)
def test_bad_usage_gets_one_message(certify, line, cause):
    code, message = certify(line)
    assert (code, message.count("\n")) == (2, 1)
    assert cause in message
