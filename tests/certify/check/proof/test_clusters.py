import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof_clusters import Cluster, Clusters
from sumcolor.model.proof_rule import ProofError
from tests.enumerator import optimum
from tests.strategies import problems, with_windows

PATH = Problem.of(3, [(0, 1), (1, 2)], demands=[2, 1, 1])
# The star pays the cost of the jobs 0 and 1: a price of 1 for each color after which one is open.
STAR = Cluster([0, 1], True, [0, 1], [[[1, 1, 0]] * 3, [[1, 0]] * 3])
QUEUE = Cluster([0, 1], False, [0, 1], [[[1, 0]] * 3] * 2)


def proof(*clusters, machines=(), classes=()):
    return Clusters(1, list(clusters), list(machines), list(classes))


def test_each_part_shows_the_wait_in_a_queue():
    assert shown_bound(PATH, proof()) == 4
    assert shown_bound(PATH, proof(STAR)) == shown_bound(PATH, proof(QUEUE)) == 5
    assert shown_bound(PATH, proof(machines=[([0, 1], [1])])) == 5
    assert shown_bound(PATH, proof(classes=[[1, 1, 0]])) == 5


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        (proof(replace(STAR, machine=[0, 2])), "false clique"),
        (proof(replace(STAR, terms=[0, 2])), "jobs of its machine"),
        (proof(replace(STAR, terms=[0, 0])), "twice"),
        (proof(replace(STAR, prices=STAR.prices[:1])), "differ in number"),
        (proof(replace(STAR, prices=QUEUE.prices)), "one price for each"),
        (proof(replace(QUEUE, prices=[[[1, 0]] * 3, [[1, 0]] * 2])), "one price for each"),
        (proof(replace(QUEUE, prices=[[[2**62, 0]]] * 2)), "must be less"),
        (proof(replace(QUEUE, prices=[[[-1, 0]]] * 2)), "negative"),
        (proof(machines=[([0, 2], [1])]), "false clique"),
        (proof(machines=[([0, 1], [-1])]), "negative"),
        (proof(classes=[[1, 1]]), "differ in number"),
        (replace(proof(), scale=0), "positive"),
        (replace(proof(QUEUE), tick=2), "only bundles"),
    ],
)
def test_broken_proofs_are_refused(broken, reason):
    with pytest.raises(ProofError, match=reason):
        shown_bound(PATH, broken)


def test_bundles_have_no_stars_or_tolls():
    bundled = Problem.of(3, [(0, 1), (1, 2)], demands=[2, 1, 1], bundles=[[0, 2], [1]])
    for broken in proof(STAR), proof(classes=[[1, 1]]):
        with pytest.raises(ProofError, match="terms that are jobs"):
            shown_bound(bundled, broken)


@settings(max_examples=3 * settings().max_examples)
@given(problems(max_jobs=4) | with_windows(problems(max_jobs=4)), st.integers(0, 2**32))
def test_no_prices_show_more_than_the_optimum(problem, seed):
    if problem.objective == "makespan" or (best := optimum(problem)) is None:
        return
    rng, machines, clusters = np.random.default_rng(seed), Machines.of(problem, problem.groups), []
    for machine, (jobs, capacity) in enumerate(machines):
        star = problem.terms is not problem.bundles and capacity == 1 and rng.random() < 0.5
        terms = jobs if star else rng.permutation(len(problem.terms)).tolist()
        # Prices for being unfinished are the ones that can show something.
        tables = [
            rng.integers(2, size=(6, 1)) * (np.arange(size) < size - 1) * problem.term_weights[term]
            for term in terms
            for size in [problem.demands[term] + 1 if star else 2]
        ]
        prices = [table.tolist() for table in tables]
        clusters.append(Cluster(machines.name(machine), bool(star), terms, prices))
    tick = int(rng.integers(1, 4)) if problem.terms is problem.bundles else 1
    assert shown_bound(problem, replace(proof(*clusters[: rng.integers(1, 4)]), tick=tick)) <= best
