import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.families import generate
from sumcolor.model.problem import Problem
from sumcolor.model.proof_orders import Apart, Cut, Leaf, Limit, Order, OrderTrees, Queue, Tree
from sumcolor.model.proof_rule import ProofError
from tests.engine.ptas.support import fewer
from tests.oracle import run_method

PAIR = {"vertex_count": 3, "edges": [(0, 1)], "demands": [2, 3, 4]}
EMPTY = Leaf(1, [], [], [])
QUEUED = Leaf(1, [(0, 0, 1), (0, 1, 1)], [], [])
BOTH = Cut([(0, 1), (1, 1)], [(1, [0, 1])])


def shown(nodes, cuts=(), weights=(1, 1, 1), machine=(0, 1), **changes):
    tree = Tree([[0], [1], [2]], list(weights), [Queue(list(machine), [0, 1])], list(cuts), nodes)
    return shown_bound(Problem.of(**PAIR | changes), OrderTrees(1, [tree]))


def test_each_kind_of_inequality_shows_the_optimum():
    assert shown([EMPTY]) == 9
    assert shown([QUEUED]) == shown([Limit(0, 3), QUEUED, QUEUED]) == 11
    by_cut = [Order(0, 1), Leaf(1, [], [], [(0, [1], 1)]), Leaf(1, [], [], [(0, [0], 1)])]
    assert shown(by_cut, [BOTH]) == 11
    apart = [Apart([0, 1], [0, 1]), Leaf(1, [], [(0, 1, 1)], []), Leaf(1, [], [(1, 0, 1)], [])]
    assert shown(apart, preemptive=False) == 11


@pytest.mark.parametrize(
    ("nodes", "changes", "reason"),
    [
        ([Order(0, 1), EMPTY], {}, "ends before"),
        ([EMPTY, EMPTY], {}, "after its last leaf"),
        ([Order(0, 0), EMPTY], {}, "twice"),
        ([QUEUED], {"machine": (0, 2)}, "false clique"),
        ([EMPTY], {"weights": (2, 1, 1)}, "more weight"),
        ([EMPTY], {"objective": "color-sum"}, "sum of the colors"),
        ([Leaf(1, [(0, 0, -1)], [], [])], {}, "negative"),
        ([Leaf(1, [], [(0, 1, 1)], [])], {}, "precedes"),
        ([Leaf(1, [], [], [(0, [0], 1)])], {"cuts": [BOTH]}, "precedes"),
        ([EMPTY], {"cuts": [Cut([(0, 1), (2, 1)], [(1, [0, 2])])]}, "earns more"),
        ([EMPTY], {"cuts": [Cut([(0, 1), (1, 1)], [(1, [0])])]}, "earns more"),
        ([Apart([0, 1], [0, 1]), EMPTY, EMPTY], {}, "may all overlap"),
        ([Apart([0, 1], [0, 2]), EMPTY, EMPTY], {"preemptive": False}, "may all overlap"),
    ],
)
def test_a_broken_proof_is_refused(nodes, changes, reason):
    with pytest.raises(ProofError, match=reason):
        shown(nodes, **changes)


@pytest.fixture(scope="module")
def solved():
    variants = [{}, {"preemptive": False}, {"preemptive": False, "bundles": 2, "concurrency": 2}]
    found = [generate("grid-edges", 7, 3, max_demand=50, **more).problem for more in variants]
    return [(p, run_method("finish-order", p, proof=True).incumbent) for p in found]


def places(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(inner, int):
            yield value, key
        elif not isinstance(inner, str):
            yield from places(inner)


@fewer(5)
@given(st.data())
def test_no_changed_proof_shows_more_than_the_optimum(solved, data):
    problem, best = data.draw(st.sampled_from(solved))
    raw = msgspec.json.decode(msgspec.json.encode(best.certificate))
    numbers = list(places(raw))
    for index in data.draw(st.lists(st.integers(0, len(numbers) - 1), max_size=3)):
        holder, key = numbers[index]
        holder[key] = data.draw(st.sampled_from([0, 1, holder[key] + 1, holder[key] * 3]))
    try:
        bound = shown_bound(problem, msgspec.convert(raw, OrderTrees))
    except ProofError:
        return
    assert bound <= best.cost
