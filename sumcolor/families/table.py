"""The table of families."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.random import Generator

from sumcolor.families import fixed_graphs, geometric, membership, random_graphs
from sumcolor.families.settings import SHAPE_SETTINGS, FamilySettings
from sumcolor.model.errors import InputError
from sumcolor.model.problem import Problem
from sumcolor.model.values import unknown


@dataclass(frozen=True)
class InstanceFamily:
    """`build` makes the graph, and reads the `shape_settings`. `defaults` are its own.

    `holds` tells whether a changed graph is still a member. Fixed graphs have none.
    """

    name: str
    summary: str
    build: Callable[[int, Generator, FamilySettings], Problem]
    shape_settings: tuple[str, ...] = ()
    holds: Callable[[membership.Neighbors, FamilySettings], bool] | None = None
    defaults: Mapping[str, Any] = field(default_factory=dict)

    def settings(self, given: Mapping[str, Any]) -> FamilySettings:
        """The defaults, overridden by what was given and is not None."""
        chosen = {name: value for name, value in given.items() if value is not None}
        for name in sorted(chosen.keys() & SHAPE_SETTINGS - set(self.shape_settings)):
            raise InputError(f"the family {self.name} has no setting {name.replace('_', '-')}")
        if {"degree", "density"} <= chosen.keys():
            raise InputError("give either degree or density, not both")
        merged = {**self.defaults, **chosen}
        if "max_demand" not in chosen and isinstance(chosen.get("min_demand"), int):
            merged["max_demand"] = max(merged.get("max_demand", 1), chosen["min_demand"])
        return FamilySettings.checked(merged)


_DEMANDS = {"max_demand": 3}
_WEIGHTS = {"max_weight": 5}

_ROWS = (
    InstanceFamily(
        "graphs",
        "vertices of a random graph",
        random_graphs.graph,
        ("degree", "density", "max_degree"),
        membership.simple,
    ),
    InstanceFamily(
        "graph-edges",
        "edges of a random graph",
        random_graphs.graph_edges,
        ("degree", "max_degree"),
        membership.simple,
        _DEMANDS,
    ),
    InstanceFamily(
        "bipartite",
        "vertices of a random bipartite graph",
        random_graphs.bipartite,
        ("degree", "max_degree"),
        membership.bipartite,
    ),
    InstanceFamily("paths", "vertices of a path", random_graphs.path, (), membership.path),
    InstanceFamily(
        "trees",
        "vertices of a random tree",
        random_graphs.tree,
        ("max_degree", "hubs"),
        membership.tree,
    ),
    InstanceFamily(
        "tree-edges",
        "edges of a random tree",
        random_graphs.tree_edges,
        ("max_degree", "hubs"),
        membership.tree,
        _DEMANDS,
    ),
    InstanceFamily(
        "partial-k-trees",
        "vertices of a graph of bounded treewidth",
        random_graphs.partial_k_tree,
        ("width", "density", "max_degree"),
        membership.partial_k_tree,
        {"density": 0.8},
    ),
    InstanceFamily(
        "partial-k-tree-edges",
        "edges of a graph of bounded treewidth",
        random_graphs.partial_k_tree_edges,
        ("width", "density", "max_degree", "hubs"),
        membership.partial_k_tree,
        {"density": 0.8, **_DEMANDS},
    ),
    InstanceFamily(
        "planar",
        "vertices of a planar triangulation, or of part of one",
        random_graphs.planar,
        ("density", "max_degree"),
        membership.planar,
    ),
    InstanceFamily(
        "planar-edges",
        "edges of a planar triangulation, or of part of one",
        random_graphs.planar_edges,
        ("density", "max_degree", "hubs"),
        membership.planar,
        _DEMANDS,
    ),
    InstanceFamily("grid-edges", "edges of a grid", fixed_graphs.grid_edges, defaults=_DEMANDS),
    InstanceFamily(
        "intervals", "intervals of a line", geometric.intervals, ("degree",), membership.simple
    ),
    InstanceFamily(
        "interval-bundles",
        "intervals of a line, in weighted bundles",
        geometric.interval_bundles,
        ("degree",),
        membership.simple,
        _WEIGHTS,
    ),
    InstanceFamily(
        "chordal",
        "vertices of a chordal graph",
        random_graphs.chordal,
        ("width",),
        membership.chordal,
    ),
    InstanceFamily(
        "unit-disk", "disks of radius 1", geometric.disks, ("degree",), membership.simple
    ),
    InstanceFamily(
        "circular-arc", "arcs of a circle", geometric.arcs, ("degree",), membership.simple
    ),
    InstanceFamily(
        "coflows",
        "flows between ports, in weighted bundles",
        random_graphs.coflows,
        ("degree",),
        membership.two_sided,
        _WEIGHTS,
    ),
    InstanceFamily("queens", "squares of a chess board, under queen moves", fixed_graphs.queens),
    InstanceFamily("mycielski", "Mycielski's triangle-free graphs", fixed_graphs.mycielski),
    InstanceFamily(
        "tight-intervals",
        "intervals on which the concurrency lemma is tight",
        fixed_graphs.tight_intervals,
    ),
    InstanceFamily(
        "tight-multipartite",
        "perfect graphs on which concurrency costs a factor √n",
        fixed_graphs.tight_multipartite,
    ),
    InstanceFamily(
        "tight-tree",
        "trees on which maximum independent sets use log n colors",
        fixed_graphs.tight_tree,
    ),
)

FAMILIES: Mapping[str, InstanceFamily] = {family.name: family for family in _ROWS}


def family_named(name: str) -> InstanceFamily:
    if name not in FAMILIES:
        raise InputError(unknown("family", name, FAMILIES))
    return FAMILIES[name]
