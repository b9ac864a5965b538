"""A user's generator as the family of a hunt."""

import json
import time
from pathlib import Path

import networkx as nx
import pytest

from sumcolor import InputError
from sumcolor.certify.research import hunt
from sumcolor.cli.app import run
from tests.certify.campaign.algorithms import first_fit
from tests.families.membership import graph_of


def caterpillars(size, rng):
    spine = rng.randint(1, size)
    graph = nx.path_graph(spine)
    graph.add_edges_from((leaf, rng.randrange(spine)) for leaf in range(spine, size))
    return graph


def test_every_trial_comes_from_the_generator_and_a_violation_is_shrunk_within_it():
    seen = []

    def watched(instance):
        seen.append(graph_of(instance))
        return first_fit(instance)

    report = hunt(watched, caterpillars, 1.2, size=9, trials=40)
    assert all(map(nx.is_tree, seen))
    assert report.minimal
    assert nx.is_isomorphic(graph_of(report.counterexample.instance), nx.path_graph(3))


def test_the_numbers_that_it_draws_are_climbed():
    """The worst is a star, which one draw in 7! gives."""

    def trees(size, rng):
        return nx.Graph((rng.randrange(vertex), vertex) for vertex in range(1, 8))

    report = hunt(first_fit, trees, 1.6, trials=400, fail_fast=True)
    assert nx.is_isomorphic(graph_of(report.worst.instance), nx.star_graph(7))


@pytest.mark.parametrize(
    "generator",
    [
        lambda n, seed: nx.gnp_random_graph(n, 0.5, seed=seed + 0),
        lambda rng: nx.gnp_random_graph(5, 0.5, seed=rng),
        lambda size, p=0.5, seed=0: nx.gnp_random_graph(size, p, seed),
        lambda: (nx.star_graph(leaves) for leaves in range(1, 9)),
        lambda size: {"edges": [[0, leaf] for leaf in range(1, size)]} if size > 3 else None,
    ],
)
def test_the_usual_signatures_work(generator):
    report = hunt(first_fit, generator, trials=8)
    assert report.exact_trials == 8
    assert report.distinct > 1


@pytest.mark.parametrize(
    ("generator", "cause"),
    [
        (lambda size, rng: 1 // 0, r"\(size \d, seed \d+\) raised ZeroDivisionError"),
        (lambda size, rng: 7, "returned 7, not an Instance"),
        (lambda size, rng: {"edges": 5}, "returned no valid instance"),
        (lambda a, b, c: None, "needs 'c'"),
        (lambda size, rng: [time.sleep(0.01) for _ in range(10**4)], "did not end within 0.3 s"),
    ],
)
def test_a_broken_generator_is_named_with_its_arguments(generator, cause):
    with pytest.raises(InputError, match=cause):
        hunt(first_fit, generator, time_limit=0.3)


def test_its_order_of_jobs_is_kept_unless_others_are_asked_for(folder, capsys):
    with Path("mine.py").open("a") as file:
        file.write("def path(size):\n    return {'edges': [[v - 1, v] for v in range(1, size)]}\n")
    line = "certify mine:first_fit --family mine:path --ratio 1 --trials 20 --workers 1 --json"
    assert run(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["worst_ratio"] == 1
    assert run([*line.split(), "--orders", "1"]) == 1
    assert run([*line.split(), "--max-demand", "2"]) == 2
