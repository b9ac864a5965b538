"""The graph formats. NetworkX writes the files where it can, so it is the oracle."""

import io
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor import InputError, from_networkx
from tests.formats.support import conflicts, transfers


def by_networkx(write):
    def content(graph):
        stream = io.BytesIO()
        write(graph, stream)
        return stream.getvalue()

    return content


def text_dimacs(kind, mark):
    def content(graph):
        edges = "".join(f"{mark}{u + 1} {v + 1}\n" for u, v in graph.edges)
        return f"p {kind} {len(graph)} {len(graph.edges)}\n{edges}"

    return content


def binary_dimacs(graph):
    preamble = f"p edge {len(graph)} {len(graph.edges)}\n"
    rows = (np.packbits([graph.has_edge(u, v) for v in range(u + 1)]).tobytes() for u in graph)
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(rows)


WRITERS = {
    "graph6": by_networkx(nx.write_graph6),
    "sparse6": by_networkx(nx.write_sparse6),
    "graphml": by_networkx(nx.write_graphml),
    "gml": by_networkx(nx.write_gml),
    "dimacs": text_dimacs("edge", "e "),
    "pace": text_dimacs("tw", ""),
    "dimacs-binary": binary_dimacs,
}


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=settings().max_examples // 3)
# The size takes more characters from 63, and sparse6 pads specially at powers of two.
@given(st.sampled_from([0, 1, 2, 3, 4, 8, 9, 16, 63]), st.integers(0, 30), st.integers(0, 99))
def test_a_written_graph_reads_back(load, format, size, edge_count, seed):
    graph = nx.gnm_random_graph(size, edge_count, seed=seed)
    problem = load(WRITERS[format](graph)).problem
    assert problem.vertex_count == size
    assert sorted(map(sorted, problem.edges.tolist())) == sorted(map(sorted, graph.edges))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_edgelist])
def test_names_demands_weights_and_parallel_edges_survive(load, write):
    graph = nx.MultiGraph()
    graph.add_edge("Zürich", "007", demand=3, weight=0.1)
    graph.add_edge("Zürich", "007", demand=2)
    graph.add_edge("007", "a&b")
    for instance in load(by_networkx(write)(graph), color="edges"), from_networkx(graph, "edges"):
        assert transfers(instance) == {
            "Zürich-007": ("Zürich", "007", 3),
            "Zürich-007#2": ("Zürich", "007", 2),
            "007-a&b": ("007", "a&b", 1),
        }
        assert instance.weight("Zürich-007") == Fraction(1, 10)


def test_networkx_bundles_name_edges_as_the_graph_does():
    instance = from_networkx(nx.grid_2d_graph(1, 3), "edges", bundles=[[((0, 2), (0, 1))]])
    assert instance.to_dict()["bundles"] == [{"id": 1, "members": ["(0, 1)-(0, 2)"]}]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("c x\n\np  edges  4  2\ne 1 2\ne 2 3\n", None),
        ("P COL 4 4\nE 1 2\nE 2 1\nE 2 3\nE 3 2\n", None),
        ("p edge 4 4\ne 1 2\ne 2 3\n", "counts each twice"),
        ("p edge 4 3\ne 1 2\ne 2 3\ne 4 4\n", "self-loop at vertex 4"),
        ("p band 4 3\ne 1 1 9\ne 1 2 5\ne 2 3 1\n", "bandwidth data"),
        ("p edge 4 2\ne 1 2\ne 2 3\nn 1 5\n", "no 'n' line for 3"),
    ],
)
def test_dimacs_as_it_is_found(load, recwarn, text, warning):
    instance = load(text)
    assert list(instance.jobs) == [1, 2, 3, 4]
    assert conflicts(instance) == {frozenset("12"), frozenset("23")}
    assert [warning in str(found.message) for found in recwarn] == [True] * bool(warning)


def test_dimacs_lists_are_allowed_colors_and_notes_are_passed_over(load):
    instance = load("p edge 3 1\nd 2 L2\nx seed 7\nv 1 0.5 0.5\ne 1 2\nf 1 5 2 3\nf 3\n")
    assert instance.to_dict()["vertices"] == [
        {"id": 1, "allowed": [[2, 3], 5]},
        2,
        {"id": 3, "allowed": []},
    ]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.col", "p edge 3 3\ne 1 2\n", "declares 3 edges, but there are 1; is the file cut off"),
        ("g.col", "p edge 3 2\ne 1 2\ne 2", "line 3: an edge needs two ends"),
        ("g.col", "p edge 3 1\ne 0 2\n", "line 2: unknown vertex 0"),
        ("g.col", "p edge 3 0\nn 1 0\n", "line 2: a demand must be a positive integer"),
        ("g.col", "p edge 3 0\nf 1 2 0\n", "line 2: a color must be a positive integer"),
        ("g.b", b"11\np edge 3 2\n\x00\x80", "cut off"),
        ("g.b", b"11\np edge 3 2\n\x40\x80\x40", "above the diagonal"),
        ("g.g6", "Dh", "line 1: .*cut off"),
        ("g.gml", "graph [ node [ id 1 ]\n", "cut off"),
        ("g.gml", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: the id '1' is repeated"),
        ("g.gml", "graph [\n\nedge [ source 1 target 2 ] ]", "line 3: unknown vertex '1'"),
        ("g.graphml", "<graphml><graph>\n<node/>", "line 2: <node> lacks the attribute 'id'"),
        ("g.graphml", "<graphml><graph><hyperedge/>", "not supported"),
        ("g.graphml", '<graphml><graph/><key id="d" attr.name="demand"/>', "must come before"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities are not expanded"),
        ("g.edges", "a b\nc\n", "line 2: an edge needs two ends"),
        ("g.edges", "a b c\n", "line 1: expected at most a number"),
        ("g.edges", "a b {'id': '\\ud800'}\n", "line 1: expected attributes"),
    ],
)
def test_faults_are_named_with_their_place(load, name, content, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        load(content, name)
