"""The table of families."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.random import Generator

from sumcolor.families import fixed_graphs, geometric, random_graphs
from sumcolor.families.settings import SHAPE_SETTINGS, FamilySettings
from sumcolor.model.errors import InputError
from sumcolor.model.problem import Problem
from sumcolor.model.values import unknown

# The changes to the graph that stay inside a family, which campaigns may make:
#   drop-job, drop-edge: any one;  drop-leaf: a job whose loss leaves the rest connected;
#   add-leaf: a new vertex with one edge;  add-edge: between any two vertices;
#   contract: merge the ends of an edge.
Edit = Literal["drop-job", "drop-edge", "drop-leaf", "add-leaf", "add-edge", "contract"]


@dataclass(frozen=True)
class InstanceFamily:
    """`build` makes the graph, and reads the `shape_settings`. `defaults` differ from FamilySettings'."""

    name: str
    summary: str
    build: Callable[[int, Generator, FamilySettings], Problem]
    shape_settings: tuple[str, ...] = ()
    edits: tuple[Edit, ...] = ()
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


_TREE: tuple[Edit, ...] = ("drop-leaf", "add-leaf", "contract")
_MINOR_CLOSED: tuple[Edit, ...] = ("drop-job", "drop-edge", "add-leaf", "contract")
_DEMANDS = {"max_demand": 3}
_WEIGHTS = {"max_weight": 5}

_ROWS = (
    InstanceFamily(
        "graphs",
        "vertices of a random graph",
        random_graphs.graph,
        ("degree", "density", "max_degree"),
        (*_MINOR_CLOSED, "add-edge"),
    ),
    InstanceFamily(
        "graph-edges",
        "edges of a random graph",
        random_graphs.graph_edges,
        ("degree", "max_degree"),
        (*_MINOR_CLOSED, "add-edge"),
        _DEMANDS,
    ),
    InstanceFamily(
        "bipartite",
        "vertices of a random bipartite graph",
        random_graphs.bipartite,
        ("degree", "max_degree"),
        ("drop-job", "drop-edge", "add-leaf"),
    ),
    InstanceFamily(
        "paths", "vertices of a path", random_graphs.path, (), ("drop-leaf", "contract")
    ),
    InstanceFamily(
        "trees", "vertices of a random tree", random_graphs.tree, ("max_degree", "hubs"), _TREE
    ),
    InstanceFamily(
        "tree-edges",
        "edges of a random tree",
        random_graphs.tree_edges,
        ("max_degree", "hubs"),
        _TREE,
        _DEMANDS,
    ),
    InstanceFamily(
        "partial-k-trees",
        "vertices of a graph of bounded treewidth",
        random_graphs.partial_k_tree,
        ("width", "density", "max_degree"),
        _MINOR_CLOSED,
        {"density": 0.8},
    ),
    InstanceFamily(
        "partial-k-tree-edges",
        "edges of a graph of bounded treewidth",
        random_graphs.partial_k_tree_edges,
        ("width", "density", "max_degree", "hubs"),
        _MINOR_CLOSED,
        {"density": 0.8, **_DEMANDS},
    ),
    InstanceFamily(
        "planar",
        "vertices of a planar triangulation, or of part of one",
        random_graphs.planar,
        ("density", "max_degree"),
        _MINOR_CLOSED,
    ),
    InstanceFamily(
        "planar-edges",
        "edges of a planar triangulation, or of part of one",
        random_graphs.planar_edges,
        ("density", "max_degree", "hubs"),
        _MINOR_CLOSED,
        _DEMANDS,
    ),
    InstanceFamily("grid-edges", "edges of a grid", fixed_graphs.grid_edges, defaults=_DEMANDS),
    InstanceFamily(
        "intervals", "intervals of a line", geometric.intervals, ("degree",), ("drop-job",)
    ),
    InstanceFamily(
        "interval-bundles",
        "intervals of a line, in weighted bundles",
        geometric.interval_bundles,
        ("degree",),
        ("drop-job",),
        _WEIGHTS,
    ),
    InstanceFamily(
        "chordal",
        "vertices of a chordal graph",
        random_graphs.chordal,
        ("width",),
        ("drop-job", "add-leaf", "contract"),
    ),
    InstanceFamily("unit-disk", "disks of radius 1", geometric.disks, ("degree",), ("drop-job",)),
    InstanceFamily("circular-arc", "arcs of a circle", geometric.arcs, ("degree",), ("drop-job",)),
    InstanceFamily(
        "coflows",
        "flows between ports, in weighted bundles",
        random_graphs.coflows,
        ("degree",),
        ("drop-job", "add-leaf"),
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
