"""What the cells and the columns of a job table mean."""

import pytest

from sumcolor import InputError, InputWarning, solve
from tests.formats.support import conflicts, pairs

pytestmark = pytest.mark.filterwarnings("ignore::sumcolor.InputWarning")


def table(header, *rows):
    """Jobs a, b, c, … with tabs between their cells."""
    lines = (f"{job}\t{row}\n" for job, row in zip("abcdefgh", rows, strict=False))
    return f"job\t{header}\n{''.join(lines)}"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("resources", ["['oven', 'mixer']", "['mixer']", "[]"]),
        ("resources", ['["fume hood","a, b"]', '["a, b"]', '["a", "fume"]']),
        ("resources", ["['oven' 'mixer']", "('mixer',)", "set()"]),
        ("resources", ["{oven,mixer}", "frozenset({'mixer'})", 'c("sink", "tap")']),
        ("resources", ["[np.int64(1), np.int64(2)]", "[2 3]", "[4.0]"]),
        ("resources", ['["Z\\u00fcrich"]', "Zürich", "nan"]),
        ("resources", ["{'oven': 1, 'sink': 1}", "oven", "None"]),
        ("people", ["Ann, Bo, and Cy", "Cy & Di", "Ed + Flo"]),
        ("people", ["Ann and Bo", "Ann and Cy", "Di"]),
        ("people", ["Ann Lee and Bo Roy", "Bo Roy", "Ann Roy"]),
        ("people", ["Ann/Bo", "Bo / Cy", "N/A"]),
        ("people", ["A&B", "B&C", "D"]),
        ("people", ["Lee, Ann; Roy, Bo", "Roy, Bo", "Lee, Cy"]),
        ("people", ["Ann (chair); Bo (HR, Berlin)", "Ann (optional)", "Cy (IT, Berlin)"]),
        ("people", ["Ann <ann@example.org>", "Ann", "Bo"]),
        ("resources", ["R&D; Health and Safety", "R&D", "Health and Care"]),
        ("resources", ["rack1/gpu0", "rack1/gpu0", "rack1/gpu1"]),
        ("resources", ["gpu[0]", "gpu[0]", "gpu[1]"]),
        ("resources", ["Hoist (60%)", "Hoist 75%", "Crane:0.5"]),
        ("room", ["Rooms 1 and 2", "Room 2", "Room 3"]),
        ("room", ["Oak • Elm", "Elm", "Oak-2"]),
        ("room", ["2.0", "2", "02"]),
        ("room", ["Oak", "Oak", "TBD", "TBD", "Online", "Online"]),
    ],
)
def test_only_the_first_two_cells_share_a_resource(load, heading, cells):
    assert conflicts(load(table(heading, *cells))) == pairs("ab")


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("room\tmachine", ["1\t2", "2\t1", "3\t1"], "bc"),
        ("machine 1\tmachine 2", ["1\t2", "2\t3"], "ab"),
        ("teacher_id\tstudent_ids", ["1\t2;3", "2\t1;4", "5\t3"], "ac"),
        ("organizer\tattendees", ["Ann\tBo", "Cy\tAnn and Di"], "ab"),
        ("room\tstudents", ["Oak\t30", "Elm\t30", "Oak\t12"], "ac"),
        ("room\tno. of attendees", ["Oak\t6", "Elm\t6"], ""),
        ("attendees", ["1;2", "2", "3"], "ab"),
        ("attendees", ["All", "Ann", "Bo"], "ab ac"),
        ("teacher_id\tteacher_name", ["1\tLee", "2\tLee"], ""),
        ("teacher\tclass", ["Lee\t5a", "Roy\t5a", "Roy\t6b"], "ab bc"),
        ("conflicts with", ["b; C", "", "a"], "ab ac"),
        ("room\tpredecessors", ["Oak\t", "Oak\t-"], "ab"),
    ],
)
def test_columns(load, header, rows, expected):
    assert conflicts(load(table(header, *rows))) == pairs(expected)


@pytest.mark.parametrize(
    ("header", "rows", "message", "choices", "expected"),
    [
        ("people", ["Ann/Bo", "Ann/Cy"], "--separators ';/'", {"separators": ";/"}, "ab"),
        ("people", ["Q&A", "M&A"], "--separators ';' for one", {"separators": ";"}, ""),
        ("teacher", ["Lee, Ann", "Lee, Bo"], "one resource or several", {"separators": ";"}, ""),
        ("room", ["Oak or Elm", "Oak"], "a choice of resources", {"separators": ";"}, ""),
        (
            "room",
            ["Oak-Elm", "Oak", "Elm"],
            "one resource or several",
            {"separators": "-"},
            "ab ac",
        ),
        ("machine", ["M1-M3", "M2"], "a range", {"separators": ";"}, ""),
        ("requires", ["", "a"], "is a job", {"columns": {"requires": "resources"}}, ""),
        ("tool\tcapacity", ["x\t2", "x\t2"], "at once", {"columns": {"capacity": "ignore"}}, "ab"),
        ("needs", ["Hoist[50%]", "Hoist[50%]"], "--remarks drop", {"remarks": "drop"}, "ab"),
        ("needs", ["Nurse x2", "Nurse"], "use this resource together", {"remarks": "drop"}, "ab"),
        ("needs", ["Lab (north)", "Lab"], "one resource or two", {"remarks": "keep"}, ""),
        ("staff", ["2", "2"], "head count", {"columns": {"Staff": "resources"}}, "ab"),
        ("room\tpeople", ["A\t~20", "B\t~20"], "head count", {"columns": {"people": "ignore"}}, ""),
        (
            "equipment",
            ["yes", "no", "no", "yes"],
            "yes or no",
            {"columns": {"equipment": "needs"}},
            "ad",
        ),
        (
            "room\tteacher",
            ["Curie\tLee", "Oak\tCurie"],
            "'teacher=resources' for two",
            {"columns": {"teacher": "resources"}},
            "",
        ),
        (
            "needs\tmachine",
            ["1\t2", "2\t3"],
            "'needs=resources:machine' for one",
            {"columns": {"needs": "resources:machine"}},
            "ab",
        ),
        (
            "bay\tcrane",
            ["1\t2", "2\t1"],
            "--column HEADING=resources",
            {"columns": {"bay": "resources", "crane": "resources"}},
            "",
        ),
        (
            "room\tDepends on",
            ["A\tb", "A\t"],
            "an order between jobs",
            {"columns": {"depends_on": "ignore"}},
            "ab",
        ),
        (
            "room\tsetup (min)",
            ["A\t5", "B\t5"],
            "a time between jobs",
            {"columns": {"setup": "ignore"}},
            "",
        ),
        (
            "room\tstart",
            ["A\t9:00", "A\t9:00"],
            "'start=release'",
            {"columns": {"start": "ignore"}},
            "ab",
        ),
        (
            "room\ttime",
            ["A\t9:00", "A\t14:00"],
            "a time of day",
            {"columns": {"time": "ignore"}},
            "ab",
        ),
    ],
)
def test_a_doubt_is_refused_until_a_choice_settles_it(
    load, header, rows, message, choices, expected
):
    with pytest.raises(InputError, match=message):
        load(table(header, *rows), "jobs.tsv")
    assert conflicts(load(table(header, *rows), "jobs.tsv", **choices)) == pairs(expected)


@pytest.mark.parametrize(
    "text",
    [
        "student,exam\ns1,a\ns1,b\ns2,b\ns2,c\n",
        "id,StudentID,ExamID\n1,1,a\n2,1,b\n3,2,b\n4,2,c\n",
        "meeting,attendee,minutes\na,Ann,1\nb,Ann,\nb,Bo,1.0\nc,Bo,1\n",
        "student,exam\ns1,a\ns1,b\ns2,B.\ns2,c\n",
        'student,exams\ns1,"a, b"\ns2,b;c\n',
        "student,exam 1,exam 2\ns1,a,b\ns2,b,c\ns3,c,\n",
        "task,resource,duration\na,x,1\nb,x,1\nb,y,1\nc,y,1\n",
        "exam1,exam2\na,b\nc,b\nb,a\n",
    ],
)
def test_a_row_per_enrolment_or_conflict(load, text):
    instance = load(text, "rows.csv")
    assert (sorted(instance.jobs), conflicts(instance)) == (["a", "b", "c"], pairs("ab bc"))
    assert set(instance.problem.demands) == {1}


def test_a_row_per_operation_is_an_open_shop(load):
    text = "job_id,machine_id,processing_time\n1,1,3\n1,2,1\n2,1,2\n2,2,4\n"
    with pytest.warns(InputWarning, match="may run in any order"):
        instance = load(text, preemptive=False)
    assert instance.jobs == ["1-1", "1-2", "2-1", "2-2"]
    shop = load("2 2\n3 1\n2 4\n", format="open-shop")
    assert solve(instance, "brute-force").cost == solve(shop, "brute-force").cost == 11


def test_operations_go_by_their_names_and_their_order_is_not_passed_over(load):
    text = "job,operation,machine,duration\na,cut,x,1\na,sand,y,1\nb,cut,x,1\n"
    assert load(text).jobs == ["a-cut", "a-sand", "b-cut"]
    with pytest.raises(InputError, match="the order of the operations"):
        load("job,order,machine,duration\na,1,x,1\na,2,y,2\n")


def test_a_repeated_job_that_could_be_several_things(load):
    text = "job,duration,machine\na,2,x\na,2,y\nb,1,y\n"
    with pytest.raises(InputError, match=r"line 3: the id 'a' is repeated.*--rows enrolments"):
        load(text)
    assert conflicts(load(text, rows="enrolments")) == pairs("ab")
    assert conflicts(load(text, rows="jobs")) == {frozenset(["a#2", "b"])}
    assert load(text, rows="operations").neighbors("a-y") == ["a-x", "b-y"]
    with pytest.raises(InputError, match="has '2' on line 2; its rows must agree"):
        load(text.replace("2,y", "3,y"), rows="enrolments")


def test_the_reading_is_described(load):
    instance = load("ExamID,Length (min),Room,Teacher,Notes\ne1,90,Oak,Lee,\ne2,60,Elm,Lee,x\n")
    assert instance.how_read == (
        "2 jobs; job: 'ExamID'; resources: 'Room', 'Teacher'; duration: 'Length (min)'",
        "a color is 1 min; ignored: 'Notes'",
    )


def test_a_table_without_rows_gets_a_warning(load):
    with pytest.warns(InputWarning, match="no rows"):
        assert not load("job,duration (h),resources,deadline\n").jobs


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"rom": "ignored"}, "the nearest is 'ignore'"), ({"rom": "weight"}, "no column 'rom'")],
)
def test_a_mistyped_choice_is_named(load, columns, message):
    with pytest.raises(InputError, match=message):
        load(table("room", "Oak"), columns=columns)
