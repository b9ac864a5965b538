"""A tree decomposition of a graph."""

from __future__ import annotations

from dataclasses import dataclass

from sumcolor.model.arrays import Ints, Ragged


@dataclass(frozen=True, eq=False)
class TreeDecomposition:
    """Bags of the vertices 0, 1, … `vertex_count` − 1, joined in a rooted forest.

    Every bag comes before its parent, so counting up visits the bags from the leaves to the
    roots. A root's parent is −1. No bag lists a vertex twice.
    """

    vertex_count: int
    bags: Ragged
    parents: Ints

    @property
    def width(self) -> int:
        """The size of the largest bag, less one."""
        return int(self.bags.sizes.max(initial=0)) - 1
