"""Problems on forests, drawn directly."""

import numpy as np
from hypothesis import strategies as st

from sumcolor.model.problem import Problem

SUMS = ["finish", "color-sum"]


@st.composite
def forests(
    draw,
    color,
    objectives=SUMS,
    preemptive=None,
    jobs=(0, 6),
    max_demand=3,
    max_degree=None,
    uniform=False,
):
    """Paths, stars, trees and forests, with shuffled names and weights of very different sizes."""
    count = draw(st.sampled_from(range(jobs[1], jobs[0] - 1, -1)))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    hub_bias, cut_chance = draw(st.sampled_from([0, 1, -2, 3])), draw(st.sampled_from([0, 0, 0.3]))
    edges, degrees = [], [0] if count else []
    while (len(edges) if color == "edges" else len(degrees)) < count:
        if rng.random() < cut_chance:
            degrees.append(0)
            continue
        odds = np.array([(d + 1.0) ** hub_bias * (d != max_degree) for d in degrees])
        parent = rng.choice(len(degrees), p=odds / odds.sum())
        edges.append((parent, len(degrees)))
        degrees[parent] += 1
        degrees.append(1)
    weights = draw(st.sampled_from([[1, 2, 3], [1], [0, 1, 5, 20, 400], range(50)]))
    return Problem.of(
        len(degrees),
        rng.permutation(len(degrees))[np.array(edges, dtype=int)],
        color=color,
        objective=draw(st.sampled_from(objectives)),
        preemptive=draw(st.booleans()) if preemptive is None else preemptive,
        demands=np.resize(rng.integers(1, max_demand + 1, 1 if uniform else count), count),
        weights=rng.choice(weights, count),
    )


def path(count, color="vertices", **settings):
    vertices = count + (color == "edges")
    return Problem.of(vertices, [(v - 1, v) for v in range(1, vertices)], color=color, **settings)


def star(leaves, color="vertices", **settings):
    """The centre is the last vertex, so it is not the root."""
    return Problem.of(leaves + 1, [(v, leaves) for v in range(leaves)], color=color, **settings)
