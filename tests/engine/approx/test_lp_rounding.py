import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.approx import group_coloring, rounding
from sumcolor.engine.bounds import clique_lp
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.graph_classes import classify
from sumcolor.families import generate
from sumcolor.model.arrays import ints
from sumcolor.model.errors import InputError
from sumcolor.model.problem import Problem
from tests.oracle import optimum, run_method
from tests.strategies import problems

PLAIN, LIMITED = "lp-rounding", "lp-rounding-concurrency"


def steps_hold(task):
    return all(
        Fraction(s["left"]) <= Fraction(s["right"]) for s in task.report.details["proof_steps"]
    )


@pytest.mark.parametrize("name", [PLAIN, LIMITED])
@given(data=st.data())
def test_bound_and_ratio_against_brute_force(name, data):
    kinds = {"objective": "finish", "bundles": "concurrency"} if name == LIMITED else {}
    problem = data.draw(problems(max_jobs=7, max_demand=1, **kinds))
    assume(gate.refusal(name, problem) is None)
    task, best = run_method(name, problem), optimum(problem)
    assert (
        task.incumbent.bound
        <= best
        <= task.incumbent.cost
        <= task.report.details["rounded_cost"]
        <= task.report.guarantee * best
    )
    assert steps_hold(task)


@pytest.mark.parametrize(
    ("name", "family", "graph_class", "times_e"),
    [
        (PLAIN, "interval-bundles", "interval", 4),
        (PLAIN, "chordal", "chordal", 4),
        (PLAIN, "bipartite", "bipartite", 4),
        (PLAIN, "coflows", "line graph of a bipartite graph", 4),
        (PLAIN, "circular-arc", "circular-arc", 8),
        (PLAIN, "unit-disk", "unit disk", 12),
        (PLAIN, "queens", "other", 4),
        (LIMITED, "interval-bundles", "interval", 6),
        (LIMITED, "chordal", "chordal", 6),
        (LIMITED, "coflows", "line graph of a bipartite graph", 10),
        (LIMITED, "planar-edges", "line graph", 10),
        (LIMITED, "circular-arc", "circular-arc", 10),
        (LIMITED, "unit-disk", "unit disk", 14),
        (LIMITED, "bipartite", "bipartite", 4 * 6),
        (LIMITED, "tight-multipartite", "other", 4 * 6),
    ],
)
def test_each_class_has_its_factor(name, family, graph_class, times_e):
    settings = {"max_demand": 1, "max_weight": 9}
    if family != "tight-multipartite":
        settings |= {"bundles": 6, "concurrency": 2 if name == LIMITED else 0}
    if family in ("circular-arc", "unit-disk", "bipartite"):
        settings["degree"] = 10
    task = run_method(name, generate(family, 36, 1, **settings).problem)
    assert task.report.details["graph_class"] == graph_class
    assert task.report.guarantee == pytest.approx(times_e * math.e)
    assert task.report.details["every_clique_holds"]
    assert steps_hold(task)


def test_no_guarantee_where_a_group_needs_more_colors_than_its_cliques():
    # Triangle-free, so the LP does half of each job at color 1; but it needs 4 colors.
    graph = nx.mycielski_graph(4)
    task = run_method(PLAIN, Problem.of(11, list(graph.edges), objective="makespan"))
    assert task.report.guarantee is None
    assert "not be perfect" in task.report.details["no_guarantee"]


def test_the_best_offset_beats_every_drawn_one():
    problem = generate("interval-bundles", 30, 2, degree=15).problem
    best = run_method(PLAIN, problem).report.details["rounded_cost"]
    options = {"rounding": "randomized"}
    runs = [run_method(PLAIN, problem, seed=seed, options=options) for seed in range(6)]
    costs = {task.report.details["rounded_cost"] for task in runs}
    assert len(costs) > 1
    assert best <= min(costs)
    assert runs[0].report.guarantee == pytest.approx(4 * math.e**2 / (math.e - 1))


@given(st.lists(st.integers(1, 500), min_size=1), st.floats(0.001, 0.999))
def test_the_offsets_tried_give_every_grouping(times, offset):
    def spans(offset):
        return rounding.geometric_groups(ints(times), offset, lambda *span: span)

    assert spans(offset) in [spans(tried) for tried in rounding.all_offsets(ints(times))]


def test_blocks_of_colors_keep_the_factor_and_most_of_the_bound(monkeypatch):
    problem = generate("interval-bundles", 50, 3, degree=30).problem
    exact = run_method(PLAIN, problem)
    monkeypatch.setattr(clique_lp, "MOST_VARIABLES", 0)
    coarse = run_method(PLAIN, problem)
    assert coarse.report.details["color_blocks"] < exact.report.details["color_blocks"]
    assert 0.9 * exact.incumbent.bound <= coarse.incumbent.bound <= exact.incumbent.bound
    assert coarse.report.guarantee == exact.report.guarantee


def test_weights_beyond_floating_point():
    problem = Problem.of(3, cliques=[[0, 1, 2]], weights=[2**61 + 1, 2**61, 1])
    task = run_method(PLAIN, problem)
    assert 0.999 * optimum(problem) <= task.incumbent.bound <= optimum(problem)
    assert task.report.guarantee is not None


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(4, 8)), min_size=1, max_size=30))
def test_bipartite_edges_take_as_many_colors_as_the_largest_degree(edges):
    colors = group_coloring.color_bipartite_edges(ints(edges)).tolist()
    slots = [(end, color) for ends, color in zip(edges, colors, strict=True) for end in ends]
    assert len(set(slots)) == len(slots)
    assert max(colors) == np.bincount(ints(edges).ravel()).max()


@given(st.sampled_from(["chordal", "circular-arc", "unit-disk"]), st.integers(0, 999))
def test_first_fit_keeps_to_lemma_10_and_corollary_6(family, seed):
    shape = {} if family == "chordal" else {"degree": 8}
    problem = generate(family, 20, seed, bundles=5, concurrency=2, **shape).problem
    found = classify(problem)
    clique = max(map(len, nx.find_cliques(nx.from_scipy_sparse_array(found.graph))))
    longest = (-(-problem.bundles.sizes // problem.concurrency)).max()
    colors = group_coloring.color_first_fit(Task.of(problem), found, ints(range(20)), 0)
    assert colors.max() <= found.cover * (clique - 1) + longest


def test_refusals():
    limited = Problem.of(3, bundles=[[0, 1], [1, 2]], concurrency=[1, 1])
    plain, with_limits = (partial(gate.refusal, name) for name in (PLAIN, LIMITED))
    assert "concurrency" in plain(limited)
    assert "demand" in plain(Problem.of(1, demands=[2]))
    assert "overlap" in with_limits(limited)
    assert "makespan" in with_limits(replace(limited, objective="makespan"))
    with pytest.raises(InputError, match="derandomized or randomized"):
        run_method(PLAIN, Problem.of(1), options={"rounding": "fast"})
