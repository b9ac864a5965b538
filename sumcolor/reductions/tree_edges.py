"""`3sat-tree-edges`: the sum of finish times on the edges of a tree, with demands 1 and 2.

Marx, "Minimum sum multicoloring on the edges of trees", Theorem 3.1, and without preemption
Corollary 3.2. These are its forcing and variable gadgets; `edge_frame` has the rest.
"""

from __future__ import annotations

from sumcolor.reductions.edge_frame import EdgeFrame
from sumcolor.reductions.gadget_tree import GadgetTree, triangle


class TreeEdges(EdgeFrame):
    def __init__(self, preemptive: bool) -> None:
        super().__init__("finish", preemptive)

    def add_forcer(self, tree: GadgetTree, parent: int, name: str, color: int) -> int:
        # Each long edge must wait for its leaves, which keeps `color` off the arm above it.
        root = tree.add(parent, name, start=color)
        for lower in range(1, color):
            arm = tree.add_part(root, f"arm-{lower}", start=lower)
            _add_leaves(tree, tree.add_part(arm, "long", demand=2, start=color), color - 1)
        return root

    def forcer_size(self, color: int) -> int:
        return color**2

    def forcer_optimum(self, color: int) -> int:
        return triangle(color) + (color - 1) * (triangle(color) + 1)

    def add_padding(self, tree: GadgetTree, switch: int, below: int) -> None:
        _add_leaves(tree, switch, below)

    def variable_size(self, below: int) -> int:
        return below + 2

    def variable_optimum(self, below: int) -> int:
        return triangle(below) + (below + 2) + (below + 4)


def _add_leaves(tree: GadgetTree, parent: int, count: int) -> None:
    for color in range(1, count + 1):
        tree.add_part(parent, f"leaf-{color}", start=color)
