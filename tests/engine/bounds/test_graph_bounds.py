"""Each bound against the optimum from a dynamic program that shares nothing with it."""

from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine import gate
from sumcolor.engine.bounds.graphs import independence, set_partition
from sumcolor.engine.bounds.graphs.clique_partition import best_partition
from sumcolor.engine.bounds.graphs.column_generation import price
from sumcolor.engine.bounds.graphs.outlook import SCALE, Outlook
from sumcolor.engine.bounds.graphs.set_search import SetSearch
from sumcolor.engine.core import kernel
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.portfolio.scheduler import take_turns
from sumcolor.engine.structure.cliques import adjacency_matrix
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Proof
from tests.oracle import proper_cost


@pytest.fixture(autouse=True)
def _interpreted(monkeypatch):
    """Compiling would take longer than all of these tests."""
    monkeypatch.setattr(kernel, "INTERPRETED_STEPS", 10**15)


@st.composite
def graphs(draw, weighted=True):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, density = rng.integers(1, 10), rng.uniform(0.15, 0.8)
    edges = [pair for pair in combinations(range(count), 2) if rng.random() < density]
    weights = np.full(count, rng.integers(1, 4))
    if weighted and rng.random() < 0.5:
        weights[1:] = rng.integers(0, 6, count - 1)
    return Problem.of(int(count), edges, weights=weights)


def of_networkx(graph):
    return Problem.of(len(graph), list(nx.convert_node_labels_to_integers(graph).edges))


def queens(side):
    cells = [divmod(cell, side) for cell in range(side * side)]
    edges = [
        (i, j)
        for (i, (a, b)), (j, (c, d)) in combinations(enumerate(cells), 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]
    return Problem.of(side * side, edges)


def optimum(problem):
    weights, edges = problem.weights.tolist(), problem.edges.tolist()
    sets = [frozenset()]
    for job in range(len(weights)):
        sets += [s | {job} for s in sets if not any([other, job] in edges for other in s)]

    @cache
    def least(left):
        rests = (least(left - jobs) for jobs in sets[1:] if jobs <= left)
        return sum(weights[job] for job in left) + min(rests, default=0)

    return least(frozenset(range(len(weights))))


def started(problem):
    """A run that knows only the worst coloring, so that it cannot hide a bound that is too high."""
    task = Task.of(problem)
    task.incumbent.offer(Coloring.from_starts(np.arange(problem.job_count) + 2), "test")
    return task, SetSearch.of(task)


def offer_graph_bounds(task):
    gate.run("greedy", task)
    take_turns(task, tuning.GRAPH_BOUNDING)


def assert_sound(task):
    problem = task.problem
    assert (
        task.incumbent.bound
        <= optimum(problem)
        <= task.incumbent.cost
        == proper_cost(problem, task.incumbent.coloring)
    )
    if task.incumbent.certificate is not None:
        proof = Proof.of(problem, task.incumbent.certified_bound, task.incumbent.certificate)
        assert verified_bound(problem, proof) >= task.incumbent.certified_bound


@given(graphs())
def test_the_clique_partition(problem):
    task, _ = started(problem)
    adjacent = adjacency_matrix(problem)
    value, cliques = best_partition(task, adjacent, Ragged.of(), 10)
    assert sorted(cliques.members) == list(range(problem.job_count))
    assert all(adjacent[pair] for clique in cliques for pair in combinations(clique, 2))
    assert task.incumbent.bound == task.incumbent.certified_bound == value
    assert_sound(task)


@given(graphs())
def test_the_independence_and_packing_bounds(problem):
    task, _ = started(problem)
    gate.run("independence-number", task)
    gate.run("disjoint-sets", task)
    assert Outlook.of(task).packed
    assert_sound(task)


@given(st.integers(0, 2**32), st.integers(1, 4))
def test_disjoint_sets_are_found_exactly_if_they_exist(seed, wanted):
    rng = np.random.default_rng(seed)
    sets = ints([rng.permutation(12)[:3] for _ in range(12)])
    exists = any(len(set(np.ravel(rows))) == 3 * wanted for rows in combinations(sets, wanted))
    packing = independence.disjoint_sets(sets, 12, wanted, Budget())
    assert (packing is not None) == exists
    assert packing is None or len(set(sets[packing].ravel())) == 3 * wanted


@given(graphs(), st.integers(0, 2**32))
def test_any_prices_give_a_bound(problem, seed):
    task, search = started(problem)
    prices = problem.weights * np.random.default_rng(seed).integers(
        5 * SCALE, size=problem.job_count
    )
    price(search, prices, Ragged.of([[0]]), Budget())
    assert_sound(task)


@given(graphs())
def test_column_generation_reaches_the_other_bounds(problem):
    (task, _), (other, _) = started(problem), started(problem)
    gate.run("column-generation", task)
    gate.run("set-diving", task)
    gate.run("clique-partition", other)
    gate.run("independence-number", other)
    assert task.incumbent.bound >= other.incumbent.bound
    assert_sound(task)


@pytest.mark.parametrize("most_sets", [15, 30_000])
def test_set_partitioning_from_rough_prices(monkeypatch, most_sets):
    """With room for few sets it rules out only the lowest costs; with room for all, it solves."""
    monkeypatch.setattr(set_partition, "MOST_SETS", most_sets)

    @given(graphs())
    def holds(problem):
        task, search = started(problem)
        pricing, _ = price(search, 3 * SCALE * problem.weights, Ragged.of([[0]]), Budget())
        set_partition.rule_out(task, search, pricing, Budget(600))
        assert_sound(task)
        assert most_sets == 15 or task.incumbent.bound == task.incumbent.cost

    holds()


@given(graphs(weighted=False))
def test_branching_finds_the_optimum(problem):
    task, _ = started(problem)
    gate.run("class-branching", task)
    assert task.incumbent.bound == task.incumbent.cost
    assert_sound(task)


def test_branching_that_is_cut_short_claims_nothing():
    task, _ = started(queens(6))
    gate.run("class-branching", task.within(Budget(work=1e-6)))
    assert task.incumbent.bound == 0


@given(graphs())
def test_the_bounds_from_overlapping_cliques(problem):
    for name in "maximal-cliques", "clique-lp":
        task, _ = started(problem)
        gate.run(name, task)
        assert task.incumbent.certified_bound >= problem.weights.sum()
        assert_sound(task)


@given(graphs())
def test_all_bounds_together(problem):
    task = Task.of(problem, Budget(600))
    offer_graph_bounds(task)
    assert task.incumbent.bound > 0
    assert_sound(task)


@pytest.mark.parametrize(
    ("problem", "chromatic_sum"),
    [
        (of_networkx(nx.mycielski_graph(4)), 21),
        (of_networkx(nx.mycielski_graph(5)), 45),
        (queens(5), 75),
    ],
)
def test_published_chromatic_sums_are_proved(problem, chromatic_sum):
    task = Task.of(problem, Budget(600))
    offer_graph_bounds(task)
    assert task.incumbent.bound == proper_cost(problem, task.incumbent.coloring) == chromatic_sum


def test_a_mirrored_partition_is_a_coloring():
    problem = of_networkx(nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4)))
    task, search = started(problem)
    sets = ints(list(search.sets.heavier_than(problem.weights, 3, Budget())))
    independence._offer_mirrored_partition(search, sets, 0, Budget())
    assert proper_cost(problem, task.incumbent.coloring) == 4 * (1 + 2 + 3 + 4)


def test_listed_cliques_are_conflicts():
    task = Task.of(Problem.of(4, [(2, 3)], cliques=[[0, 1, 2]]))
    gate.run("clique-partition", task)
    assert task.incumbent.bound == 7


@pytest.mark.parametrize(
    "settings",
    [
        {"demands": [2, 1, 1]},
        {"objective": "makespan"},
        {"color": "edges"},
        {"bundles": [[0, 1]]},
        {"weights": [0, 0, 0]},
        {"weights": [2**50, 1, 1]},
    ],
)
def test_other_variants_are_left_alone(settings):
    task = Task.of(Problem.of(3, [(0, 1), (1, 2)], **settings))
    take_turns(task, tuning.GRAPH_BOUNDING)
    assert (task.incumbent.bound, task.incumbent.cost) == (0, None)
