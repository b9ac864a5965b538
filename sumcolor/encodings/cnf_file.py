"""An instance as a DIMACS CNF file (is there a coloring this cheap?) or a WCNF file."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from sumcolor.encodings.cnf import TRUE, CnfEncoding
from sumcolor.encodings.formula import Formula
from sumcolor.encodings.model_file import Lines, ModelFile, described, quoted
from sumcolor.encodings.weighted_sum import limit_weight
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.errors import NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.scalars import plain_number

# Up to here every color has a variable, allowed or not, which makes a model easier to read.
_MOST_COLORS_FROM_ONE = 200


def cnf_file(
    problem: Problem, instance: Instance, cliques: Ragged, last: Ints, most: int
) -> ModelFile:
    """Satisfiable exactly if a coloring within `last` costs at most `most`, in scaled units."""
    clauses = Lines()
    encoding = _encoded(problem, cliques, last, clauses)
    limit_weight(encoding.formula, encoding.penalties, most - encoding.base_cost)
    variables = encoding.formula.variable_count
    bound = plain_number(instance.unscaled(most))
    head = _comments(instance, encoding, f"Satisfiable exactly if the optimum is at most {bound}.")
    head.add(f"p cnf {variables} {clauses.count}")
    return ModelFile(head.content + clauses.content, variables, clauses.count)


def wcnf_file(
    problem: Problem, instance: Instance, cliques: Ragged, last: Ints, with_header: bool
) -> ModelFile:
    """The format of the MaxSAT Evaluations: with a `p wcnf` line until 2021, without since."""
    hard, soft, scale = Lines(), Lines(), instance.cost_scale
    encoding = _encoded(problem, cliques, last, hard)
    # A soft clause that is always broken carries the part of the cost that is certain.
    penalties = encoding.penalties | ({TRUE: encoding.base_cost} if encoding.base_cost else {})
    top = sum(penalties.values()) + 1
    if top >= 2**63:
        raise NotApplicableError("the weights are too large for WCNF: they must total below 2^63")
    for literal, weight in penalties.items():
        soft.add(_clause([weight, -literal]))
    times = f" times {scale}" if scale > 1 else ""
    head = _comments(instance, encoding, f"The least broken weight is the optimum{times}.")
    variables, count = encoding.formula.variable_count, hard.count + soft.count
    if with_header:
        head.add(f"p wcnf {variables} {count} {top}")
    mark = f"{top if with_header else 'h'} ".encode()
    marked = mark + hard.content.replace(b"\n", b"\n" + mark, hard.count - 1)
    return ModelFile(head.content + marked + soft.content, variables, count, scale)


def _encoded(problem: Problem, cliques: Ragged, last: Ints, clauses: Lines) -> CnfEncoding:
    formula = Formula(emit=lambda clause: clauses.add(_clause(clause)))
    listed = None
    if last.max() <= _MOST_COLORS_FROM_ONE:
        listed = Coloring.from_starts(np.ones_like(last), np.maximum(last, 1))
    encoding = CnfEncoding(problem, cliques, last, formula, listed)
    _forbid_spare_colors(encoding)
    return encoding


def _forbid_spare_colors(encoding: CnfEncoding) -> None:
    """Make `uses` false outside a job's blocks, so that a model can be read from it alone."""
    for uses, blocks in zip(encoding.uses, encoding.blocks, strict=True):
        colors = list(uses)
        for before, after in pairwise([None, *blocks, None]):
            first = bisect_left(colors, before.starts[0] + before.length) if before else 0
            stop = bisect_left(colors, after.starts[-1]) if after else len(colors)
            for color in colors[first:stop]:
                ended = -before.ends_after(color - 1) if before else TRUE
                waiting = after.starts_after(color) if after else TRUE
                encoding.add(-ended, -waiting, -uses[color])


def _comments(instance: Instance, encoding: CnfEncoding, meaning: str) -> Lines:
    lines = Lines()
    lines.add(f"c {described(instance)}")
    lines.add(f"c {meaning}")
    runs = [ColorSet(uses).intervals for uses in encoding.uses]
    from_one = all(len(own) == 1 and own[0][0] == 1 for own in runs)
    if from_one:
        lines.add(
            "c After 'job FIRST LAST ID', variable FIRST + k says that the job has color k + 1."
        )
    else:
        lines.add(
            "c After 'run FIRST LAST C ID', variable FIRST + k says that the job has color C + k."
        )
    for job, uses, own in zip(instance.jobs, encoding.uses, runs, strict=True):
        for low, high in own:
            span = f"{uses[low]} {uses[high]}"
            lines.add(
                f"c job {span} {quoted(job)}" if from_one else f"c run {span} {low} {quoted(job)}"
            )
    return lines


def _clause(numbers: Iterable[int]) -> str:
    return f"{' '.join(map(str, numbers))} 0"
