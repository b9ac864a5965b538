"""The form of the colorings in benchmarks/records. Their instances are not in the repository."""

import json
from pathlib import Path

import pytest

RECORDS = Path(__file__).parents[1] / "benchmarks" / "records"
NAMES = sorted(path.stem for path in RECORDS.glob("*.json"))


def listed():
    """From the table in the folder's README: each instance's cost, and the cost that it beats."""
    rows = [line.split("|")[1:-1] for line in (RECORDS / "README.md").read_text().splitlines()]
    cells = [[cell.strip() for cell in row] for row in rows if row][2:]
    return {name: (int(cost), int(beaten), source) for name, cost, beaten, source in cells}


def test_every_record_is_listed_with_its_source():
    assert NAMES
    assert sorted(listed()) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_record_has_the_cost_that_it_claims(name):
    record = json.loads((RECORDS / f"{name}.json").read_text())
    ends = {}
    for job, intervals in record["coloring"].items():
        ((low, high),) = intervals
        assert 1 <= low <= high
        payer = job.partition("-")[0]  # a vertex, or the order of a part such as O3-M1
        ends[payer] = max(high, ends.get(payer, 0))
    cost, beaten, source = listed()[name]
    assert record["format"] == 1
    assert record["lower_bound"] <= record["cost"] == sum(ends.values()) == cost < beaten
    assert source
