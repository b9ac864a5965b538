"""What the two reductions to the edges of a tree share: the clause gadget and the root.

Marx, "Minimum sum multicoloring on the edges of trees", Theorem 3.1. The variable numbered k
from 0 owns the colors 4k + 1 and 4k + 2 for its positive uses, and 4k + 3 and 4k + 4 for its
negated ones. At the root, its gadget's edge takes the pair that is false, and each clause's
edge must take the color of one of its literals. The threshold is the star bound.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter

from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Objective
from sumcolor.reductions.gadget_tree import ROOT, Choice, GadgetTree, triangle
from sumcolor.reductions.normal_form import NormalForm, few_occurrences
from sumcolor.reductions.reduction import Target
from sumcolor.reductions.sources import Satisfiability, is_true


class EdgeFrame(ABC):
    """A subclass supplies the forcing and variable gadgets, with their sizes and optima."""

    def __init__(self, objective: Objective, preemptive: bool) -> None:
        self.objective, self.preemptive = objective, preemptive

    @abstractmethod
    def add_forcer(self, tree: GadgetTree, parent: int, name: str, color: int) -> int:
        """T_i: in every optimal coloring its root edge has this color."""

    @abstractmethod
    def forcer_size(self, color: int) -> int: ...

    @abstractmethod
    def forcer_optimum(self, color: int) -> int: ...

    @abstractmethod
    def add_padding(self, tree: GadgetTree, switch: int, below: int) -> None:
        """Fill the colors up to `below` > 0 at the lower end of a variable's root edge."""

    @abstractmethod
    def variable_size(self, below: int) -> int: ...

    @abstractmethod
    def variable_optimum(self, below: int) -> int: ...

    def new_tree(self) -> GadgetTree:
        return GadgetTree("edges", self.objective, self.preemptive)

    def add_variable(self, tree: GadgetTree, name: str, below: int) -> Choice:
        """T̂_i: its root edge takes the first two or the last two of the four colors above i."""
        root = tree.add(ROOT, name, demand=2)
        spare = tree.add_part(root, "other", demand=2)
        if below:
            self.add_padding(tree, root, below)
        return Choice(root, [spare], range(below + 1, below + 5))

    def add_clause(self, tree: GadgetTree, name: str, colors: list[int]) -> Choice:
        """T_{a,b,c}, for any number of colors: its root edge takes just these colors."""
        root = tree.add(ROOT, name)
        spares = [tree.add_part(root, f"spare-{number}") for number in range(1, len(colors))]
        for other in sorted(set(range(1, max(colors))).difference(colors)):
            blocker = tree.add_part(root, f"blocker-{other}", start=other)
            for color in colors:
                self.add_forcer(tree, blocker, f"{tree.ids[blocker]}/force-{color}", color)
        return Choice(root, spares, colors)

    def clause_size(self, colors: list[int]) -> int:
        return max(colors) + (max(colors) - len(colors)) * sum(map(self.forcer_size, colors))

    def clause_optimum(self, colors: list[int]) -> int:
        blockers = max(colors) - len(colors)
        return triangle(max(colors)) + blockers * sum(map(self.forcer_optimum, colors))

    def size(self, source: Satisfiability) -> int:
        form = few_occurrences(source)
        variables = sum(self.variable_size(_below(variable)) for variable in form.names)
        return variables + sum(self.clause_size(list(c)) for c in _literal_colors(form).values())

    def construct(self, source: Satisfiability) -> Target[set[int]]:
        form, tree = few_occurrences(source), self.new_tree()
        clauses, choices, threshold = _literal_colors(form), {}, 0
        for variable, name in form.names.items():
            choices[name] = self.add_variable(tree, name, _below(variable))
            threshold += self.variable_optimum(_below(variable))
        for name, literal_of in clauses.items():
            choices[name] = self.add_clause(tree, name, sorted(literal_of))
            threshold += self.clause_optimum(list(literal_of))

        def witness(solution: set[int]) -> Coloring:
            true = form.from_source(solution)
            taken = {name: _pair(-v if v in true else v) for v, name in form.names.items()}
            for name, literal_of in clauses.items():
                taken[name] = [next(c for c in literal_of if is_true(literal_of[c], true))]
            return tree.coloring(choices, taken)

        def decode(coloring: Coloring) -> set[int]:
            start = {v: coloring.start_times[choices[name].root] for v, name in form.names.items()}
            return form.to_source({v for v in start if start[v] in _pair(-v)})

        return Target(tree.instance(), threshold, tree.gadgets, witness, decode)


def _below(literal: int) -> int:
    return 4 * (abs(literal) - 1)


def _pair(literal: int) -> list[int]:
    """The colors for the first and the second use of a literal."""
    first = _below(literal) + (1 if literal > 0 else 3)
    return [first, first + 1]


def _literal_colors(form: NormalForm) -> dict[str, dict[int, int]]:
    """For each clause, its colors (d_{i,h}) and the literal that each stands for."""
    colors, used = {}, Counter[int]()
    for name, clause in form.clauses.items():
        colors[name] = {_pair(literal)[used[literal]]: literal for literal in clause}
        used.update(clause)
    return colors
