"""Files whose lines look like edges. Each is read as what it is, or refused."""

import pytest

from sumcolor import InputError
from tests.formats.support import conflicts, pairs

pytestmark = pytest.mark.filterwarnings("ignore::sumcolor.InputWarning")


@pytest.mark.parametrize(
    ("name", "text", "jobs", "edges"),
    [
        ("g.txt", "4\n1 2\n2 3\n", "1234", "12 23"),
        ("g.txt", "source target duration\na b 3\nb c 1\n", "abc", "ab bc"),
        ("g.txt", "1 2\n2 3\n3 1\n", "123", "12 23 13"),
        ("g.txt", "1 4\n0 3\n3 0\n", "0134", "14 03"),
        ("g.txt", "a b\nc d\n", "abcd", "ab cd"),
        ("g.csv", "1,2\n2,3\n", "123", "12 23"),
        ("g.txt", "4 2\n2\n1 4\n\n2\n", "1234", "12 24"),
        ("g.edges", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1234", "12 23 34 14"),
        ("g.graph", "3 2 11\n5 2 7\n1 1 7 3 2\n1 2 2\n", "123", "12 23"),
        ("g.edgelist", "a: b, c\nb: a\nd:\n", "abcd", "ab ac"),
        ("g.txt", "1:2 3\n2:1 3\n3:1 2\n", "123", "12 13 23"),
        ("g.csv", "sep=,\nRoads,,,\n,A,B,\na,0,1,\nb,1,0,\n", "ab", "ab"),
        ("g.txt", "a -> b c\nb -> d\n", "abcd", "ab ac bd"),
        ("g.txt", "0 1 1\n1 0 0\n1 0 0\n", "012", "01 02"),
        ("g.txt", "3\n0 1 1\n1 0 0\n1 0 0\n", "012", "01 02"),
        ("g.csv", "job;a;b;c\nc;;x;\na;;x;\nb;x;;x\n", "abc", "ab bc"),
        (
            "g.edges",
            "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 .5\n2 3 0\n",
            "123",
            "12",
        ),
        ("g.txt", "*vertices 3\n*matrix\n0 1 0\n1 0 0\n0 0 0\n", "123", "12"),
        (
            "g.json",
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
            "ab",
            "ab",
        ),
    ],
)
def test_each_is_read_as_what_it_is(load, name, text, jobs, edges):
    instance = load(text, name, color="vertices")
    assert (set(map(str, instance.jobs)), conflicts(instance)) == (set(jobs), pairs(edges))


@pytest.mark.parametrize(
    "text",
    [
        "Port Ash,Leeby\nLeeby,Old Norr\n",
        "Port Ash\tLeeby\t2\nLeeby\tOld Norr\t3\n",
        "Port Ash; Leeby {'a': 'x;y'}\nLeeby; Old Norr {}\n",
        '"Port Ash" Leeby\nLeeby "Old Norr" # far\n',
    ],
)
def test_names_with_spaces(load, text):
    assert load(text, "g.edges").jobs == ["Port Ash", "Leeby", "Old Norr"]


@pytest.mark.parametrize(
    ("text", "message", "choices", "count"),
    [
        ("5 3\n1 2\n2 3\n3 4\n", "--first-line sizes", {"first_line": "sizes"}, 5),
        ("5 3\n1 2\n2 3\n3 4\n", "--first-line edge", {"first_line": "edge"}, 5),
        ("6 2\n0 1 5\n1 2 7\n", "--first-line sizes", {"first_line": "sizes"}, 6),
        ("9 9 2\n1 2\n2 3\n", "--first-line sizes", {"first_line": "sizes"}, 9),
        ("u v\n1 2\n", "a heading", {"first_line": "heading"}, 2),
        ("CourseA CourseB\nlaw art\n", "a heading", {"first_line": "heading"}, 2),
        ("left right\nlaw art\n", "a heading", {"first_line": "heading"}, 2),
        ("1 2 3\n2 3\n4 5\n", "adjacency-list", {"format": "adjacency-list"}, 5),
        ("1 2 3\n2 1 3\n3 1 2\n", "adjacency-list", {"format": "adjacency-list"}, 3),
        ("1 2 3\n1 4\n1 5 6\n", "toronto", {"format": "toronto"}, 6),
        ("1 2 1 1500\n2 3 1 1560\n", "konect", {"format": "konect"}, 3),
    ],
)
def test_a_doubt_is_refused_until_a_choice_settles_it(load, text, message, choices, count):
    with pytest.raises(InputError, match=message):
        load(text)
    assert len(load(text, **choices).jobs) == count


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.txt", "// roads\nstrict digraph {\na -> b\n}\n", "DOT.*gv2gml"),
        ("g.xml", '<?xml version="1.0"?>\n<gexf></gexf>', "GEXF.*read_gexf"),
        ("g.txt", "1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("g.txt", "0001 40\n0002 17\n0003 9\n", r"\.stu"),
        ("g.hgr", "2 3\n1 2\n2 3\n", "hMETIS"),
        ("g.graph", "4 4\n2 3\n1 3\n1 2 4\n", "cut off"),
        ("g.metis", "3 1\n2\n3\n\n", "2 does not list 1"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "square"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "cut off"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", "not valid"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: unknown vertex 3"),
        ("g.json", '{"nodes": ["a"], "edges": [["a", "b"]]}', r"edges\[0\]: unknown vertex 'b'"),
        ("g.edges", "a b {'demand': print(2)}\n", "expected attributes"),
    ],
)
def test_what_cannot_be_read_is_named(load, name, text, message):
    with pytest.raises(InputError, match=message):
        load(text, name)


def test_the_edge_list_reader_takes_only_edge_lists(load):
    with pytest.raises(InputError, match="give --format pajek"):
        load("*Vertices 2\n*Edges 1\n1 2\n", format="edge-list")
