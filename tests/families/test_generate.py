import json
from dataclasses import replace

import networkx as nx
import pytest

from sumcolor import InputError, Instance
from sumcolor.cli.app import run
from sumcolor.families import generate
from sumcolor.families.table import FAMILIES
from tests.families.membership import RANDOM_FAMILIES, graph_of, has_width, is_member


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_a_random_family_gives_members_of_the_size_asked_for(family):
    for size in (1, 2, 3, 4, 5, 9, 24):
        instance = generate(family, size, seed=size)
        assert len(instance.jobs) == size
        assert is_member(instance, family)
    assert generate(family, 24, seed=1).to_dict() != generate(family, 24, seed=2).to_dict()


def test_the_membership_tests_can_fail():
    dense = generate("graphs", 9, density=0.8)
    for family in ("bipartite", "paths", "trees", "partial-k-trees", "planar", "chordal"):
        assert not is_member(dense, family)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("objective", ["finish", "color-sum", "makespan"])
def test_the_seed_decides_the_instance_and_it_reads_back_with_no_unused_weight(family, objective):
    settings = {"objective": objective, "max_weight": 9, "max_demand": 4, "concurrency": 2}
    document = generate(family, 12, 3, **settings).to_dict()
    assert document == generate(family, 12, 3, **settings).to_dict()
    assert Instance.from_dict(document).to_dict() == document
    assert {bundle["concurrency"] for bundle in document["bundles"]} <= {1, 2}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_bundle_has_a_weight_and_a_limit(family):
    problem = generate(family, 12).problem
    assert len(problem.bundles) == len(problem.bundle_weights) == len(problem.concurrency)


def test_other_numbers_keep_the_graph():
    plain = generate("trees", 200).problem
    rich = generate("trees", 200, min_demand=4, max_demand=6, max_weight=3).problem
    assert plain.edges.tolist() == rich.edges.tolist()
    assert (set(rich.demands), set(rich.weights)) == ({4, 5, 6}, {1, 2, 3})
    assert set(generate("tree-edges", 9, min_demand=10**9).problem.demands) == {10**9}


@pytest.mark.parametrize("family", ["trees", "tree-edges", "graphs", "planar-edges"])
@pytest.mark.parametrize("limit", [2, 4])
def test_max_degree(family, limit):
    instance = generate(family, 200, max_degree=limit)
    assert max(degree for _, degree in graph_of(instance).degree) == limit
    assert is_member(instance, family)


@pytest.mark.parametrize("family", ["tree-edges", "planar-edges", "partial-k-tree-edges"])
def test_hubs_hold_half_of_the_edges(family):
    graph = graph_of(generate(family, 400, hubs=2))
    assert graph.size() == 400
    assert sum(sorted(degree for _, degree in graph.degree)[-2:]) >= 180


def test_width_is_reached_and_kept():
    graph = graph_of(generate("partial-k-trees", 9, width=2, density=1))
    assert has_width(graph, 2)
    assert not has_width(graph, 1)


def test_a_triangulation_is_maximal_planar():
    assert graph_of(generate("planar", 50)).size() == 3 * 50 - 6
    assert len(graph_of(generate("planar-edges", 3 * 50 - 6))) == 50


@pytest.mark.parametrize(
    "family", ["graphs", "bipartite", "intervals", "circular-arc", "unit-disk"]
)
def test_degree_is_about_the_average(family):
    assert 5 < 2 * graph_of(generate(family, 400, degree=6)).size() / 400 < 7


def test_kinds_of_bundles():
    def bundles(kind):
        instance = generate("trees", 40, bundles=4, bundle_kind=kind)
        return [bundle["members"] for bundle in instance.to_dict()["bundles"]]

    tree = graph_of(generate("trees", 40))
    for kind in ("partition", "connected", "singletons"):
        assert sorted(job for jobs in bundles(kind) for job in jobs) == sorted(tree)
    for kind in ("connected", "connected-overlapping"):
        assert [nx.is_connected(tree.subgraph(jobs)) for jobs in bundles(kind)] == [True] * 4
    for kind in ("overlapping", "connected-overlapping"):
        members = [job for jobs in bundles(kind) for job in jobs]
        assert len(set(members)) < len(members)
    assert sum(len(jobs) > 1 for jobs in bundles("singletons")) == 4


def test_the_fixed_graphs_are_the_known_ones():
    assert nx.is_isomorphic(graph_of(generate("mycielski", 22)), nx.mycielski_graph(4))
    assert nx.is_isomorphic(graph_of(generate("grid-edges", 24)), nx.grid_2d_graph(4, 4))
    assert nx.is_isomorphic(graph_of(generate("grid-edges", 23)), nx.grid_2d_graph(3, 4))
    assert graph_of(generate("queens", 25)).size() == 160


@pytest.mark.parametrize(
    ("family", "size", "settings", "cause"),
    [
        ("tree", 5, {}, "nearest is 'trees'"),
        ("trees", 0, {}, "at least 1"),
        ("trees", 10**9, {}, "too large"),
        ("graphs", 10**6, {"density": 0.5}, "too large"),
        ("mycielski", 10**6, {}, "too large"),
        ("trees", 5, {"width": 2}, "has no setting width"),
        ("trees", 5, {"max_demands": 2}, "nearest is 'max_demand'"),
        ("trees", 5, {"min_demand": 3, "max_demand": 2}, "is above"),
        ("trees", 5, {"max_weight": 1.5}, "must be an integer"),
        ("graphs", 5, {"density": float("nan")}, "density must be"),
        ("graphs", 5, {"density": 0.5, "degree": 2}, "not both"),
    ],
)
def test_bad_settings_are_refused(family, size, settings, cause):
    with pytest.raises(InputError, match=cause):
        generate(family, size, **settings)


def test_the_command_writes_what_the_function_gives(capsys, tmp_path):
    line = [
        "generate",
        "tree-edges",
        "--size",
        "9",
        "--seed",
        "4",
        "--max-demand",
        "7",
        "--non-preemptive",
        "--hubs",
        "1",
    ]
    expected = generate("tree-edges", 9, 4, max_demand=7, preemptive=False, hubs=1).to_dict()
    assert run(line) == 0
    assert json.loads(capsys.readouterr().out) == expected
    assert run([*line, "-o", str(tmp_path / "tree.json")]) == 0
    assert json.loads((tmp_path / "tree.json").read_text()) == expected
    assert run(["generate"]) == 0
    assert set(FAMILIES) <= set(capsys.readouterr().out.split())


def test_windows_keep_the_rest_and_each_job_fits_into_its_own():
    plain = generate("trees", 60, 1, max_demand=4, preemptive=False).problem
    windows = {"max_release": 9, "max_slack": 3, "holes": 2}
    timed = generate("trees", 60, 1, max_demand=4, preemptive=False, **windows).problem
    assert replace(timed, constraints={}).fingerprint == plain.fingerprint
    assert set(timed.constraints) == {"release", "deadline", "allowed"}
    assert len(timed.misfits) == 0
    assert timed.constraints["release"].members.max() == 9
    assert set(timed.constraints["deadline"].members - timed.earliest.finish_times) == {0, 1, 2, 3}


def test_spread_demands_reach_every_order_of_magnitude():
    demands = generate("paths", 200, max_demand=10**6 - 1, spread=True).problem.demands
    assert {len(str(demand)) for demand in demands} == {1, 2, 3, 4, 5, 6}
