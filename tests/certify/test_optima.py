import json
import math

import networkx as nx
import pytest

from sumcolor import Instance, NotApplicableError, from_networkx, optima
from sumcolor.cli.app import run
from sumcolor.engine.exact.all_optima import survey
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.problem import Problem
from sumcolor.reductions.gadget_tree import ROOT
from sumcolor.reductions.tree_sets import add_selector, new_tree, selector_optimum


def path(demands, **settings):
    edges = [(job, job + 1) for job in range(len(demands) - 1)]
    return Instance.numbered(Problem.of(len(demands), edges, demands=demands, **settings))


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
def test_the_path_2_1_2_1_2_has_one_optimum(objective):
    found = optima(path([2, 1, 2, 1, 2], objective=objective))
    assert (found.count, len(found.colorings), found.cut_short) == (1, 1, ())
    assert found.colors == dict(found.colorings[0])


@pytest.mark.parametrize("colors", [[3], [2, 4], [1, 3, 6]])
def test_the_root_of_a_selector_takes_exactly_its_colors(colors):
    add_selector(tree := new_tree(), ROOT, "root", colors)
    found = optima(tree.instance())
    assert (found.cost, list(found.colors["root"])) == (selector_optimum(colors), colors)
    assert found.count == len(colors)


def test_independent_parts_multiply():
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 20)
    found = optima(from_networkx(triangles), limit=4)
    assert (found.count, found.strength, len(found.colorings)) == (6**20, 3, 4)


def test_a_limit_leaves_only_the_count_open(monkeypatch):
    monkeypatch.setattr(survey, "_FIRST_LISTING", 3)
    monkeypatch.setattr(survey, "_MOST_KEPT", 60)
    found = optima(from_networkx(nx.complete_graph(6)), limit=2)
    assert (found.count, found.cut_short, found.strength) == (None, ("count",), 6)
    assert 10 <= found.found < math.factorial(6)
    assert all(list(colors) == [1, 2, 3, 4, 5, 6] for colors in found.colors.values())


def test_a_listed_coloring_that_is_not_optimal_is_withheld(monkeypatch):
    model = survey.OptimaModel
    monkeypatch.setattr(survey, "OptimaModel", lambda p, cost, *rest: model(p, cost + 1, *rest))
    with pytest.raises(SolverFaultError, match="costs 5, not 4"):
        optima(path([1, 1, 1]))


def test_huge_demands_are_refused():
    with pytest.raises(NotApplicableError, match="too many colors"):
        optima(path([10**9, 10**9]))


@pytest.mark.parametrize(
    ("jobs", "code", "keys", "text"),
    [
        (["a", {"id": "b", "weight": 0}], 0, {"count": None, "infinite": True}, "2 and later"),
        ([{"id": j, "deadline": 1} for j in "ab"], 4, {"count": 0, "cost": None}, "infeasible"),
        ([{"id": j, "release": 10**9} for j in "ab"], 0, {"count": 2, "strength": 2}, "#2"),
    ],
)
def test_the_command(tmp_path, capsys, jobs, code, keys, text):
    file = tmp_path / "pair.json"
    file.write_text(json.dumps({"vertices": jobs, "edges": [["a", "b"]]}))
    assert run(["optima", str(file), "--json"]) == code
    assert json.loads(capsys.readouterr().out).items() >= keys.items()
    assert run(["optima", str(file)]) == code
    assert text in capsys.readouterr().out
