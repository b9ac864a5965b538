"""Oversized input is refused before it takes the memory."""

import gzip
import tracemalloc

import pytest

from sumcolor import InputError
from sumcolor.model import limits

OVERSIZED = {
    "vertices.col": "p edge 2000000000 1\ne 1 2\n",
    "edges.col": "p edge 2 2000000000\ne 1 2\n",
    "vertices.b": "20\np edge 2000000000 1\n",
    "vertices.s6": ":~~~~~~~~",
    "ports.txt": "2000000000 1\n1 0 1 0 1 1:2\n",
    "operations.txt": "nb_jobs nb_machines\n100000 100000 0 0 0 0\n",
    "demands.json": '{"vertices": [{"id": 1, "demand": 2e18}, {"id": 2, "demand": 2e18}]}',
    "deep.json": "[" * 10**5,
    "deep.gml": "graph [ " * 10**4,
    "deep.graphml": "<graphml>" + "<a>" * 10**5,
}


def peak_bytes_to_refuse(load, content, name):
    with pytest.raises(InputError, match=r"too large|nested too deeply"):
        load(content, name)  # loads the reader, which is not what is measured
    tracemalloc.start()
    try:
        with pytest.raises(InputError):
            load(content, name)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", OVERSIZED)
def test_small_files_that_ask_for_too_much(load, name):
    assert peak_bytes_to_refuse(load, OVERSIZED[name], name) < 10**7


def test_a_huge_gzip_is_measured_without_being_kept(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**7)
    assert peak_bytes_to_refuse(load, gzip.compress(b"\n" * 10**6) * 1000, "huge.gz") < 5 * 10**6


@pytest.mark.parametrize(
    ("limit", "most", "text"),
    [
        ("MAX_FILE_BYTES", 8, "a b\nc d\n"),
        ("MAX_LINE_LENGTH", 7, "abc def"),
        ("MAX_JOBS", 4, "a b\nc d\n"),
        ("MAX_LINKS", 2, "a b\nc d\n"),
        ("MAX_JOBS", 3, "from,to,time\na,b,1\na,b,1\na,b,1\n"),
        ("MAX_LINKS", 4, "job,time,resources\na,1,w;x;y;z\n"),
        ("MAX_JOBS", 9, "3 1\n1 0 3 0 1 2 3 0:3 1:3 2:3\n"),
        ("MAX_NESTING", 3, '{"edges": [["[[", "{{"]]}'),
    ],
)
def test_a_limit_can_be_reached_but_not_passed(load, monkeypatch, limit, most, text):
    monkeypatch.setattr(limits, limit, most)
    assert load(text).jobs
    monkeypatch.setattr(limits, limit, most - 1)
    with pytest.raises(InputError, match="the limit is"):
        load(text)
