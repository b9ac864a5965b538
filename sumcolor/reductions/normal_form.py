"""Bringing any CNF formula into the form that the gadgets need, and assignments back."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from sumcolor.reductions.sources import Satisfiability


@dataclass
class NormalForm:
    """Named clauses over variables 1, 2, 3, …, each a copy of its `origin` in the source.

    There is at least one variable. No clause is empty or names a variable twice.
    """

    clauses: dict[str, list[int]] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    origin: dict[int, int] = field(default_factory=dict)
    set_true: set[int] = field(default_factory=set)

    def new_variable(self, name: str, origin: int | None = None) -> int:
        variable = len(self.names) + 1
        self.names[variable] = name
        if origin is not None:
            self.origin[variable] = origin
        return variable

    def from_source(self, true: set[int]) -> set[int]:
        return {variable for variable, origin in self.origin.items() if origin in true}

    def to_source(self, true: set[int]) -> set[int]:
        return self.set_true | {self.origin[variable] for variable in true & self.origin.keys()}


def plain_form(source: Satisfiability) -> NormalForm:
    """Without tautologies, repeated literals, unused variables and empty clauses."""
    form, clauses = NormalForm(), _proper_clauses(source)
    used = sorted({abs(literal) for clause in clauses.values() for literal in clause})
    number = {variable: form.new_variable(f"x{variable}", variable) for variable in used}
    for name, clause in clauses.items():
        form.clauses[name] = [number[x] if x > 0 else -number[-x] for x in clause]
    return _completed(form)


def few_occurrences(source: Satisfiability) -> NormalForm:
    """As `plain_form`, and each literal occurs at most twice.

    That takes in the papers' three-occurrence form, and is all that their proofs use. A more
    frequent literal is made true if its negation never occurs. Otherwise its variable becomes a
    cycle of copies that imply one another, each with room for one more use of either sign.
    """
    form, clauses = NormalForm(), _proper_clauses(source)
    uses = Counter(literal for clause in clauses.values() for literal in clause)
    pure = {literal for literal, count in uses.items() if count > 2 and -literal not in uses}
    form.set_true = {literal for literal in pure if literal > 0}
    clauses = {name: clause for name, clause in clauses.items() if pure.isdisjoint(clause)}
    uses = Counter(literal for clause in clauses.values() for literal in clause)
    stand_ins = {}
    for variable in sorted(set(map(abs, uses))):
        copies = _copies(form, variable, max(uses[variable], uses[-variable]))
        stand_ins[variable], stand_ins[-variable] = iter(copies), iter([-copy for copy in copies])
    for name, clause in clauses.items():
        form.clauses[name] = [next(stand_ins[literal]) for literal in clause]
    return _completed(form)


def _copies(form: NormalForm, variable: int, uses: int) -> list[int]:
    """The variable of `form` that takes each use of one sign."""
    if uses <= 2:
        return [form.new_variable(f"x{variable}", variable)] * uses
    copies = [form.new_variable(f"x{variable}.{n}", variable) for n in range(1, uses + 1)]
    for index, copy in enumerate(copies):
        form.clauses[f"link-{form.names[copy]}"] = [-copy, copies[(index + 1) % uses]]
    return copies


def _proper_clauses(source: Satisfiability) -> dict[str, list[int]]:
    return {
        f"clause-{number}": list(dict.fromkeys(clause))
        for number, clause in enumerate(source.clauses, 1)
        if set(clause).isdisjoint(-literal for literal in clause)
    }


def _completed(form: NormalForm) -> NormalForm:
    """Empty clauses become one contradiction, (spare) and (not spare)."""
    empty = [name for name, clause in form.clauses.items() if not clause]
    if empty or not form.names:
        spare = form.new_variable("spare")
        for name in empty:
            del form.clauses[name]
        if empty:
            form.clauses |= {empty[0]: [spare], f"not-{empty[0]}": [-spare]}
    return form
