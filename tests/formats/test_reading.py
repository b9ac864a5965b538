"""What holds for every reader, however a file was saved or damaged."""

import gzip
import io
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor import InputError, InputWarning, Instance, read
from sumcolor.formats.reading import FORMATS, read_many
from tests.formats.support import workbook

SAMPLES = {
    "json": '{"vertices": ["Zürich", {"id": 2, "demand": 3, "weight": 0.5}, "c"],\n'
    '"edges": [["Zürich", 2]], "cliques": [[2, "c"]],\n'
    '"bundles": [{"members": [2, "c"], "concurrency": 1}], "objective": "color-sum"}\n',
    "csv": "job,source,target,duration,bundle,weight,concurrency\n"
    '007,Zürich,Bern,3,"a,b",0.5,1\nx,Bern,Basel,12,a,,\n',
    "tsv": "job\tduration\tresources\tweight\n007\t3\tZürich; lab\t1,5\nx\t12\tlab\t2\n",
    "dimacs": "c Zürich\np edge 3 2\ne 1 2\ne 2 3\nn 1 2\nn 2 1\nn 3 4\n",
    "dimacs-binary": b"11\np edge 3 2\n\x00\x80\x40",
    "pace": "c path\np tw 3 2\n1 2\n2 3\n",
    "graph6": "Ch\n",
    "sparse6": ":Cdv\n",
    "graphml": '<graphml><key id="d" for="node" attr.name="demand"><default>2</default></key>\n'
    '<graph><node id="Zürich"><data key="d">3</data></node><node id="007"/>\n'
    '<edge source="Zürich" target="007"/></graph></graphml>\n',
    "gml": 'graph [\n node [ id 0 label "Zürich" demand 3 ]\n node [ id 1 label "007" ]\n'
    " edge [ source 0 target 1 ]\n]\n",
    "edge-list": "# roads\nZürich 007\n007 Bern {'weight': 1}\nBern Basel 1\n",
    "coflow": "3 2\n1 0 1 0 2 1:4.0 2:2.0\n2 0 2 0 1 1 2:6.0\n",
    "open-shop": "2 4\n1 2 3 4\n5 0 7 8\n",
    "orders": "2 3\n1 2\n0 4\n5 6\n",
    "konect": "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n",
    "adjacency-list": "Zürich: 007 Bern\n007: Zürich\nBasel:\n",
    "adjacency-matrix": ",Zürich,b,c\nZürich,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "matrix-market": "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 1\n3 2 1\n",
    "metis": "% path\n4 3\n2\n1 3\n2 4\n3\n",
    "pajek": '*Vertices 3\n1 "Zürich West"\n2 b\n3 c demand 2\n*Edges\n1 2 1.0\n*Arcslist\n3 1 2\n',
    "node-link": '{"nodes": [{"id": "Zürich", "duration": 2}, {"id": 7, "allowed": [1, [3, 4]]}],\n'
    '"links": [{"source": "Zürich", "target": 7}]}\n',
    "toronto": "0001 0002 0003\n0003 0004\n",
    "xlsx": workbook({"Jobs": [["job", "hours", "room"], ["a", 1.5, "Oak"], ["b", 2, "Oak"]]}),
}
TIMED = (
    "meeting,date,duration,people,room,earliest start,due,allowed\n"
    'a,2026-03-02,1:30,"Ann, Bo and Cy",Oak,09:00,5 pm,\n'
    "b,03/14/2026,45 min,\"['Cy', 'Di[50%]']\",2,,,10:00-12:00\n"
)
TEXTS = [name for name, sample in SAMPLES.items() if isinstance(sample, str)]
SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "empty lines and spaces": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
}
SCRAPS = [
    *[
        "0",
        "1",
        "-1",
        "3.0",
        "1,200",
        "1.200e99999999",
        "99999999999999999999",
        "NaN",
        "null",
        "true",
        "²",
        "٣",
        "é",
        "e",
        "p",
        "n",
        "f",
    ],
    *"\"'[]{}<>,;:#%~&\\\n\r\t \x00\x1b",
    *("[]", "{}", "&#" + "9" * 5000 + ";", "9" * 5000, "\\ud800", "<node/>", "node [ ]"),
]
EDITS = st.tuples(
    st.integers(0, 400),
    st.sampled_from([0, 1, 1, 2, 5, 400]),
    st.sampled_from([b"", b"\xff", *map(str.encode, SCRAPS)]),
)


def test_every_format_has_a_sample():
    assert SAMPLES.keys() == FORMATS.keys()


@pytest.mark.parametrize("format", [name for name in SAMPLES if name != "orders"])
def test_the_content_tells_the_format(load, format):
    told = load(SAMPLES[format], format=format)
    assert len(told.jobs) > 1
    assert load(SAMPLES[format]).to_dict() == told.to_dict()


@pytest.mark.filterwarnings("ignore:not UTF-8")
@pytest.mark.parametrize("format", TEXTS)
def test_how_a_file_was_saved_does_not_matter(load, format):
    told = format if format == "orders" else None
    clean = load(SAMPLES[format], format=told).to_dict()
    for way, save in SAVED_AS.items():
        assert load(save(SAMPLES[format]), format=told).to_dict() == clean, way


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("sample", [*SAMPLES, "timed"])
@settings(max_examples=settings().max_examples // 3)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_gives_an_instance_or_a_clear_error(saved, sample, edits):
    format, data = (sample, SAMPLES[sample]) if sample in SAMPLES else ("csv", TIMED)
    data = data.encode() if isinstance(data, str) else data
    for position, length, scrap in edits:
        position %= len(data) + 1
        data = data[:position] + scrap + data[position + length :]
    for told, color in (format, None), (None, "edges"):
        for _, outcome in read_many(saved(data), told, color=color):
            if isinstance(outcome, InputError):
                assert outcome.file == str(saved(data))
                assert outcome.cause.isprintable()
                assert len(outcome.cause) < 700
            else:
                assert Instance.from_dict(outcome.to_dict()).to_dict() == outcome.to_dict()


def test_a_guessed_code_page_is_reported_and_a_doubtful_one_is_refused(load):
    with pytest.warns(InputWarning, match="Windows-1252: line 1 has 'Zürich'"):
        load("Zürich Bern\n".encode("cp1252"))
    cyrillic = "a b\nМосква Тверь\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        load(cyrillic)
    assert load(cyrillic, encoding="cp1251").jobs[2:] == ["Москва", "Тверь"]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("Dear all, here are the jobs.", {}, "give --format"),
        ("2 2\n1 3\n4 5\n", {}, "an edge list or an open shop"),
        ("s td 1 2 2\nb 1 1 2\n", {}, "a tree decomposition"),
        ("p cnf 2 1\n1 2 0\n", {}, "a formula"),
        (b"PK\x03\x04", {}, "save the sheet as CSV"),
        (gzip.compress(b"a b\n", mtime=0)[:-9], {}, "gzip data is cut off"),
        ("a b\n", {"format": "dimac"}, "the nearest is 'dimacs'"),
        ("a b\n", {"encoding": "runes"}, "unknown encoding"),
        (SAMPLES["csv"], {"color": "vertices"}, "bundles are sets of edges"),
        (SAMPLES["tsv"], {"color": "edges"}, "need the vertices to be colored"),
    ],
)
def test_refusals_name_the_cause(load, content, options, message):
    with pytest.raises(InputError, match=message):
        load(content, **options)


def test_options_override_the_file(load):
    instance = load("p edge 3 3\ne 1 2\ne 2 1\ne 2 3\n", color="edges", preemptive=False)
    assert (instance.jobs, instance.preemptive) == (["1-2", "2-3"], False)
    assert load(SAMPLES["open-shop"], preemptive=True).preemptive


def test_one_bad_graph_on_standard_input_does_not_stop_the_others(monkeypatch, saved):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"Ch\nC\n:Cdv\n")))
    outcomes = dict(read_many("-"))
    assert list(outcomes) == [f"standard input:{line}" for line in (1, 2, 3)]
    assert list(map(type, outcomes.values())) == [Instance, InputError, Instance]
    with pytest.raises(InputError, match="line 2: there is more than one graph"):
        read(saved("Ch\nCh\n"))
