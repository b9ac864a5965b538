"""What NetworkX, SciPy, NumPy, pandas and openpyxl write comes back as the same instance."""

import io
import json
from datetime import datetime, timedelta
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmwrite

from sumcolor import Instance
from tests.formats.support import conflicts, workbook

pytestmark = pytest.mark.filterwarnings("ignore")
few = settings(max_examples=settings().max_examples // 3)
WORDS = ["a", "b", "Zürich", "007", "7", "x_1", "n-2", "law", "12", "c"]
SPACED = ["Port Ash", "Old Norr 2", *WORDS]
WINDOWS = {"release": st.integers(1, 9), "deadline": st.integers(9, 10**9)}


@st.composite
def graphs(draw, names, attributes=None):
    graph = nx.Graph()
    for name in draw(st.lists(st.sampled_from(names), min_size=2, max_size=7, unique=True)):
        graph.add_node(name, **draw(st.fixed_dictionaries({}, optional=attributes or {})))
    possible = st.sampled_from(list(combinations(graph, 2)))
    graph.add_edges_from(draw(st.lists(possible, min_size=1)))
    return graph


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(*arguments, stream, **options)
    return stream.getvalue()


def assert_same_graph(instance, graph):
    assert sorted(map(str, instance.jobs)) == sorted(map(str, graph))
    assert conflicts(instance) == {frozenset(map(str, edge)) for edge in graph.edges}


WITH_ATTRIBUTES = {
    "graphml": lambda graph: written(nx.write_graphml, graph),
    "gml": lambda graph: written(nx.write_gml, graph),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}
BY_NAME = {
    "pajek": (SPACED, lambda graph: written(nx.write_pajek, graph)),
    "adjacency list": (WORDS, lambda graph: written(nx.write_adjlist, graph)),
    "multiline": (WORDS, lambda graph: written(nx.write_multiline_adjlist, graph)),
    "frame": (SPACED, lambda graph: nx.to_pandas_adjacency(graph).to_csv()),
    "no index": (WORDS[:3], lambda graph: nx.to_pandas_adjacency(graph).to_csv(index=False)),
    "workbook": (SPACED, lambda graph: written(nx.to_pandas_adjacency(graph).to_excel)),
}
EDGES_ONLY = {
    "spaces": (WORDS, lambda graph: written(nx.write_edgelist, graph)),
    "tuples": ([(0, 0), (0, 1), (1, 0)], lambda graph: written(nx.write_edgelist, graph)),
    "commas": (SPACED, lambda graph: written(nx.write_edgelist, graph, delimiter=",")),
    "tabs": (SPACED, lambda graph: written(nx.write_edgelist, graph, delimiter="\t")),
    "frame": (SPACED, lambda graph: nx.to_pandas_edgelist(graph).assign(year=2020).to_csv()),
}
MATRICES = {
    "sparse": (1, lambda matrix, stream: mmwrite(stream, matrix)),
    "pattern": (1, lambda matrix, stream: mmwrite(stream, matrix, field="pattern")),
    "general": (1, lambda matrix, stream: mmwrite(stream, matrix / 2, symmetry="general")),
    "dense": (1, lambda matrix, stream: mmwrite(stream, matrix.toarray())),
    "savetxt": (0, lambda matrix, stream: np.savetxt(stream, matrix.toarray())),
    "commas": (0, lambda matrix, stream: np.savetxt(stream, matrix.toarray(), "%d", ",")),
}


@pytest.mark.parametrize("format", WITH_ATTRIBUTES)
@few
@given(graphs(SPACED, {"duration": st.integers(1, 9), "weight": st.just(0.25), **WINDOWS}))
def test_graphs_with_attributes(load, format, graph):
    vertices = [
        {"id": name} | {key.replace("duration", "demand"): value for key, value in data.items()}
        for name, data in graph.nodes(data=True)
    ]
    expected = Instance.from_dict({"vertices": vertices, "edges": list(graph.edges)})
    instance = load(WITH_ATTRIBUTES[format](graph))
    assert instance.to_dict()["vertices"] == expected.to_dict()["vertices"]
    assert_same_graph(instance, graph)


@pytest.mark.parametrize("format", ["gml", "node-link"])
@pytest.mark.parametrize("allowed", [[3], [1, 4, 5], []])
def test_lists_of_allowed_colors(load, format, allowed):
    graph = nx.Graph()
    graph.add_node("a", allowed=allowed)
    assert list(load(WITH_ATTRIBUTES[format](graph)).allowed("a")) == allowed


@pytest.mark.parametrize("format", BY_NAME)
@few
@given(st.data())
def test_graphs_with_names(load, format, data):
    names, write = BY_NAME[format]
    graph = data.draw(graphs(names))
    assert_same_graph(load(write(graph)), graph)


@pytest.mark.parametrize("format", EDGES_ONLY)
@few
@given(st.data())
def test_lists_of_edges(load, format, data):
    names, write = EDGES_ONLY[format]
    graph = data.draw(graphs(names))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    demands = {edge: np.int64(data.draw(st.integers(1, 9))) for edge in graph.edges}
    nx.set_edge_attributes(graph, demands, "duration")
    assert_same_graph(load(write(graph), color="vertices"), graph)
    assert load(write(graph), color="edges").problem.demands.tolist() == list(demands.values())


@pytest.mark.parametrize("format", MATRICES)
@few
@given(graphs(range(7)))
def test_matrices(load, format, graph):
    first, write = MATRICES[format]
    content = written(write, nx.to_scipy_sparse_array(graph))
    assert_same_graph(load(content), nx.convert_node_labels_to_integers(graph, first))


CONTAINERS = [list, tuple, set, np.array, json.dumps, "; ".join]
TABLES = {
    "csv": lambda frame: frame.to_csv(),
    "european": lambda frame: frame.to_csv(sep=";", decimal=",", index=False),
    "tsv": lambda frame: frame.set_index("job").to_csv(sep="\t"),
    "pandas workbook": lambda frame: written(frame.to_excel),
    "openpyxl": lambda frame: workbook(
        {"Jobs": [list(frame), *frame.astype(object).where(frame.notna(), None).values.tolist()]}
    ),
}
ROWS = st.tuples(
    st.integers(1, 3000),
    st.lists(st.sampled_from(["oven", "fume hood", "O'Neil", "Zürich", "7"]), unique=True),
    st.sampled_from([None, 1, 2]),
    st.sampled_from([1, 0.5, 1.125, 1200]),
    st.integers(0, 10**5),
)


@pytest.mark.parametrize("format", TABLES)
@few
@given(st.lists(ROWS, min_size=1, max_size=5), st.sampled_from(CONTAINERS))
def test_tables(load, format, rows, container):
    minutes, needs, rooms, weights, releases = zip(*rows, strict=True)
    ids, start = [f"00{job}" for job in range(len(rows))], datetime(2026, 3, 2, 9)
    as_days = format == "pandas workbook"  # pandas writes a length as a number of days
    frame = pd.DataFrame(
        {
            "job": ids,
            "duration" + " (days)" * as_days: [timedelta(minutes=m) for m in minutes],
            "equipment": [str(container(names)) for names in needs],
            "room": pd.Series(rooms, dtype=float),
            "weight": weights,
            "release": [start + timedelta(minutes=m) for m in releases],
        }
    )
    vertices = [
        {"id": job, "demand": demand, "weight": weight, "release": release - min(releases)}
        for job, demand, weight, release in zip(ids, minutes, weights, releases, strict=True)
    ]
    edges = [
        (ids[a], ids[b])
        for a, b in combinations(range(len(rows)), 2)
        if set(needs[a]) & set(needs[b]) or (rooms[a] and rooms[a] == rooms[b])
    ]
    expected = Instance.from_dict({"vertices": vertices, "edges": edges})
    instance = load(TABLES[format](frame), decimal="comma" if format == "european" else "point")
    assert instance.to_dict()["vertices"] == expected.to_dict()["vertices"]
    assert conflicts(instance) == conflicts(expected)
