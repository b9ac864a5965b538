"""An instance as a file for another solver, with as few colors as provably keep its answer."""

from __future__ import annotations

import math
from typing import Literal

from sumcolor.encodings.cnf import variable_estimate
from sumcolor.encodings.cnf_file import cnf_file, wcnf_file
from sumcolor.encodings.horizons import horizons_within
from sumcolor.encodings.lp_file import lp_file
from sumcolor.encodings.model_file import ModelFile
from sumcolor.encodings.size import require_room, time_indexed_entries, too_many_variables
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance, Number

ModelFormat = Literal["cnf", "wcnf", "wcnf-2022", "lp"]


def export_model(instance: Instance, format: ModelFormat, bound: Number | None = None) -> ModelFile:
    """The model of the optimum; for "cnf", of the question whether it is at most `bound`."""
    check_bound(format, bound)
    problem = instance.problem
    if problem.job_count == 0:
        raise InputError("the instance has no jobs, so there is no model to write")
    if bound is None:
        most = problem.cost(greedy_coloring(problem))
    else:
        most = math.floor(bound * instance.cost_scale)
    last = horizons_within(problem, most)
    variables = sum(last.tolist()) if format == "lp" else variable_estimate(problem, last)
    if reason := too_many_variables(variables):
        raise NotApplicableError(f"export does not apply: {reason}")
    cliques = covering_cliques(problem, Budget())
    # Without preemption, a start counts in the row of every color that it covers.
    appearances = last * problem.demands if format == "lp" and not problem.preemptive else last
    require_room("export", time_indexed_entries(problem, cliques, appearances))
    if format == "lp":
        return lp_file(instance, cliques, last)
    if format == "cnf":
        return cnf_file(instance, cliques, last, most)
    return wcnf_file(instance, cliques, last, with_header=format == "wcnf")


def check_bound(format: ModelFormat, bound: Number | None) -> None:
    if format == "cnf" and bound is None:
        raise InputError("a CNF file asks whether a cost can be reached: give that cost as --bound")
    if format != "cnf" and bound is not None:
        raise InputError(f"--bound is only for cnf; {format} asks for the optimum")
    if bound is not None and bound < 0:
        raise InputError("a bound cannot be negative")
