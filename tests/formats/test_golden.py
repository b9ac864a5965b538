"""Files of format 1 must open in every release. Add to `golden/`, but never edit it."""

from fractions import Fraction
from pathlib import Path

import pytest

from sumcolor import read, verify
from sumcolor.formats.solution import read_solution
from tests.formats.support import conflicts

GOLDEN = Path(__file__).parent / "golden"


@pytest.mark.parametrize(
    ("name", "pairs", "cost"),
    [
        ("vertices", ["Zürich 007", "Zürich 3", "007 3", "3 spare"], Fraction("4.4")),
        ("edges", ["copy db-backup"], 1 + Fraction(10**9 * (10**9 + 3), 4)),
        ("shapes", ["a b"], 2),
    ],
)
def test_old_files_keep_their_meaning(name, pairs, cost):
    instance = read(GOLDEN / f"{name}.json")
    assert conflicts(instance) == {frozenset(pair.split()) for pair in pairs}
    [solution] = GOLDEN.glob(f"{name}.solution.*")
    verdict = verify(instance, read_solution(solution, instance))
    assert verdict
    assert verdict.cost == cost
