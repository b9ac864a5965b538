"""Coflow traces and open shops."""

import pytest

from sumcolor import InputError, InputWarning
from tests.formats.support import transfers

TAILLARD = "nb_jobs nb_machines\n2 3 0 0 0 0\nTimes\n7 5 6\n8 0 9\nMachines\n3 1 2\n1 2 3\n"


def test_a_reducers_load_is_split_and_a_port_has_two_sides(load):
    instance = load("3 2\n1 0 2 0 1 2 1:6.0 2:2.0\n2 0 1 2 1 0:5.0\n")
    assert transfers(instance) == {
        "1:0-1": ("in 0", "out 1", 3),
        "1:0-2": ("in 0", "out 2", 1),
        "1:1-1": ("in 1", "out 1", 3),
        "1:1-2": ("in 1", "out 2", 1),
        "2:2-0": ("in 2", "out 0", 5),
    }
    assert list(instance.problem.bundles) == [[0, 1, 2, 3], [4]]


@pytest.mark.parametrize(
    ("coflow", "warning"), [("1 9 1 0 1 1:2", "arrival times"), ("1 0 1 0 1 1:1.5", "rounded")]
)
def test_what_a_trace_loses_is_reported(load, coflow, warning):
    with pytest.warns(InputWarning, match=warning):
        assert load(f"2 1\n{coflow}\n").demand("1:0-1") == 2


@pytest.mark.parametrize(
    "text", ["2 3\n5 6 7\n8 0 9\n", "2\n3\n5\t6\t7\t\n8\t0\t9\t\n", TAILLARD, TAILLARD + "18\n"]
)
def test_every_layout_gives_the_same_shop(load, text):
    instance = load(text)
    times = {job: time for job, (_, _, time) in transfers(instance).items()}
    assert times == {"J1-M1": 5, "J1-M2": 6, "J1-M3": 7, "J2-M1": 8, "J2-M3": 9}
    assert list(instance.problem.bundles) == [[0, 1, 2], [3, 4]]
    assert not instance.preemptive


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("coflow", "2 2\n1 0 1 0 1 1:2\n", "cut off"),
        ("coflow", "2 1\n1 0 1 0 2 1:2\n", "line 2: it declares 2 reducers, but lists 1"),
        ("coflow", "2 1\n1 0 1 2 1 1:2\n", "line 2: unknown port 2"),
        ("coflow", "2 1\n1 0 1 0 1 1:0\n", "is empty"),
        ("coflow", "2 2\n1 0 1 0 1 1:2\n1 0 1 0 1 1:2\n", "line 3: the id '1' is repeated"),
        ("open-shop", "2 3\n5 6 7\n", "cut off"),
        ("open-shop", "2 3\n5 6 7\n8 9\n", "line 3: expected 3 numbers"),
        ("open-shop", "1 2\n5 -6\n", "line 2: a time must be a whole number"),
        ("open-shop", TAILLARD.replace("3 1 2", "3 1 1"), "job 1 must list each machine"),
        ("open-shop", TAILLARD * 2, "a file holds one"),
    ],
)
def test_faults_are_named(load, format, text, message):
    with pytest.raises(InputError, match=message):
        load(text, format=format)
