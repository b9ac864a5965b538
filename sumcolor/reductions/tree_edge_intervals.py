"""`3sat-tree-edge-intervals`: the non-preemptive color sum on the edges of a tree.

Bonomo, Durán, Marenco and Valencia-Pabon, Theorem 3. Its forcing and variable gadgets are
paths with large demands; `edge_frame` has the rest. A star of total demand d costs at least
1 + 2 + … + d.
"""

from __future__ import annotations

from sumcolor.reductions.edge_frame import EdgeFrame
from sumcolor.reductions.gadget_tree import GadgetTree, triangle


class TreeEdgeIntervals(EdgeFrame):
    def __init__(self) -> None:
        super().__init__("color-sum", preemptive=False)

    def add_forcer(self, tree: GadgetTree, parent: int, name: str, color: int) -> int:
        root = tree.add(parent, name, start=color)
        if color > 1:
            _add_tail(tree, root, color - 1, [color])
        return root

    def forcer_size(self, color: int) -> int:
        return 4 if color > 1 else 1

    def forcer_optimum(self, color: int) -> int:
        return triangle(color) + (triangle(2 * color - 1) if color > 1 else 0)

    def add_padding(self, tree: GadgetTree, switch: int, below: int) -> None:
        _add_tail(tree, switch, below, [4, below + 4])

    def variable_size(self, below: int) -> int:
        return 7 if below else 2

    def variable_optimum(self, below: int) -> int:
        tail = triangle(below + 4) + triangle(2 * below + 4) if below else 0
        return triangle(below + 4) + tail


def _add_tail(tree: GadgetTree, root: int, early: int, late_demands: list[int]) -> None:
    """A path on which edges with the first `early` colors alternate with later ones."""
    name = tree.ids[root]
    edge = tree.add(root, f"{name}/early-0", early, start=1)
    for number, demand in enumerate(late_demands, 1):
        edge = tree.add(edge, f"{name}/late-{number}", demand, start=early + 1)
        edge = tree.add(edge, f"{name}/early-{number}", early, start=1)
