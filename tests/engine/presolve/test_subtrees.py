import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.core import kernel
from sumcolor.engine.presolve.subtrees import merge_equal_subtrees
from sumcolor.engine.structure.shapes import subtree_shapes
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Problem
from tests.oracle import optimum, proper_cost, run_method
from tests.strategies import problems


def assert_same_optimum(problem, merged):
    smaller, merged_job, _ = merged
    task = run_method("brute-force", smaller)
    assert smaller.job_count < problem.job_count
    assert (
        proper_cost(problem, task.incumbent.coloring.select(merged_job))
        == task.incumbent.cost
        == optimum(problem)
    )


@st.composite
def graphs_with_twins(draw):
    """Any small vertex instance, with two equal paths hung from one of its jobs."""
    core = draw(problems(color="vertices", max_jobs=3, max_demand=2))
    count, length = core.job_count, draw(st.integers(1, 2))
    demands = draw(st.lists(st.integers(1, 2), min_size=length, max_size=length))
    weights = draw(st.lists(st.integers(0, 5), min_size=length, max_size=length))
    anchor, edges = draw(st.integers(0, count - 1)), core.edges.tolist()
    for top in count, count + length:
        edges += [(anchor, top), (top, top + 1)][:length]
    bundles = list(core.bundles)
    if bundles and not core.concurrency[0] and draw(st.booleans()):
        bundles[0] += [count, count + length]
    return Problem.of(
        count + 2 * length,
        edges,
        objective=core.objective,
        preemptive=core.preemptive,
        demands=[*core.demands, *demands, *demands],
        weights=[*core.weights, *weights, *weights],
        cliques=core.cliques,
        bundles=bundles,
        bundle_weights=core.bundle_weights,
        concurrency=core.concurrency,
    )


@given(graphs_with_twins())
def test_twins_merge_and_the_optimum_stays(problem):
    assert_same_optimum(problem, merge_equal_subtrees(problem))


@given(problems())
def test_any_merge_keeps_the_optimum(problem):
    if (merged := merge_equal_subtrees(problem)) is not None:
        assert_same_optimum(problem, merged)


@pytest.mark.parametrize(
    "difference",
    [
        {"demands": [1, 1, 2]},
        {"weights": [1, 1, 2]},
        {"cliques": [[1, 2]]},
        {"bundles": [[0, 1], [2]]},
        {"bundles": [[1, 2]], "concurrency": [1]},
        {"bundles": [[1], [0, 1, 2]]},
        {"weights": [1, 2**62, 2**62]},
        {"color": "edges"},
    ],
)
def test_leaves_that_cannot_share_colors_stay_apart(difference):
    assert merge_equal_subtrees(Problem.of(3, [(0, 1), (0, 2)])) is not None
    assert merge_equal_subtrees(Problem.of(3, [(0, 1), (0, 2)], **difference)) is None


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 1)), min_size=2, max_size=25))
def test_shapes_are_equal_exactly_for_equal_subtrees(vertices):
    parent = [min(above, vertex) - 1 for vertex, (above, _) in enumerate(vertices)]
    labels = [label for _, label in vertices]

    def spelled(vertex):
        below = (child for child, above in enumerate(parent) if above == vertex)
        return labels[vertex], tuple(sorted(map(spelled, below)))

    shapes = subtree_shapes(ints(parent), ints(labels)).tolist()
    words = [spelled(vertex) for vertex in range(len(parent))]
    assert len(set(shapes)) == len(set(words)) == len(set(zip(shapes, words, strict=True)))


def test_a_binary_tree_becomes_a_path_interpreted_or_compiled(monkeypatch):
    children = np.arange(1, 255)
    tree = Problem.of(255, np.column_stack([(children - 1) // 2, children]))
    smaller, merged_job, _ = merge_equal_subtrees(tree)
    assert smaller.weights.tolist() == [2**depth for depth in range(8)]
    monkeypatch.setattr(kernel, "INTERPRETED_STEPS", 0)
    assert merge_equal_subtrees(tree)[1].tolist() == merged_job.tolist()
