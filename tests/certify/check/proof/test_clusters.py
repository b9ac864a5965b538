import pytest
from msgspec.structs import replace

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.model.problem import Problem
from sumcolor.model.proof_clusters import Cluster, Clusters
from sumcolor.model.proof_rule import ProofError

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
