"""`sumcolor reduce`, as a user runs it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from sumcolor.reductions import tree_sets
from sumcolor.reductions.table import reductions

SOURCES = {
    "3sat": ("formula.cnf", [1, 2]),
    "independent": ("path.col --size 2", [1, 3]),
    "list": ("lists.col", {"1": 1, "2": 3, "3": 2}),
}


@pytest.fixture(autouse=True)
def _sources(_in_a_folder_of_examples):
    """Each has one solution, except no.cnf."""
    path = "p edge 3 2\ne 1 2\ne 2 3\n"
    Path("path.col").write_text(path)
    Path("lists.col").write_text(path + "f 1 1\nf 3 2\n")
    Path("no.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    Path("odd.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    Path("four.col").write_text(path + "f 2 1 4\n")


@pytest.mark.parametrize("name", [row.name for row in reductions()])
def test_check_verify_and_decode_through_files(sumcolor, name):
    source, solution = SOURCES[name.split("-")[0]]
    command = f"reduce {name} {source} --json"
    built = sumcolor(f"{command} -o target.json --witness witness.json --check")
    report = json.loads(built.out)
    assert (built.code, built.err) == (0, "")
    assert report["source_answer"] is report["target_answer"] is report["agree"] is True
    verified = json.loads(sumcolor("verify target.json witness.json --json").out)
    assert (verified["valid"], verified["cost"]) == (True, report["threshold"])
    decoded = sumcolor(f"{command} --decode witness.json")
    assert (decoded.code, json.loads(decoded.out)["source_solution"]) == (0, solution)


def test_a_solver_s_solution_is_decoded_only_within_the_threshold(sumcolor):
    sumcolor("reduce independent-set-matching path.col --size 2 -o target.json")
    sumcolor("solve target.json --method brute-force -o solution.json")
    decode = "reduce independent-set-matching path.col --decode solution.json --size"
    assert sumcolor(f"{decode} 2").out.split()[-4:] == ["independent", "set", "1", "3"]
    refused = sumcolor(f"{decode} 3")
    assert refused.code == 1
    assert "costs 4, above the threshold of 3" in refused.err
    foreign = sumcolor("reduce 3sat-path formula.cnf --decode solution.json")
    assert foreign.code == 1
    assert "not for this target" in foreign.err


def test_a_no_instance_agrees_and_has_no_witness(sumcolor):
    code, out, err = sumcolor("reduce 3sat-tree-edges no.cnf --check --witness w.json --json")
    report = json.loads(out)
    assert (report["source_answer"], report["target_answer"], report["agree"]) == (
        False,
        False,
        True,
    )
    assert (code, Path("w.json").exists()) == (0, False)
    assert "no witness" in err


def test_an_undecided_side_is_exit_code_3_and_the_target_is_still_written(sumcolor):
    code, out, _ = sumcolor("reduce 3sat-path formula.cnf --check --time-limit 0 -o t.json --json")
    assert (code, json.loads(out)["agree"], Path("t.json").exists()) == (3, None, True)


def test_a_disagreement_is_exit_code_1(sumcolor, monkeypatch):
    construct = tree_sets.construct
    monkeypatch.setattr(tree_sets, "construct", lambda cnf: replace(construct(cnf), threshold=1))
    code, out, err = sumcolor("reduce 3sat-tree-sets formula.cnf --check --json")
    assert (code, json.loads(out)["agree"]) == (1, False)
    assert "the source says yes, but the target says no" in err


def test_the_target_can_go_to_standard_output(sumcolor):
    target = json.loads(sumcolor("reduce 3sat-tree-edges formula.cnf --non-preemptive -o -").out)
    assert (target["color"], target["preemptive"]) == ("edges", False)


def test_the_plot_names_the_gadgets(sumcolor):
    pytest.importorskip("matplotlib")
    assert sumcolor("reduce 3sat-tree-sets formula.cnf --plot gadgets.svg").code == 0
    picture = Path("gadgets.svg").read_text(encoding="utf-8")
    assert all(gadget in picture for gadget in ("hub", "x2", "clause-3"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("3sat-tree formula.cnf", "3sat-tree-"),
        ("3sat-path missing.cnf", "missing.cnf"),
        ("3sat-path path.col", "p cnf"),
        ("3sat-path formula.cnf --size 2", "takes no --size"),
        ("3sat-path formula.cnf --colors 2", "takes no --colors"),
        ("3sat-path formula.cnf -o - --json", "standard output"),
        ("3sat-path formula.cnf -o formula.cnf", "would replace an input"),
        ("3sat-path formula.cnf -o t.json --witness ./t.json", "would replace another output"),
        ("3sat-tree-sets formula.cnf --non-preemptive", "always preemptive"),
        ("independent-set-path path.col", "needs --size"),
        ("independent-set-intervals path.col --size 1 --colors 500000", "2,000,000 jobs"),
        ("list-coloring-bipartite odd.col", "odd cycle"),
        ("list-coloring-bipartite four.col", "color 4"),
    ],
)
def test_bad_usage_gets_one_message(sumcolor, arguments, message):
    code, out, err = sumcolor(f"reduce {arguments}")
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
