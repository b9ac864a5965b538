"""Tiny seeded problems with every feature, on the shapes that the special methods ask for."""

import random
from itertools import combinations, product

from sumcolor.model import windows
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

_SHAPES = {
    "path": lambda rng, n: [(v, v + 1) for v in range(n - 1)],
    "star": lambda rng, n: [(0, v) for v in range(1, n)],
    "forest": lambda rng, n: [(rng.randrange(v), v) for v in range(2, n)],
    "cycle": lambda rng, n: [(v, (v + 1) % n) for v in range(n)],
    "random": lambda rng, n: rng.sample(list(combinations(range(n), 2)), n - rng.randrange(3)),
}
_DEMANDS = ("unit", "preemptive", "non-preemptive")
_EXTRAS = (
    "",
    "weights",
    "bundles",
    "concurrency",
    "long-weights",
    "release",
    "deadline",
    "allowed",
)


def corpus():
    """Each extra feature with each kind of job, objective and demand, on varied shapes."""
    rng = random.Random(0)
    objectives = ("finish", "color-sum", "makespan")
    for *variant, extra in product(("vertices", "edges"), objectives, _DEMANDS, _EXTRAS):
        many = extra == "" or (extra == "bundles" and variant == ["vertices", "finish", "unit"])
        for shape in _SHAPES if many else [rng.choice(list(_SHAPES))]:
            yield _problem(rng, shape, *variant, extra)
    yield Problem.of(6, [(0, 1), (1, 2), (3, 4), (4, 5)], bundles=[[0, 1], [3, 4], [2, 5, 0]])
    yield Problem.of(5, [(0, 1), (2, 3), (4, 0), (4, 2)], bundles=[[0], [1], [2, 3], [4]])
    yield Problem.of(3, [(0, 1), (1, 2)], demands=[2, 4, 2], preemptive=False)
    yield Problem.of(3, [(0, 1), (1, 2)], color="edges", demands=[2, 2])


def _problem(rng, shape, color, objective, demands, extra):
    vertices = 5 if demands == "unit" else 4
    edges = _SHAPES[shape](rng, vertices)
    count = vertices if color == "vertices" else len(edges)
    lengths = [1 if demands == "unit" else rng.choice([1, 2, 2]) for _ in range(count)]
    lengths[0] += demands != "unit"
    weights = [rng.choice([0, 1, 2, 7]) if extra else 1 for _ in range(count)]
    cut = rng.randrange(1, count)
    bundles = [range(cut), range(cut - rng.randrange(2), count)]
    problem = Problem.of(
        vertices,
        edges,
        color=color,
        objective=objective,
        preemptive=demands != "non-preemptive",
        demands=lengths,
        weights=[w * 10**20 + 1 for w in weights] if extra == "long-weights" else weights,
        bundles={"bundles": bundles, "concurrency": [range(count)]}.get(extra, ()),
        concurrency=[rng.choice([1, 2])] if extra == "concurrency" else None,
    )
    row = {
        "release": lambda demand: windows.read_release(rng.randrange(1, 4)),
        "deadline": lambda demand: windows.read_deadline(demand + rng.randrange(5)),
        "allowed": lambda demand: windows.read_allowed(rng.sample(range(1, 8), demand + 3)),
    }.get(extra)
    return problem.constrained(extra, Ragged.of(map(row, lengths))) if row else problem
