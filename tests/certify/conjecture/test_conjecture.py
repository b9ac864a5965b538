"""`sumcolor conjecture`, as a user runs it."""

import io
import json
import shlex
import sys
from pathlib import Path

import networkx as nx
import pytest

from sumcolor import Instance, from_networkx, read
from sumcolor.batch.pool import Pool
from sumcolor.certify.conjecture import given
from sumcolor.certify.conjecture.chunks import chunks_of
from sumcolor.certify.conjecture.claim import Conjecture
from sumcolor.certify.research import conjecture
from sumcolor.cli.app import run
from sumcolor.formats.choices import Choices
from tests.families.membership import graph_of

pytestmark = pytest.mark.usefixtures("folder")
CONNECTED = [graph for graph in nx.graph_atlas_g()[1:53] if nx.is_connected(graph)]
DOUBLE_STAR = nx.Graph([(0, 1), *((leaf % 2, leaf) for leaf in range(2, 8))])
ALL_NAMES = "n + m + max_degree + chromatic + optimum + strength > 0"


def write(graphs, to_bytes=nx.to_graph6_bytes):
    Path("graphs.g6").write_bytes(b"".join(to_bytes(graph, header=False) for graph in graphs))


@pytest.fixture
def command(capsys):
    def call(line):
        code = run(["conjecture", "--workers", "1", "--json", *shlex.split(line)])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return call


def test_a_stream_is_counted_and_its_counterexample_is_shrunk_and_saved(command, monkeypatch):
    write([*CONNECTED, nx.Graph([*DOUBLE_STAR.edges, (0, 8), (1, 9)])])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("graphs.g6").read_bytes())))
    code, report = command("'strength <= chromatic' - --picture p.tex")
    assert (code, report["instances"], report["violations"], report["undecided"]) == (1, 32, 1, 0)
    assert report["violation"]["source"] == "standard input:32"
    assert len(report["given_counterexample"]["vertices"]) == 10
    assert nx.is_isomorphic(graph_of(read(report["counterexample_file"])), DOUBLE_STAR)
    assert "3 colors, cost 11" in Path("p.tex").read_text()
    assert command("'strength <= chromatic' counterexamples")[0] == 1


def test_lines_that_are_decoded_directly_give_what_their_instances_give(command):
    write(CONNECTED)
    direct = command(f"'{ALL_NAMES}' graphs.g6")
    write(CONNECTED, nx.to_sparse6_bytes)
    assert command(f"'{ALL_NAMES}' graphs.g6") == direct
    assert direct[1]["totals"]["m"] == sum(graph.size() for graph in CONNECTED)


@pytest.mark.parametrize(
    ("instance", "values"),
    [
        (from_networkx(nx.petersen_graph()), (10, 15, 3, 3, 19, 3)),
        (from_networkx(nx.petersen_graph(), color="edges"), (10, 15, 3, 4, 33, 4)),
        (from_networkx(nx.star_graph(70)), (71, 70, 70, 2, 72, 2)),
        (
            Instance.from_dict(
                {"vertices": [{"id": 0, "demand": 2}, 1, 2], "cliques": [[0, 1, 2]]}
            ),
            (3, 3, 2, 4, 7, 4),
        ),
    ],
)
def test_the_quantities(instance, values):
    assert tuple(conjecture(ALL_NAMES, [instance]).totals.values()) == values


def test_a_hunt_finds_a_tree_that_needs_three_colors(command):
    code, report = command("'strength <= chromatic' --family trees --fail-fast")
    assert code == 1
    assert nx.is_isomorphic(graph_of(Instance.from_dict(report["counterexample"])), DOUBLE_STAR)


def test_a_true_claim_passes_and_one_without_a_value_is_undecided(command):
    assert command("'optimum <= n + m' --family graphs --trials 30")[0] == 0
    write(CONNECTED)
    code, report = command("'optimum / m >= 1' graphs.g6")
    assert (code, report["undecided_reasons"]) == (3, {"it comes to a division by zero": 1})
    assert report["undecided_instance"]["vertices"] == [0]


@pytest.mark.parametrize(
    ("body", "code", "kind", "reason"),
    [
        ("return len(i.jobs) < 3", 1, "conjecture", "returned False"),
        ("return len(i.jobs) < 3 or 1 // 0", 1, "exception", "ZeroDivisionError"),
        ("return len(i.jobs) < 3 or 'yes'", 1, "improper", "not True or False"),
        ("while len(i.jobs) > 2: time.sleep(0.01)\n    return True", 3, None, None),
    ],
)
def test_a_function_that_fails_is_reported_with_its_input(command, body, code, kind, reason):
    Path("mine.py").write_text(f"import time\ndef claim(i):\n    print(i)\n    {body}\n")
    write(CONNECTED)
    exit_code, report = command(f"mine:claim graphs.g6 --time-limit {0.2 if kind is None else 10}")
    assert exit_code == code
    assert len(report["counterexample" if kind else "undecided_instance"]["vertices"]) == 3
    if kind:
        assert report["violation"]["kind"] == kind
        assert reason in report["violation"]["reason"]
    else:
        assert report["undecided"] == given.MOST_HANGS


def test_a_journal_resumes_what_is_unchanged(command, monkeypatch):
    monkeypatch.setattr(given, "QUICK_CHUNK", 10)
    write(CONNECTED[:25])
    command("'chromatic <= 3' graphs.g6 --journal j")
    write(CONNECTED)
    whole = command("'chromatic <= 3' graphs.g6")[1]
    assert command("'chromatic <= 3' graphs.g6 --journal j")[1] == whole | {"resumed": 20}
    assert "differs in: claim" in command("'chromatic <= 4' graphs.g6 --journal j")[1]


def test_worker_processes_give_the_same_report(command):
    write(CONNECTED)
    line = "'chromatic <= 3' graphs.g6"
    assert command(f"{line} --workers 2") == command(line)


def test_a_chunk_that_is_lost_is_tried_again_an_instance_at_a_time():
    class LosesLargeTasks(Pool):
        def results(self, work, tasks, seconds=None):
            return ((task, None if task[1].items[1:] else work(task)) for task in tasks)

    write(CONNECTED)
    chunks = chunks_of("graphs.g6", Choices(), 10)
    report = given.try_given(Conjecture("n < 9"), chunks, Choices(), pool=LosesLargeTasks())
    assert (report.instances, report.violations) == (31, 0)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("'n > 0'", "give files"),
        ("'n > 0' graphs.g6 --family trees", "not for files"),
        ("'n > 0' graphs.g6", "graphs.g6: line 3"),
        ("'n > 0' missing.g6", "missing.g6: cannot be read"),
        ("'k > 0' --family trees", "unknown name"),
        ("mine:nothing --family trees", "has no function"),
    ],
)
def test_bad_usage_gets_one_message(command, line, cause):
    Path("graphs.g6").write_text("Bw\nBw\nG?\n")
    code, message = command(line)
    assert (code, message.count("\n")) == (2, 1)
    assert cause in message
