"""Smaller parts of a given instance, whose family is unknown. They keep its ids."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sumcolor.certify.campaign.case import Case
from sumcolor.families.bundles import reached_from
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.shrinking import simpler


def smaller_parts(case: Case) -> Iterator[Case]:
    """One job or edge fewer, or lower numbers. A connected instance stays connected."""
    stays_connected = _is_connected(case.problem)
    for instance in _parts(case.instance):
        if not stays_connected or _is_connected(instance.problem):
            yield replace(case, problem=instance.problem, named=instance)


def _parts(instance: Instance) -> Iterator[Instance]:
    problem, jobs = instance.problem, range(len(instance.jobs))
    for job in jobs if len(jobs) > 1 else ():
        rest = [*jobs[:job], *jobs[job + 1 :]]
        vertices = np.unique(problem.edges[rest]).tolist() if problem.color == "edges" else rest
        fewer = replace(
            instance,
            jobs=[instance.jobs[other] for other in rest],
            vertex_ids=[instance.vertex_ids[vertex] for vertex in vertices],
        )
        yield _on(fewer, problem.restricted_to(rest))
    for edge in range(len(problem.edges)) if problem.color == "vertices" else ():
        if problem.geometry is None:
            yield _on(instance, replace(problem, edges=np.delete(problem.edges, edge, axis=0)))
    yield from (_on(instance, other) for other in simpler(problem))


def _on(instance: Instance, problem: Problem) -> Instance:
    count = len(problem.bundles)
    names = instance.bundle_ids if count == len(instance.bundle_ids) else range(1, count + 1)
    return Instance(problem, instance.jobs, instance.vertex_ids, names, instance.weight_scale)


def _is_connected(problem: Problem) -> bool:
    return problem.job_count > 0 and len(list(reached_from(problem, [0]))) == problem.job_count
