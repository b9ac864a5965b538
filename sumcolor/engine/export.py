"""An instance as a file for another solver, with as few colors as provably keep its answer."""

from __future__ import annotations

import math
from typing import Literal

from sumcolor.encodings.cnf import variable_estimate
from sumcolor.encodings.horizons import horizons_within, usable_colors
from sumcolor.encodings.model_file import ModelFile
from sumcolor.encodings.size import require_room, time_indexed_entries, too_many_variables
from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.scalars import Number

ModelFormat = Literal["cnf", "wcnf", "wcnf-2022", "lp"]


def export_model(instance: Instance, format: ModelFormat, bound: Number | None = None) -> ModelFile:
    """The model of the optimum; for "cnf", of the question whether it is at most `bound`."""
    check_bound(format, bound)
    problem, writer = instance.problem, f"export-{format.removesuffix('-2022')}"
    if problem.job_count == 0:
        raise InputError("the instance has no jobs, so there is no model to write")
    gate.require(writer, problem)
    if bound is None:
        gate.always("greedy", task := Task.of(problem))
        most = task.incumbent.cost
    else:
        most = math.floor(bound * instance.cost_scale)
    last = horizons_within(problem, most)
    variables = variable_estimate(problem, last)
    if format == "lp":
        variables = sum(usable_colors(problem, last).sizes.tolist())
    if reason := too_many_variables(variables):
        raise NotApplicableError(f"export does not apply: {reason}")
    cliques = covering_cliques(problem, Budget())
    require_room("export", time_indexed_entries(problem, cliques, last, by_start=format == "lp"))
    own = {"lp": (), "cnf": (most,), "wcnf": (True,), "wcnf-2022": (False,)}[format]
    model: ModelFile = gate.call(writer, problem, instance, cliques, last, *own)
    return model


def check_bound(format: ModelFormat, bound: Number | None) -> None:
    if format == "cnf" and bound is None:
        raise InputError("a CNF file asks whether a cost can be reached: give that cost as --bound")
    if format != "cnf" and bound is not None:
        raise InputError(f"--bound is only for cnf; {format} asks for the optimum")
    if bound is not None and bound < 0:
        raise InputError("a bound cannot be negative")
