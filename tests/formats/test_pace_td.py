from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.structure.treewidth import check_decomposition
from sumcolor.formats.pace_td import read_decomposition
from sumcolor.model.arrays import ints
from sumcolor.model.errors import InputError

SQUARE_WITH_TAIL = ints([[0, 1], [1, 2], [2, 3], [3, 0], [3, 4]])
TEXT = "c a square with a tail\ns td 4 3 5\nb 1 1 2 4\nb 3 5 4\nb 2 2 3 4\nb 4\n3 2\n1 2\n4 1\n"


def test_bags_come_before_their_parents(saved):
    found = read_decomposition(saved(TEXT))
    assert list(found.bags) == [[3, 4], [], [1, 2, 3], [0, 1, 3]]
    assert found.parents.tolist() == [2, 3, 3, -1]
    check_decomposition(found, 5, SQUARE_WITH_TAIL)


def test_the_empty_decomposition(saved):
    assert len(read_decomposition(saved("s td 0 0 0\n")).bags) == 0


def test_a_file_from_windows(tmp_path, saved):
    path = tmp_path / "graph.td"
    path.write_bytes(TEXT.upper().replace("\n", " \r\n\r\n").encode("utf-8-sig"))
    assert list(read_decomposition(path).bags) == list(read_decomposition(saved(TEXT)).bags)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("s td", "p tw", "line 2: expected `s td"),
        ("td 4", "td 2000000000", "2000000000 bags are declared, but 4"),
        ("4 3 5", "4 2 5", "largest bag has 3 vertices, not 2"),
        ("b 4", "b 3", "line 6: bag 3 is given twice"),
        ("b 4", "b 4 6", "line 6: vertex 6 is not between 1 and 5"),
        ("b 4", "b 4 x", "line 6: each field must be a whole number"),
        ("4 1\n", "", "bag 4 is not joined"),
        ("4 1\n", "4 1\n4 2\n", "cycle"),
        ("4 1\n", "4 1 2\n", "line 9: expected `b BAG"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(tmp_path, old, new, message):
    path = tmp_path / "broken.td"
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"broken.td.*{message}"):
        read_decomposition(path)


@given(st.integers(0, len(TEXT)), st.integers(0, 3), st.text("0123456789 \nbstd-²", max_size=4))
def test_damage_gives_a_rooted_tree_or_a_clear_error(saved, start, length, replacement):
    with suppress(InputError):
        damaged = TEXT[:start] + replacement + TEXT[start + length :]
        parents = read_decomposition(saved(damaged)).parents
        assert all(parent > bag for bag, parent in enumerate(parents[:-1]))
