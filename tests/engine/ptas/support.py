"""Instances for the schemes, and plain definitions to check them against."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from hypothesis import settings
from hypothesis import strategies as st

from sumcolor.engine.core.task import Task
from sumcolor.engine.ptas.rounds import Round
from sumcolor.engine.ptas.thresholds import SchemeOptions, Thresholds
from sumcolor.model.problem import Problem

SCHEMES = {"ptas-tree": 1, "ptas-treewidth": 3, "ptas-planar": 2}
SMALL_DEMANDS = st.integers(1, 3)


def fewer(share):
    """For tests whose examples are dear: this share of the profile's number."""
    return settings(max_examples=max(2, int(settings().max_examples * share)))


def on_edges(edges, demands=None, **more):
    count = max(map(max, edges)) + 1
    return Problem.of(count, edges, color="edges", demands=demands, **more)


@st.composite
def partial_k_trees(draw, width, max_edges=6, demands=SMALL_DEMANDS):
    """Width 1 gives forests, and width 2 planar graphs. Early vertices tend to be hubs."""
    size = draw(st.sampled_from(range(max_edges, 0, -1)))
    cliques, edges, vertex = [(0,)], [], 0
    while len(edges) < size:
        vertex += 1
        clique = draw(st.sampled_from(cliques[:3] * 4 + cliques))
        edges += [(old, vertex) for old in clique if not edges or draw(st.integers(0, 5)) < 5]
        cliques += [(*rest, vertex) for rest in combinations(clique, min(len(clique), width - 1))]
    return on_edges(edges[:size], draw(st.lists(demands, min_size=size, max_size=size)))


def new_round(problem, pieces="search", repack=True, **thresholds):
    chosen = replace(Thresholds.coarse(2), **thresholds)
    return Round(Task.of(problem), SchemeOptions({}, pieces, repack), chosen, Fraction(1, 2))


def spelled_out(intervals):
    return {color for low, high in intervals for color in range(low, high + 1)}


def conflicts(edges, colors):
    """Every (vertex, job, other job) at which two jobs share a color."""
    at = defaultdict(list)
    for job, ends in enumerate(edges.tolist()):
        for end in ends:
            at[end] += [(low, high, job) for low, high in colors[job]]
    found = set()
    for vertex, runs in at.items():
        running = []
        for low, high, job in sorted(runs):
            running = [(end, other) for end, other in running if end >= low]
            found.update((vertex, *sorted((job, other))) for _, other in running)
            running.append((high, job))
    return found
