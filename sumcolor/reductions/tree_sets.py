"""`3sat-tree-sets`: the preemptive color sum on the vertices of a tree.

Bonomo, Durán, Marenco and Valencia-Pabon, Theorem 1. Variable i has color 2i − 1 and its
negation 2i. The hub (r) and its partner (z) share these 2n colors. A gadget per variable keeps
one color of each pair off the hub, and a gadget per clause keeps one of its literals off the
hub. So the colors that the hub does not have are a satisfying assignment.
"""

from __future__ import annotations

from itertools import pairwise

from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.reductions.gadget_tree import ROOT, Choice, GadgetTree, triangle
from sumcolor.reductions.normal_form import NormalForm, plain_form
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import Satisfiability, is_true


def new_tree() -> GadgetTree:
    return GadgetTree("vertices", "color-sum", preemptive=True)


def add_block(tree: GadgetTree, parent: int, name: str, low: int, high: int) -> int:
    """T[a,b]: in every optimal coloring its root has the colors from `low` to `high`."""
    root = tree.add(parent, name, high - low + 1, start=low)
    if low > 1:
        tree.add_part(root, "left", low - 1, start=1)
        tree.add_part(root, "right", low - 1, start=1)
    return root


def add_selector(tree: GadgetTree, parent: int, name: str, colors: list[int]) -> Choice:
    """T{a1,…,ak}: over the optimal colorings, its root takes just these increasing colors."""
    root = tree.add(parent, name)
    spares = [tree.add_part(root, "rest", len(colors) - 1)] if len(colors) > 1 else []
    for guarded in root, *spares:
        for low, high in _gaps(colors):
            for copy in range(1, _copies(colors) + 1):
                add_block(
                    tree, guarded, f"{tree.ids[guarded]}/block-{low}-{high}.{copy}", low, high
                )
    return Choice(root, spares, colors)


def selector_optimum(colors: list[int]) -> int:
    blocks = sum(triangle(high) + triangle(low - 1) for low, high in _gaps(colors))
    return sum(colors) + min(len(colors), 2) * _copies(colors) * blocks


def _selector_size(colors: list[int]) -> int:
    blocks = sum(3 if low > 1 else 1 for low, _ in _gaps(colors))
    return min(len(colors), 2) * (1 + _copies(colors) * blocks)


def _gaps(colors: list[int]) -> list[tuple[int, int]]:
    return [(a + 1, b - 1) for a, b in pairwise([0, *colors]) if b > a + 1]


def _copies(colors: list[int]) -> int:
    """S: more blocks than the most that the selector could gain from lower colors."""
    return sum(colors) - triangle(len(colors)) + 1


def _color(literal: int) -> int:
    return 2 * abs(literal) - (literal > 0)


def _selections(form: NormalForm) -> dict[str, list[int]]:
    """The literals among which each selector picks a true one, in the order of their colors."""
    pairs = {name: [variable, -variable] for variable, name in form.names.items()}
    return pairs | {name: sorted(clause, key=_color) for name, clause in form.clauses.items()}


def size(source: Satisfiability) -> int:
    selections = _selections(plain_form(source)).values()
    return 2 + sum(_selector_size(list(map(_color, literals))) for literals in selections)


def construct(source: Satisfiability) -> Target[set[int]]:
    form, tree = plain_form(source), new_tree()
    count, selections = len(form.names), _selections(form)
    hub = tree.add(ROOT, "hub", count)
    choices = {"hub": Choice(hub, [tree.add_part(hub, "partner", count)], range(1, 2 * count + 1))}
    threshold = triangle(2 * count)
    for name, literals in selections.items():
        colors = list(map(_color, literals))
        choices[name] = add_selector(tree, hub, name, colors)
        threshold += selector_optimum(colors)

    def witness(solution: set[int]) -> Coloring:
        true = form.from_source(solution)
        taken = {
            name: [next(_color(literal) for literal in literals if is_true(literal, true))]
            for name, literals in selections.items()
        }
        taken["hub"] = [_color(-v if v in true else v) for v in form.names]
        return tree.coloring(choices, taken)

    def decode(coloring: Coloring) -> set[int]:
        false_literals = ColorSet.from_intervals(coloring[hub])
        return form.to_source({v for v in form.names if _color(v) not in false_literals})

    return Target(tree.instance(), threshold, tree.gadgets, witness, decode)
