from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import InputError, InputWarning, read
from tests.formats.support import conflicts, transfers

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "job,source,target,duration,weight\n"
ROWS = "007,Zürich,Bern,1200,0.5\nb,Bern,Basel,3,2\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROWS,
        (HEADER + ROWS).replace(",", ";").replace(".", ","),
        (HEADER + ROWS).replace(",", " \t "),
        "sep=,\nTransfers, week 3\n,,,,\n" + HEADER + ",,,,\n" + ROWS + HEADER,
        "Task ID,From,TO,Duration (min),Importance\n" + ROWS,
        HEADER + ROWS.replace(",3,", ",3.0,").replace("1200", '"1,200"'),
        HEADER.replace(",", ";") + "007;Zürich;Bern;1.200;0,5\nb;Bern;Basel;3;2\n",
        "," + HEADER + "0,007,Zürich,Bern,1 200,5e-1\n1,b,Bern,Basel,3,2,\n",
    ],
)
def test_a_spreadsheet_gives_the_same_as_a_clean_file(load, text):
    instance = load(text, "jobs.csv")
    assert transfers(instance) == {"007": ("Zürich", "Bern", 1200), "b": ("Bern", "Basel", 3)}
    assert [instance.weight(job) for job in instance.jobs] == [Fraction(1, 2), 2]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (HEADER + ROWS + "Total,,,1203,2.5\n", "line 4, which looks like a total"),
        (HEADER + ROWS.replace("b,Bern", "b,BERN"), "took 'BERN' to mean 'Bern'"),
        (HEADER.replace("\n", ",owner\n") + ROWS, "ignored the column 'owner'"),
    ],
)
def test_what_is_passed_over_or_joined_is_reported(load, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert load(text).to_dict() == load(HEADER + ROWS).to_dict()


@given(
    st.lists(st.sets(st.sampled_from(["oven", "fume hood", "7", "007"])), min_size=1, max_size=6),
    st.sampled_from([";", ", ", " | ", "\n"]),
)
def test_jobs_conflict_exactly_if_they_share_a_resource(load, needs, separator):
    cells = ("".join(name + separator for name in sorted(names)) or "-" for names in needs)
    rows = "".join(f'j{job}\t1\t"{cell}"\n' for job, cell in enumerate(cells))
    pairs = combinations(range(len(needs)), 2)
    shared = {frozenset([f"j{a}", f"j{b}"]) for a, b in pairs if needs[a] & needs[b]}
    assert conflicts(load("job\tduration\tresources\n" + rows)) == shared


@pytest.mark.filterwarnings("ignore:.*read as several resources")
@pytest.mark.parametrize(
    "text",
    [
        "job,time,room\na,1,Room 1\nb,1,Room 1\nc,1,Room 2\n",
        "job,time,needs\na,1,oven mixer\nb,1,mixer\nc,1,sink\n",
        "job,time,resource 1,resource 2\na,1,oven,mixer\nb,1,mixer,\nc,1,,sink\n",
    ],
)
def test_spaces_and_several_columns_of_resources(load, text):
    assert conflicts(load(text)) == {frozenset("ab")}


def test_a_weight_belongs_to_the_bundle_only_where_bundles_count(load):
    text = "job,time,resources,bundle,weight,concurrency\na,1,x,n,2,1\nb,1,y,n;m,2,\n"
    assert load(text).to_dict()["bundles"] == [
        {"id": "n", "members": ["a", "b"], "weight": 2, "concurrency": 1},
        {"id": "m", "members": ["b"], "weight": 2},
    ]
    assert load(text, objective="color-sum").weight("a") == 2
    with pytest.warns(InputWarning, match="in no bundle cost nothing.*line 4"):
        load(text + "c,1,x,,,\n")


def test_the_example_table_is_the_example_file():
    table, file = read(EXAMPLES / "transfers.csv"), read(EXAMPLES / "transfers.json")
    assert transfers(table) == transfers(file)
    bundles = [{bundle["id"]: bundle for bundle in i.to_dict()["bundles"]} for i in (table, file)]
    assert bundles[0] == bundles[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,x,y,0,1\n", "line 2, column 'duration': a duration must be a positive"),
        (HEADER + "a,x,y,soon,1\n", "not 'soon'"),
        (HEADER + "a,x,y,1,-1\n", "column 'weight': a weight must not be negative"),
        (HEADER + "a,x,y,1,NaN\n", "a weight must be a number"),
        (HEADER + "a,x,y,1,0,5\n", "line 2: '5' stands under no heading"),
        (HEADER + "a,x,y,1,1\nb,x", "line 3, column 'duration': the cell is empty"),
        (HEADER + "a,x,y,1,1\na,y,z,1,1\n", "line 3: the id 'a' is repeated"),
        (HEADER + "a,x,x,1,1\n", "the source and the target are both 'x'"),
        (HEADER + 'a,"x,y,1,1\nb,y,z,1,1\n', "line 2: .*a double quote is not closed"),
        ("source;target;duration\nx;y;1.200\n", r"ambiguous: it may be 1\.2 or 1200"),
        ("source,target,duration,wieght\nx,y,1,2\n", "the nearest is 'weight'"),
        ("source,target,span\nx,y,4\n", "no column 'duration'; if it is 'span'"),
        ("source,target,duration,Duration\nx,y,1,2\n", "both 'duration' and 'Duration'"),
        ("job,source,duration\na,x,1\n", "no column 'target'"),
        ("job,time,staff\na,1,Ann Lee\nb,1,Ann Roy\n", "one resource or several"),
        ("from,to,time,bundle,weight\nx,y,1,n,1\ny,z,1,n,2\n", "another value on line 2"),
    ],
)
def test_faults_and_ambiguities_are_named(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text, "jobs.csv")


def test_a_word_repeated_within_one_cell(tmp_path):
    (path := tmp_path / "jobs.csv").write_text("job,duration,resources\na,1,Li Li\nb,1,Bob\n")
    assert list(read(path).neighbors("a")) == []
