"""What every reader fills in, and the checks that concern an instance as a whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress, count
from math import lcm
from typing import get_args

import numpy as np

from sumcolor.model import limits
from sumcolor.model.arrays import Ints, Ragged, exact_ints, ints
from sumcolor.model.errors import InputError
from sumcolor.model.features import job_constraints
from sumcolor.model.limits import check_size
from sumcolor.model.problem import Colored, Geometry, Objective, Problem
from sumcolor.model.scalars import Id, Number
from sumcolor.model.values import PlaceOf, checked_once, shown, unknown, warn
from sumcolor.model.windows import reversed_window


@dataclass(frozen=True)
class Variant:
    """The choices that a caller may override. None leaves a choice to the file."""

    color: Colored | None = None
    objective: Objective | None = None
    preemptive: bool | None = None

    def __post_init__(self) -> None:
        for key, choices in (("color", get_args(Colored)), ("objective", get_args(Objective))):
            if getattr(self, key) not in (None, *choices):
                raise InputError(unknown("value", getattr(self, key), choices), key)
        if not isinstance(self.preemptive, bool | None):
            raise InputError(f"must be true or false, not {shown(self.preemptive)}", "preemptive")

    def over(self, fallback: Variant) -> Variant:
        preemptive = fallback.preemptive if self.preemptive is None else self.preemptive
        return Variant(
            self.color or fallback.color, self.objective or fallback.objective, preemptive
        )


@dataclass
class Items:
    """The vertices or the edges. None stands for demands or weights of 1, or unnamed edges.

    `constraints` has a row for each of them, as `constraint_rows` gives.
    """

    ids: Sequence[Id] | None = None
    demands: Sequence[int] | None = None
    weights: Sequence[Number] | None = None
    constraints: dict[str, Ragged] = field(default_factory=dict)


def constraint_rows(key: str, values: Sequence[object], place_of: PlaceOf) -> Ragged:
    """The checked rows of one constraint, from values as in the instance file. None is no limit."""
    read = job_constraints()[key].read
    return Ragged.of(checked_once(values, lambda v: () if v is None else read(v), place_of))


@dataclass
class Bundles:
    ids: Sequence[Id] = ()
    members: Ragged = field(default_factory=Ragged.of)
    weights: Sequence[Number] | None = None
    concurrency: Sequence[int] | None = None


@dataclass
class Draft:
    """A graph whose single values are checked. `variant` is what the file itself asks for."""

    vertices: Items
    ends: Ints
    edges: Items = field(default_factory=Items)
    cliques: Ragged = field(default_factory=Ragged.of)
    bundles: Bundles = field(default_factory=Bundles)
    geometry: Geometry | None = None
    variant: Variant = field(default_factory=Variant)
    listed_resources: tuple[Sequence[str], Ragged] | None = None

    def numbered(self, override: Variant) -> tuple[Problem, Sequence[Id], int]:
        """The checked problem, the ids of its jobs, and the factor that made its weights whole."""
        variant = override.over(self.variant)
        color, objective = variant.color or "vertices", variant.objective or "finish"
        vertex_ids = self.vertices.ids or ()
        self._check_sizes(color)
        self._check_colorable(color)
        ends = self._without_loops(color, vertex_ids)
        jobs = self.vertices if color == "vertices" else self.edges
        check_total_demand(sum(jobs.demands or ()))
        scale = _weight_scale([*(jobs.weights or ()), *(self.bundles.weights or ())])
        job_count = len(vertex_ids) if color == "vertices" else len(ends)
        problem = Problem.of(
            len(vertex_ids),
            ends,
            color=color,
            objective=objective,
            preemptive=variant.preemptive is not False,
            demands=jobs.demands,
            weights=_scaled(jobs.weights, scale, job_count),
            cliques=self.cliques,
            bundles=self.bundles.members,
            bundle_weights=_scaled(self.bundles.weights, scale, len(self.bundles.ids)),
            concurrency=self.bundles.concurrency,
            geometry=self.geometry,
            constraints=jobs.constraints,
        )
        self._warn_of_unused_numbers(problem, scale)
        job_ids = vertex_ids if color == "vertices" else jobs.ids or edge_names(vertex_ids, ends)
        if fault := reversed_window(problem.constraints, job_count):
            raise InputError(fault[1], f"job {shown(job_ids[fault[0]])}")
        return problem, job_ids, scale

    def _check_sizes(self, color: Colored) -> None:
        check_size(len(self.vertices.ids or ()), limits.MAX_JOBS, "vertices")
        check_size(
            len(self.ends), limits.MAX_JOBS if color == "edges" else limits.MAX_LINKS, "edges"
        )
        check_size(len(self.bundles.ids), limits.MAX_JOBS, "bundles")
        check_size(len(self.cliques.members), limits.MAX_LINKS, "members of cliques")
        check_size(len(self.bundles.members.members), limits.MAX_LINKS, "members of bundles")
        for key, rows in (self.vertices if color == "vertices" else self.edges).constraints.items():
            check_size(len(rows.members), 2 * limits.MAX_LINKS, f"numbers under {key!r}")

    def _check_colorable(self, color: Colored) -> None:
        own = self.variant.color or "vertices"
        if self.bundles.ids and color != own:
            raise InputError(f"its bundles are sets of {own}, so its {color} cannot be colored")
        if color == "edges" and (len(self.cliques) or self.geometry or self.listed_resources):
            raise InputError("cliques, resources and shapes need the vertices to be colored")

    def _without_loops(self, color: Colored, vertex_ids: Sequence[Id]) -> Ints:
        """A bare loop is ignored, as in the literature; a job with an id or a demand never is."""
        is_loop = self.ends[:, 0] == self.ends[:, 1]
        loops = np.flatnonzero(is_loop)
        if not len(loops):
            return self.ends
        vertex = shown(vertex_ids[self.ends[loops[0], 0]])
        if color == "edges" and (self.edges.ids or self.edges.demands or self.edges.constraints):
            job = f"the job {shown(self.edges.ids[loops[0]])}" if self.edges.ids else "a job"
            raise InputError(f"{job} is a self-loop: both its ends are {vertex}")
        if self.edges.weights:
            self.edges.weights = list(compress(self.edges.weights, (~is_loop).tolist()))
        others = len(np.unique(self.ends[loops])) - 1
        warn(f"ignored the self-loop at vertex {vertex}" + f", and {others:,} more" * (others > 0))
        return ints(self.ends[~is_loop])

    def _warn_of_unused_numbers(self, problem: Problem, scale: int) -> None:
        others = self.vertices if problem.color == "edges" else self.edges
        warn_if_unused("demand", others.demands or (), problem.color)
        warn_if_unused("weight", others.weights or (), problem.color)
        for key, rows in others.constraints.items():
            if len(rows.members):
                kind = "vertices" if problem.color == "edges" else "edges"
                warn(f"{key!r} is not used on {kind}, since the {problem.color} are colored")
        by_bundle = problem.objective == "finish" and problem.has_bundles
        if (problem.weights != scale).any():
            if by_bundle:
                warn("the weights of jobs are not used: with bundles, finish weighs the bundles")
            elif problem.objective == "makespan":
                warn("the weights of jobs are not used by the objective makespan")
        if not by_bundle and (problem.bundle_weights != scale).any():
            warn(f"the weights of bundles are not used by the objective {problem.objective}")


def warn_if_unused(name: str, values: Iterable[object], color: Colored) -> None:
    """`values` are the demands or the weights of what is not colored."""
    if any(str(value) not in ("1", "1.0") for value in values):
        others = "vertices" if color == "edges" else "edges"
        warn(f"the {name}s of {others} are not used, since the {color} are colored")


def check_total_demand(total: int) -> None:
    if total > limits.MAX_TOTAL_DEMAND:
        raise InputError(f"too large: the demands total {total:,}, and must stay below 2^61")


def edge_names(vertex_ids: Sequence[Id], ends: Ints, given: Sequence[Id | None] = ()) -> list[Id]:
    """An id for each edge: the one `given`, else "a-b", then "a-b#2" and so on."""
    texts = [str(vertex) for vertex in vertex_ids]
    names: list[Id] = [f"{texts[u]}-{texts[v]}" for u, v in zip(*ends.T.tolist(), strict=True)]
    if not given and len(set(names)) == len(names):
        return names
    taken = {str(name) for name in given if name is not None}
    last_copy: dict[Id, int] = {}
    for edge, name in enumerate(names):
        if given and (own := given[edge]) is not None:
            names[edge] = own
            continue
        if name in taken:
            copies = count(last_copy.get(name, 1) + 1)
            last_copy[name] = next(copy for copy in copies if f"{name}#{copy}" not in taken)
            names[edge] = f"{name}#{last_copy[name]}"
        taken.add(str(names[edge]))
    return names


def _weight_scale(weights: Sequence[Number]) -> int:
    """The least factor that makes every weight an integer."""
    return lcm(*{weight.denominator for weight in weights})


def _scaled(weights: Sequence[Number] | None, scale: int, length: int) -> Ints:
    products = [weight.numerator * scale // weight.denominator for weight in weights or ()]
    if max(scale, max(products, default=0)) > limits.MAX_SCALED_WEIGHT:
        raise InputError(
            "the weights are too large or have too many decimals: as whole multiples of one "
            "unit, each must stay below 2^400; round them"
        )
    return exact_ints(products) if weights else np.repeat(exact_ints([scale]), length)
