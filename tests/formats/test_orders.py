"""Customer orders."""

import pytest

from sumcolor import InputError, solve


def test_parts_conflict_on_a_machine_and_an_order_ends_with_its_last_part(load):
    instance = load("2 4\n3 1\n0 2\n0 0\n1 0\n", format="orders")
    assert list(instance.jobs) == ["O1-M1", "O1-M2", "O2-M2", "O4-M1"]
    assert instance.neighbors("O1-M1") == ["O4-M1"]
    assert solve(instance).cost == 1 + 2 + 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 2 2\n", "line 1: a file of orders starts with"),
        ("0 2\n", "at least one machine"),
        ("3 2\n1 2\n3 4\n5 6\n", "line 2: expected a time for each of 3 machines"),
        ("2 2\n1 2\n", "cut off"),
        ("2 1\n1 2\n3 4\n", "line 3: there is more"),
        ("2 1\n1 -2\n", "line 2: a time must be a whole number"),
    ],
)
def test_a_broken_file_is_refused_with_its_place(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text, format="orders")
