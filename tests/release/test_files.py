"""Files that release 0.1.0 wrote open, whole, and mean the same."""

import json
from pathlib import Path

import pytest

import sumcolor
from tests.release.interface import outcome
from tests.release.released import RELEASED


@pytest.mark.parametrize(("file", "then"), RELEASED["instances"].items())
def test_tables_and_traces_are_read_as_before(file, then):
    assert json.loads(json.dumps(sumcolor.read(file).to_dict())) == then


@pytest.mark.parametrize(
    ("instance", "solution", "cost"),
    [
        ("lab.csv", "lab.schedule.csv", 71),
        ("lab.csv", "lab.solution.json", 71),
        ("transfers.csv", "transfers.schedule.tsv", 179),
        ("trace.txt", "trace.solution.json", 10),
    ],
)
def test_schedules_are_valid_and_serve_as_a_start(instance, solution, cost):
    code, verdict = outcome(f"verify {instance} {solution} --json")
    assert (code, verdict["cost"]) == (0, cost)
    code, result = outcome(f"solve {instance} --start {solution} --method greedy --json")
    assert code == 0
    assert result["cost"] <= cost


@pytest.mark.parametrize(
    ("name", "kind", "bound"),
    [
        ("bundles", "weight-split", 9),
        ("uniform", "color-prices", 7),
        ("cycle", "job-prices", 9),
        ("bundles", "finish-tree", 10.5),
        ("bundles", "state-tree", 10.5),
    ],
)
def test_proofs_show_what_they_showed(name, kind, bound):
    proof = Path(f"{name}.{kind}.json")
    assert json.loads(proof.read_text())["certificate"]["kind"] == kind
    code, verdict = outcome(f"verify {name}.json {name}.solution.json --proof {proof} --json")
    assert (code, verdict["verified_bound"]) == (0, bound)


def test_a_batch_resumes_from_its_journal():
    before = Path("batch.journal").read_bytes()
    line = "batch lab.csv cycle.json --method greedy --workers 1 --journal batch.journal --json"
    code, table = outcome(line)
    assert code == 0
    assert [(row["cost"], row["lower_bound"]) for row in table["rows"]] == [(72.5, 49), (9, 5)]
    assert Path("batch.journal").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "journal", "trials"),
    [("--trials 6 --size 4", "hunt.journal", 6), ("tree-edges.json", "files.journal", 1)],
)
def test_a_campaign_resumes_from_its_journal(arguments, journal, trials):
    before = Path(journal).read_bytes()
    line = f"certify shortest-first {arguments} --workers 1 --journal {journal} --json"
    code, report = outcome(line)
    assert (code, report["trials"], report["resumed"]) == (0, trials, trials)
    assert Path(journal).read_bytes() == before
