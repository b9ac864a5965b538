"""A user's reduction: on one source, in a campaign, and from pytest."""

import json
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from sumcolor.certify.reductions.campaign import _sources
from sumcolor.cli.app import run
from sumcolor.reductions.table import reduction_named
from sumcolor.testing import assert_reduction
from tests.certify.reductions import own
from tests.reductions.cases import independent_sets, list_colorable, satisfiable


@pytest.fixture
def reduce(folder, capsys):
    Path("mine.py").write_text(Path(own.__file__).read_text())
    Path("no.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    Path("triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")

    def call(line):
        code = run(["reduce", "--workers", "1", "--json", *line.split()])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return call


@pytest.mark.parametrize(
    "line", ["mine:halved --from independent-set", "mine:with_windows --from list-coloring"]
)
def test_a_sound_reduction_passes(reduce, line):
    code, report = reduce(f"{line} --check --trials 10")
    assert (code, report["yes"], report["no"], report["counterexample"]) == (0, 5, 5, None)


def test_one_source_is_checked_as_for_a_built_in_reduction(reduce):
    code, found = reduce("mine:halved triangle.col --from independent-set --size 1 --check")
    assert (code, found["threshold"], found["agree"]) == (0, 2.5, True)
    assert reduce("mine:with_windows triangle.col --from list-coloring --check")[1]["agree"]


def test_a_disagreement_is_shrunk_saved_and_fails_again(reduce):
    chosen = "mine:forgets_triangles --from independent-set --check"
    code, report = reduce(f"{chosen} --trials 24")
    triangle = {"vertices": [1, 2, 3], "edges": [[1, 2], [1, 3], [2, 3]], "size": 2}
    assert (code, report["counterexample"]) == (1, triangle)
    assert reduce(f"{chosen} {report['counterexample_file']} --size 2")[0] == 1


@pytest.mark.parametrize(
    ("name", "kind", "clauses"),
    [
        ("always_yes", "answer", [[1], [-1]]),
        ("needs_two_literals", "exception", [[1]]),
        ("no_threshold", "improper", [[1]]),
    ],
)
def test_a_failure_is_reported_with_its_source(reduce, name, kind, clauses):
    code, report = reduce(f"mine:{name} --from 3sat --check --trials 6")
    assert (code, report["violation"]["kind"]) == (1, kind)
    assert report["counterexample"] == {"clauses": clauses}


def test_a_function_that_hangs_is_undecided(reduce):
    code, report = reduce("mine:endless --from 3sat --check --trials 9 --time-limit 0.05")
    assert (code, report["undecided"], report["undecided_source"]) == (3, 3, {"clauses": [[1]]})
    assert reduce("mine:endless no.cnf --from 3sat --time-limit 0.05")[0] == 3


def test_from_pytest():
    assert_reduction(own.in_bundles, "independent-set", trials=4)
    with pytest.raises(AssertionError, match=r"(?s)source says no.*\[\[1\], \[-1\]\]"):
        assert_reduction(own.always_yes, "3sat", trials=4)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("3sat-path", lambda s: satisfiable(s.clauses)),
        (
            "independent-set-path",
            lambda s: max(map(len, independent_sets(len(s.names), s.edges))) >= s.size,
        ),
        ("list-coloring-bipartite", lambda s: list_colorable(s.edges, s.lists)),
    ],
)
def test_sources_are_distinct_and_alternate_by_enumeration(name, answer):
    tried = list(islice(_sources(reduction_named(name), 30, Random(0)), 30))
    assert [answer(each.source) for each in tried] == [True, False] * 15
    assert len({str(each.source) for each in tried}) == 30


def test_a_no_gets_a_proof_that_verifies_and_a_yes_gets_none(reduce, capsys):
    line = "independent-set-matching triangle.col --check -o target.json --proof proof.json"
    assert reduce(f"{line} --size 1")[1]["verified"] is False
    assert not Path("proof.json").exists()
    code, found = reduce(f"{line} --size 2")
    assert (code, found["verified"], found["threshold"]) == (0, True, 4)
    assert run(["verify", "target.json", "--proof", "proof.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verified_bound"] == 5


def test_a_construction_that_is_not_the_paper_s_is_named(reduce):
    assert "only the idea" in reduce("3sat-path no.cnf")[1]["own_construction"]
    assert reduce("3sat-tree-sets no.cnf")[1]["own_construction"] is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mine:always_yes no.cnf", "--from"),
        ("mine:always_yes no.cnf --from sat", "3sat"),
        ("mine:always_yes no.cnf --from 3sat --witness w.json", "for built-in"),
        ("mine:needs_two_literals no.cnf --from 3sat", "no.cnf: mine:needs_two_literals raised"),
        ("3sat-path --from list-coloring --trials 2", "does not start from"),
        ("3sat-path --check", "--trials"),
        ("3sat-path no.cnf --check --trials 2", "with no source"),
        ("3sat-path --check --trials 2 -o t.json", "for one source"),
        ("3sat-path no.cnf --proof p.json", "needs --check"),
    ],
)
def test_bad_usage_gets_one_message(reduce, line, cause):
    code, message = reduce(line)
    assert (code, message.count("\n")) == (2, 1)
    assert cause in message
