"""The flags for closed hours and for replanning."""

import json
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import InputError

DAY = "job,minutes,room,release,due\na,60,Oak,9:00,17:00\nb,60,Elm,9:00,17:00\n"
# From a Friday at noon to the end of the Monday.
WEEK = "job,hours,room,release,due\na,1,Oak,2026-03-06 12:00,2026-03-09\n"


@pytest.mark.parametrize(
    ("text", "closed", "allowed"),
    [
        ("job,room,deadline\na,Oak,20\n", ["3, 9-16", "19-"], ["1-2, 4-8, 17-18"]),
        ("job,room,deadline\na,Oak,12\n", ["4-5 every 5"], ["1-3, 6-8, 11-12"]),
        (DAY, ["12:00-13:00", "Oak=8:00-9:30"], ["31-180, 241-480", "1-180, 241-480"]),
        (DAY, ["16:00-10:00"], ["61-420", "61-420"]),
        (WEEK, ["17:00-9:00", "Sat-Sun"], ["1-300, 4141-4620"]),
        (WEEK, ["Fri 13:00-17:00; Sunday", "2026-03-07"], ["1-60, 301-720, 3601-5040"]),
    ],
)
def test_closed_times_leave_the_other_colors(load, text, closed, allowed):
    instance = load(text, closed=closed)
    assert [str(instance.allowed(job)) for job in instance.jobs] == allowed


def finish_times(instance, demands):
    """Of jobs that run one after another, each as early as it can; None if one cannot."""
    free, finishes = list(instance.allowed("j0")), []
    for demand in demands:
        fits = (
            last
            for last in range(demand - 1, len(free))
            if instance.preemptive or free[last] - free[last - demand + 1] < demand
        )
        if (last := next(fits, None)) is None:
            return None
        finishes.append(free[last])
        free = free[last + 1 :]
    return finishes


@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(1, 5), st.booleans())
def test_ending_the_repeats_delays_no_job(load, demands, open_for, preemptive):
    text = "job,duration,room\n" + "".join(f"j{j},{d},Oak\n" for j, d in enumerate(demands))
    period = open_for + 2
    listed = ",".join(f"{k * period + 1}-{k * period + 2}" for k in range(30))
    repeated = load(text, closed=[f"1-2 every {period}"], preemptive=preemptive)
    whole = load(text, closed=[listed, f"{30 * period}-"], preemptive=preemptive)
    for order in permutations(range(len(demands))):
        finishes = [finish_times(i, [demands[j] for j in order]) for i in (repeated, whole)]
        assert finishes[0] == finishes[1]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"closed": ["12-13"]}, "write times as 12:00"),
        ({"closed": ["Ash=12:00-13:00"]}, "unknown resource"),
        ({"closed": ["Sat"]}, "has no date"),
        ({"closed": ["lunch"]}, "expected a time"),
        ({"keep": ["a"]}, "goes together with"),
    ],
)
def test_faults_are_named(load, choices, message):
    with pytest.raises(InputError, match=message):
        load(DAY, **choices)


def test_an_earlier_plan_is_kept_by_its_times(load, saved):
    old = saved("job,start,finish,start time,end time\na,1,60,10:00,11:00\n", "old.csv")
    instance = load(DAY, replan=old, now="10:30")
    assert [str(instance.allowed(job)) for job in "ab"] == ["61-120", "91-480"]
    old = saved(json.dumps({"coloring": {"a": [[2, 61]], "b": [[3, 62]]}}), "old.json")
    instance = load(DAY, replan=old, keep=["a, b"])
    assert [str(instance.allowed(job)) for job in "ab"] == ["2-61", "3-62"]
