"""Units, clock times and dates: into an instance, and back out in its schedule."""

from datetime import datetime, timedelta
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import InputError, InputWarning, from_networkx, verify
from sumcolor.formats.schedule import parse_schedule, schedule_bytes
from sumcolor.model.coloring import Coloring
from sumcolor.model.windows import NEVER

pytestmark = pytest.mark.filterwarnings("ignore::sumcolor.InputWarning")


def table(header, *rows):
    lines = (f"{job}\toven\t{row}\n" for job, row in zip("abcd", rows, strict=False))
    return f"job\tresources\t{header}\n{''.join(lines)}"


def windows(instance):
    return [list(instance.allowed(job).intervals) for job in instance.jobs]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("duration", ["1:30", "0:20"]),
        ("duration", ["01:30:00", "0 days 00:20:00"]),
        ("duration", ["1.5 h", "20 min"]),
        ("duration", ["1h30", "20m"]),
        ("duration", ["1 hour and 30 minutes", "PT20M"]),
        ("duration (h)", ["1,5", "0,3333"]),
        ("Hours", ["1.5", "20 mins"]),
        ("DurationMinutes", ["90", "20.0"]),
        ("duration\tunit", ["1.5\th", "20\tMinutes"]),
        ("duration （h）", ["１．５", "20 min"]),
        ("hours\tminutes", ["1\t30", "\t20"]),
        ("hours\tminutes", ["1.5\t90", "0.33\t20"]),
    ],
)
def test_ninety_and_twenty_minutes(load, header, rows):
    instance = load(table(header, *rows))
    assert (instance.problem.demands.tolist(), instance.timescale.step) == ([90, 20], 60)


def test_whole_numbers_stay_as_they_are_and_a_step_rounds_to_the_safe_side(load):
    assert load(table("duration (h)", "2", "4")).problem.demands.tolist() == [2, 4]
    assert load(table("length (mm:ss)", "1:30")).timescale.step == 1
    text = table("minutes\trelease\tdue", "20\t9:00\t10:10", "30\t9:05\t")
    with pytest.warns(InputWarning, match="rounded to steps of 15 min"):
        instance = load(text, time_step=timedelta(minutes=15))
    assert instance.problem.demands.tolist() == [2, 2]
    assert windows(instance) == [[(1, 4)], [(2, NEVER)]]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("release\tdeadline", ["0\t120", "30\t"]),
        ("Earliest start\tDue", ["9:00\t11:00", "09:30:00\t-"]),
        ("ready_time\tdue by", ["9 am\t11.00 a.m.", "9:30AM\t"]),
        ("release (h)\tdeadline", ["0\t2 h", "0.5\t"]),
        ("release\tdeadline", ["0:00\t2:00", "0:30\t"]),
        ("release\tlatest start", ["9:00\t10:30", "9:30\t"]),
        ("release\tdeadline", ["2026-03-02 23:00\t2026-03-03T01:00", "2 Mar 2026 23:30\t"]),
        ("release\tdeadline", ["13/03/2026 22:00\t13/03/2026", "Fri, March 13, 2026 10:30 pm\t"]),
        ("release\tdeadline", ["2026-03-02T09:00+01:00\t2026-03-02T10:00Z", "2026-03-02T08:30Z\t"]),
        ("release\tdeadline", ["02.03.2026 9:00\t11:00", "9:30\t"]),
        ("allowed", ["1-120", "31-"]),
        ("allowed", ["[[1, 60], [61, 120]]", "[(31, None)]"]),
        ("available", ["9:00-10:00, 10:00 to 11:00", "9:30-"]),
    ],
)
def test_a_window_of_two_hours_and_one_that_opens_half_an_hour_later(load, header, rows):
    instance = load(table(f"minutes\t{header}", *(f"30\t{row}" for row in rows)))
    assert windows(instance) == [[(1, 120)], [(31, NEVER)]]


def test_a_window_over_midnight_needs_dates(load):
    with pytest.raises(InputError, match=r"reversed.*add dates"):
        load(table("minutes\trelease\tdue", "30\t22:00\t02:00"))


def test_a_release_past_24_hours_is_elapsed_time(load):
    assert windows(load(table("minutes\trelease", "30\t25:00"))) == [[(1501, NEVER)]]


def test_days(load):
    days = load(table("days\trelease\tdue date", "2\t2026-03-02\t2026-03-04", "1\t2026-03-03\t"))
    assert windows(days) == [[(1, 3)], [(2, NEVER)]]
    text = table(
        "hours\tdate\tearliest\tdue", "1\t2026-03-02\t9:00\t10:00", "1\t2026-03-03\t9:00\t"
    )
    assert windows(load(text)) == [[(1, 60)], [(1441, 1440 + 15 * 60)]]
    daily = table("hours\trelease\tdue\tallowed", "1\t2026-03-02\t2026-03-03\t9:00-10:00")
    assert windows(load(daily)) == [[(541, 600), (1981, 2040)]]


@pytest.mark.parametrize(
    ("header", "rows", "message", "choices"),
    [
        ("duration", ["1.5"], "'duration=hours'", {"columns": {"duration": "hours"}}),
        ("duration", ["2", "40 min"], "'2' has no unit", {"columns": {"duration": "hours"}}),
        (
            "duration",
            ["45:10", "1:02:03"],
            "hours or with minutes",
            {"columns": {"duration": "minutes"}},
        ),
        ("duration\tdue", ["30\t9:00"], "'duration=minutes'", {"columns": {"duration": "minutes"}}),
        ("hours\tminutes", ["2\t90"], "parts of one duration", {"columns": {"hours": "ignore"}}),
        ("duration\tdue", ["1:30\t9"], "'due=deadline:h'", {"columns": {"due": "deadline:h"}}),
        ("hours\trelease", ["1\t01/02/2026"], "--date-order", {"date_order": "mdy"}),
        ("hours\tdue", ["1\t2026-03-02"], "--origin", {"origin": datetime(2026, 3, 1, 9)}),
        ("hours\tdue", ["1\t46083.375"], "saved as a number", {"columns": {"due": "deadline"}}),
        ("minutes\tdue", ["1\t0930"], "a time of day", {"columns": {"due": "deadline"}}),
        ("hours\twindow", ["1\t2-6"], "may be colors", {"columns": {"window": "allowed:h"}}),
        ("room\trelease", ["A\t9:00"], "--time-step", {"time_step": "1h"}),
        ("duration\tweight", ["1\t1.200"], "--decimal point", {"decimal": "point"}),
    ],
)
def test_a_doubtful_time_names_its_flag(load, header, rows, message, choices):
    with pytest.raises(InputError, match=message):
        load(table(header, *rows))
    assert load(table(header, *rows), **choices).jobs


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("-1\t\t", "must not be negative"),
        ("soon\t\t", "expected a time"),
        ("1.5\t\t", "whole number"),
        ("5\t3\t", "reversed"),
        ("\t\t6-4", "reversed"),
        ("\t\t0-4", "start at 1"),
        ("2026-02-30\t\t", "no date"),
    ],
)
def test_a_bad_window_names_its_job(load, cells, cause):
    with pytest.raises(InputError, match=f"line 2, .*job 'a'.*{cause}"):
        load(table("duration\trelease\tdeadline\tallowed", f"1\t{cells}"))


@pytest.mark.parametrize(
    ("header", "row", "times"),
    [
        ("duration (h)", "1.5", "start time (h),end time (h),resources\na,31,120,90,0.5,2,"),
        ("duration", "1:30", "0:30,2:00"),
        ("minutes\tdue", "90\t25:00", "00:30,02:00"),
        ("minutes\trelease", "90\t9:00", "09:30,11:00"),
        ("minutes\trelease", "90\t2026-03-02 23:00", "2026-03-02 23:30,2026-03-03 01:00"),
        ("days\trelease", "90\t2026-03-02", "2026-04-01,2026-06-29"),
    ],
)
def test_a_schedule_has_the_users_times_and_either_pair_of_columns_reads_back(
    load, header, row, times
):
    instance = load(table(header, row))
    text = schedule_bytes(instance, Coloring.from_starts([31], 90), ",").decode()
    assert text.startswith("job,start,finish,duration,start time")
    assert times in text
    for edited in text, text.replace("start,finish", "x,y"), text.replace(" time", " t"):
        assert verify(instance, parse_schedule(edited, instance)).cost == 120
    moved = parse_schedule(text.replace("31,120", "32,121"), instance)
    assert "job 'a' has times that are not its colors" in verify(instance, moved).reason


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [(",y,", ",z,", "the target 'z', but the instance says 'y'"), (",2\n", ",3\n", "duration 3")],
)
def test_what_a_schedule_repeats_from_the_instance_is_checked(load, old, new, fault):
    instance = load("job,source,target,duration\na,x,y,2\n")
    text = schedule_bytes(instance, Coloring.from_starts([1], 2), ",").decode()
    assert verify(instance, parse_schedule(text, instance))
    assert fault in verify(instance, parse_schedule(text.replace(old, new), instance)).reason


@given(st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1)), st.integers(1, 10**6), st.data())
def test_a_moment_means_the_same_however_it_is_written(load, start, minutes, data):
    start = start.replace(second=0, microsecond=0)
    styles = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%d/%m/%Y %I:%M %p", "%a %d %B %Y, %H:%M"]
    ends = (start, start + timedelta(minutes=minutes))
    release, due = (end.strftime(data.draw(st.sampled_from(styles))) for end in ends)
    instance = load(table("minutes\trelease\tdue", f"1\t{release}\t{due}"), date_order="dmy")
    assert (instance.timescale.origin, windows(instance)) == (start, [[(1, minutes)]])


def test_arrivals_become_releases_only_with_a_port_rate(load):
    trace = "2 2\n1 0 1 0 1 1:4\n2 1001 2 0 1 1 0:6\n"
    assert not load(trace).problem.constraints
    for rate in 128, "1024 Mbps":
        instance = load(trace, port_rate=rate)
        assert instance.problem.releases.tolist() == [0, 129, 129]
        assert instance.timescale.step == Fraction(1, 128)
    with pytest.raises(InputError, match="--port-rate"):
        load(trace, port_rate="0")


def test_networkx_attributes():
    graph = nx.Graph()
    graph.add_node("a", duration=3, release=2, deadline=9)
    graph.add_node("b", duration=3, demand=2, allowed=[1, (4, 6)])
    instance = from_networkx(graph)
    assert instance.problem.demands.tolist() == [3, 2]
    assert windows(instance) == [[(3, 9)], [(1, 1), (4, 6)]]
    assert from_networkx(graph, demand=None).problem.unit_demands
