"""Reading the source that a reduction starts from."""

from __future__ import annotations

from itertools import chain, combinations
from math import comb
from typing import Any

from sumcolor.engine.structure.conflicts import bipartite_sides
from sumcolor.formats.choices import Choices
from sumcolor.formats.cnf import read_cnf
from sumcolor.formats.dimacs import read_graph_with_lists
from sumcolor.formats.files import FilePath, display_name
from sumcolor.formats.reading import read_with
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.limits import check_size
from sumcolor.model.values import shown, warn
from sumcolor.reductions.reduction import MOST_JOBS, Reduction
from sumcolor.reductions.sources import (
    LIST_COLORS,
    Edge,
    IndependentSet,
    ListColorability,
    Question,
    Satisfiability,
)


def read_source(
    reduction: Reduction, path: FilePath, size: int | None, choices: Choices
) -> Question[Any]:
    """`size` and `choices` are for an independent set, whose graph is in any format."""
    if reduction.source_type is IndependentSet:
        if size is None:
            raise InputError(f"{reduction.name} needs --size K, the size of the independent set")
        graph = read_with(path, choices)
        return IndependentSet(graph.vertex_ids, _plain_edges(graph, path), size)
    if size is not None:
        raise InputError(f"{reduction.name} takes no --size; only the independent-set ones do")
    if choices.format not in (None, "dimacs"):
        raise InputError(f"{reduction.name} reads only DIMACS, not {shown(choices.format)}")
    if reduction.source_type is Satisfiability:
        return Satisfiability(read_cnf(path))
    # Only the theorems need a bipartite graph and three colors.
    return _read_list_coloring(path, as_in_theorems=reduction.size is not None)


def _read_list_coloring(path: FilePath, as_in_theorems: bool) -> ListColorability:
    graph, lists = read_graph_with_lists(path)
    file, every_color = display_name(path), frozenset(LIST_COLORS)
    for name, colors in zip(graph.vertex_ids, lists, strict=True):
        if as_in_theorems and colors and not every_color.issuperset(colors):
            cause = f"its list has color {max(colors)}, but the theorems allow only 1, 2 and 3"
            raise InputError(cause, f"vertex {name}", file)
    if as_in_theorems and bipartite_sides(graph.problem.vertex_count, graph.problem.edges) is None:
        raise InputError("the graph has an odd cycle, but it must be bipartite", file=file)
    allowed = [every_color if colors is None else frozenset(colors) for colors in lists]
    return ListColorability(graph.vertex_ids, _plain_edges(graph, path), allowed)


def _plain_edges(graph: Instance, path: FilePath) -> list[Edge]:
    """Each adjacent pair of vertices once, in order."""
    problem = graph.problem
    if (
        not problem.unit_demands
        or problem.has_bundles
        or (problem.weights != graph.weight_scale).any()
    ):
        warn("ignored the demands, weights and bundles: a reduction takes only the graph")
    pairs = len(problem.edges) + sum(comb(size, 2) for size in problem.cliques.sizes.tolist())
    try:
        check_size(pairs, MOST_JOBS, "edges")
    except InputError as error:
        raise error.in_file(display_name(path)) from None
    groups = chain(problem.edges.tolist(), problem.cliques)
    return sorted({pair for group in groups for pair in combinations(sorted(group), 2)})
