"""An instance as a DIMACS CNF file (is there a coloring this cheap?) or a WCNF file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from sumcolor.encodings.cnf import TRUE, Formula
from sumcolor.encodings.model_file import Lines, ModelFile, described, quoted
from sumcolor.encodings.weighted_sum import limit_weight
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.result import plain_number


def cnf_file(instance: Instance, cliques: Ragged, last: Ints, most: int) -> ModelFile:
    """Satisfiable exactly if a coloring within `last` costs at most `most`, in scaled units."""
    clauses = Lines()
    formula = _formula(instance, cliques, last, clauses)
    variables = limit_weight(
        formula.penalties,
        most - formula.base_cost,
        formula.variable_count,
        lambda clause: clauses.add(_clause(clause)),
    )
    bound = plain_number(instance.unscaled(most))
    head = _comments(instance, formula, f"Satisfiable exactly if the optimum is at most {bound}.")
    head.add(f"p cnf {variables} {clauses.count}")
    return ModelFile(head.content + clauses.content, variables, clauses.count)


def wcnf_file(instance: Instance, cliques: Ragged, last: Ints, with_header: bool) -> ModelFile:
    """The format of the MaxSAT Evaluations: with a `p wcnf` line until 2021, without since."""
    hard, soft, scale = Lines(), Lines(), instance.cost_scale
    formula = _formula(instance, cliques, last, hard)
    # A soft clause that is always broken carries the part of the cost that is certain.
    penalties = formula.penalties | ({TRUE: formula.base_cost} if formula.base_cost else {})
    top = sum(penalties.values()) + 1
    if top >= 2**63:
        raise NotApplicableError("the weights are too large for WCNF: they must total below 2^63")
    for literal, weight in penalties.items():
        soft.add(_clause([weight, -literal]))
    times = f" times {scale}" if scale > 1 else ""
    head = _comments(instance, formula, f"The least broken weight is the optimum{times}.")
    count = hard.count + soft.count
    if with_header:
        head.add(f"p wcnf {formula.variable_count} {count} {top}")
    mark = f"{top if with_header else 'h'} ".encode()
    marked = mark + hard.content.replace(b"\n", b"\n" + mark, hard.count - 1)
    return ModelFile(head.content + marked + soft.content, formula.variable_count, count, scale)


def _formula(instance: Instance, cliques: Ragged, last: Ints, clauses: Lines) -> Formula:
    formula = Formula(instance.problem, cliques, last, lambda clause: clauses.add(_clause(clause)))
    for clause in _no_spare_colors(formula):
        if TRUE not in clause:
            clauses.add(_clause(literal for literal in clause if literal != -TRUE))
    return formula


def _no_spare_colors(formula: Formula) -> Iterator[list[int]]:
    """Make `uses` false outside a job's blocks, so that a model can be read from it alone."""
    for uses, blocks in zip(formula.uses, formula.blocks, strict=True):
        for before, after in pairwise([None, *blocks, None]):
            first = before.earliest + before.length if before else 1
            stop = after.earliest + len(after.later) if after else len(uses) + 1
            for color in range(first, stop):
                ended = -before.ends_after(color - 1) if before else TRUE
                waiting = after.starts_after(color) if after else TRUE
                yield [-ended, -waiting, -uses[color - 1]]


def _comments(instance: Instance, formula: Formula, meaning: str) -> Lines:
    lines = Lines()
    lines.add(f"c {described(instance)}")
    lines.add(f"c {meaning}")
    lines.add("c After 'job FIRST LAST ID', variable FIRST + k says that the job has color k + 1.")
    for job, uses in zip(instance.jobs, formula.uses, strict=True):
        lines.add(f"c job {uses[0]} {uses[-1]} {quoted(job)}")
    return lines


def _clause(numbers: Iterable[int]) -> str:
    return f"{' '.join(map(str, numbers))} 0"
