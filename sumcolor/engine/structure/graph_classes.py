"""Which class a conflict graph is in, by recognition or from the instance's geometry."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.engine.structure.chordal import elimination_order
from sumcolor.engine.structure.conflicts import bipartite_sides, conflict_graph, neighbor_lists
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

if TYPE_CHECKING:
    from sumcolor.engine.structure.conflicts import Graph

_FROM_GEOMETRY = {"arc": ("circular-arc", 2), "center": ("unit disk", 3)}


@dataclass(frozen=True, eq=False)
class GraphClass:
    """What is established about a conflict graph and all its induced subgraphs.

    `cliques` are the maximal cliques, where they can be listed. `cover` (the paper's R) says
    that each induced subgraph has a job whose neighbours lie in that many cliques. `sides` is a
    2-coloring of the vertices. The line graph of a bipartite graph is not built.
    """

    name: str
    graph: Graph | None
    perfect: bool = False
    cliques: Ragged | None = None
    cover: int | None = None
    sides: Ints | None = None


def classify(problem: Problem) -> GraphClass:
    """The first class that fits, from those with the best factors down."""
    if is_bipartite_line_graph(problem):
        name = "line graph of a bipartite graph"
        return GraphClass(name, None, perfect=True, cliques=problem.groups, cover=2)
    graph = conflict_graph(problem)
    shape = problem.geometry.kind if problem.geometry else ""
    if (order := elimination_order(neighbor_lists(graph))) is not None:
        name = "interval" if shape == "interval" else "chordal"
        return GraphClass(name, graph, perfect=True, cliques=order.maximal_cliques(), cover=1)
    unrecognised = ("line graph", 2) if problem.color == "edges" else ("other", None)
    name, cover = _FROM_GEOMETRY.get(shape, unrecognised)
    pairs = ints(np.column_stack(graph.nonzero()))
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    if (sides := bipartite_sides(problem.job_count, pairs)) is not None:
        cliques = Ragged.of_rows(pairs)
        return GraphClass("bipartite", graph, True, cliques, cover, sides)
    return GraphClass(name, graph, cover=cover)


def is_bipartite_line_graph(problem: Problem) -> bool:
    return (
        problem.color == "edges"
        and bipartite_sides(problem.vertex_count, problem.edges) is not None
    )
