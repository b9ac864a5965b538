"""The one model behind every variant: numbered jobs, exclusive groups and bundles."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.model.arrays import Ints, Ragged, exact_dot, exact_ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.windows import NEVER, allowed_colors, times_of

Colored = Literal["vertices", "edges"]
Objective = Literal["finish", "color-sum", "makespan"]


@dataclass(frozen=True)
class Geometry:
    """One closed shape per job. Two jobs conflict exactly when their shapes meet."""

    kind: Literal["interval", "arc", "center"]
    shapes: tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance without its names: jobs are 0, 1, 2, … and all numbers are integers.

    `edges` has one row per edge. Where vertices are colored, a row is two conflicting jobs,
    with no loops and no repeats. Where edges are colored, row `j` is the two ends of job `j`.
    A `concurrency` of 0 means no limit. Demands total less than 2^61. Weights beyond 64 bits
    are arrays of Python's integers.

    `constraints` holds every further limit on single jobs, such as "deadline", as a row of
    integers per job. An empty row sets no limit, and a constraint with no other row is dropped.
    """

    color: Colored
    objective: Objective
    preemptive: bool
    vertex_count: int
    edges: Ints
    demands: Ints
    weights: Ints
    cliques: Ragged = field(default_factory=Ragged.of)
    bundles: Ragged = field(default_factory=Ragged.of)
    bundle_weights: Ints = field(default_factory=lambda: ints([]))
    concurrency: Ints = field(default_factory=lambda: ints([]))
    geometry: Geometry | None = None
    constraints: Mapping[str, Ragged] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if any(len(rows) != self.job_count for rows in self.constraints.values()):
            raise ValueError("a constraint needs one row for each job")
        present = {key: rows for key, rows in sorted(self.constraints.items()) if len(rows.members)}
        object.__setattr__(self, "constraints", present)
        for name in ("weights", "bundle_weights"):
            if getattr(self, name).dtype == object:
                object.__setattr__(self, name, exact_ints(getattr(self, name)))

    @classmethod
    def of(
        cls,
        vertex_count: int,
        edges: ArrayLike = (),
        *,
        color: Colored = "vertices",
        objective: Objective = "finish",
        preemptive: bool = True,
        demands: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        cliques: Ragged | Iterable[Iterable[int]] = (),
        bundles: Ragged | Iterable[Iterable[int]] = (),
        bundle_weights: ArrayLike | None = None,
        concurrency: ArrayLike | None = None,
        geometry: Geometry | None = None,
        constraints: Mapping[str, Ragged] | None = None,
    ) -> Problem:
        """Build a problem from trusted numbers, with the defaults of the instance file."""
        pairs = ints(edges).reshape(-1, 2)
        if color == "vertices":
            pairs = _without_repeats(pairs, vertex_count)
        jobs = vertex_count if color == "vertices" else len(pairs)
        members = bundles if isinstance(bundles, Ragged) else Ragged.of(bundles)
        return cls(
            color=color,
            objective=objective,
            preemptive=preemptive,
            vertex_count=vertex_count,
            edges=pairs,
            demands=_or_filled(demands, jobs, 1),
            weights=_or_filled(weights, jobs, 1),
            cliques=cliques if isinstance(cliques, Ragged) else Ragged.of(cliques),
            bundles=members,
            bundle_weights=_or_filled(bundle_weights, len(members), 1),
            concurrency=_or_filled(concurrency, len(members), 0),
            geometry=geometry,
            constraints=constraints or {},
        )

    @property
    def job_count(self) -> int:
        return len(self.demands)

    @property
    def has_bundles(self) -> bool:
        return len(self.bundles) > 0

    @cached_property
    def unit_demands(self) -> bool:
        return bool((self.demands == 1).all())

    @property
    def can_pause(self) -> bool:
        """Whether some job may be interrupted. With unit demands, preemption changes nothing."""
        return self.preemptive and not self.unit_demands

    @cached_property
    def groups(self) -> Ragged:
        """The exclusive groups: sets of jobs of which no two share a color.

        For vertices, the edges and then the cliques. For edges, group `v` is the jobs at
        vertex `v`, and may be empty.
        """
        pairs = Ragged.of_rows(self.edges)
        if self.color == "edges":
            return pairs.transposed(self.vertex_count)
        return pairs + self.cliques

    @cached_property
    def job_groups(self) -> Ragged:
        """For each job, the groups that it is in."""
        return self.groups.transposed(self.job_count)

    @cached_property
    def limited_bundles(self) -> Ints:
        """The bundles whose concurrency can bind."""
        binds = (self.concurrency > 0) & (self.concurrency < self.bundles.sizes)
        return ints(np.flatnonzero(binds))

    @cached_property
    def resources(self) -> Ragged:
        """Every set of jobs with a limit per color: the groups, then the limited bundles."""
        return self.groups + self.bundles.select(self.limited_bundles)

    @cached_property
    def capacities(self) -> Ints:
        """How many jobs of each resource may share a color."""
        exclusive = np.ones(len(self.groups), dtype=np.int64)
        return np.concatenate([exclusive, self.concurrency[self.limited_bundles]])

    @cached_property
    def job_resources(self) -> Ragged:
        return self.resources.transposed(self.job_count)

    @cached_property
    def terms(self) -> Ragged:
        """The sets of jobs that the objective sums over, with weights `term_weights`.

        A term costs its highest color, except under color-sum, where it is one job and costs
        the sum of its colors. The makespan is one term that holds every job.
        """
        jobs = ints(np.arange(self.job_count))
        if self.objective == "makespan":
            return Ragged.of_rows(jobs.reshape(1, -1)) if self.job_count else Ragged.of()
        if self.objective == "finish" and self.has_bundles:
            return self.bundles
        return Ragged.of_rows(jobs.reshape(-1, 1))

    @cached_property
    def term_weights(self) -> Ints:
        if self.objective == "makespan":
            return np.ones(len(self.terms), dtype=np.int64)
        if self.objective == "finish" and self.has_bundles:
            return self.bundle_weights
        return self.weights

    @cached_property
    def allowed(self) -> Coloring:
        """The colors that each job may use, by all three limits of its time window."""
        return allowed_colors(self.constraints, self.job_count)

    @cached_property
    def releases(self) -> Ints:
        """For each job, the time before its first allowed color."""
        releases = times_of(self.constraints.get("release"), self.job_count, 0)
        if "allowed" in self.constraints:
            some = np.flatnonzero(self.allowed.sizes)
            releases[some] = self.allowed.select(some).start_times - 1
        return releases

    @cached_property
    def deadlines(self) -> Ints:
        """For each job, its last allowed color: NEVER if they have no end."""
        if "allowed" not in self.constraints:
            return times_of(self.constraints.get("deadline"), self.job_count, NEVER)
        deadlines, some = self.releases.copy(), np.flatnonzero(self.allowed.sizes)
        deadlines[some] = self.allowed.select(some).finish_times
        return deadlines

    @cached_property
    def earliest(self) -> Coloring:
        """The colors that each job would take if it were alone; too few if it does not fit."""
        if not self.constraints:
            return Coloring.from_starts(np.ones_like(self.demands), self.demands)
        if self.preemptive:
            return self.allowed.lowest(self.demands)
        first_start = self.allowed.starts(self.demands).lowest(np.ones_like(self.demands))
        return first_start.runs(self.demands)

    @cached_property
    def misfits(self) -> Ints:
        """The jobs whose windows are too short for them."""
        return ints(np.flatnonzero(self.earliest.sizes < self.demands))

    @cached_property
    def constraint_labels(self) -> Ints:
        """A number for each job. Jobs have the same one if all their `constraints` are equal."""
        if not self.constraints:
            return np.zeros(self.job_count, dtype=np.int64)
        labels: dict[object, int] = {}
        jobs = zip(*(map(tuple, rows) for rows in self.constraints.values()), strict=True)
        return ints([labels.setdefault(rows, len(labels)) for rows in jobs])

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides the optimum. An absent constraint leaves no trace in it."""
        edges = np.sort(self.edges, axis=1)
        if self.color == "vertices":
            edges = np.sort(edges[:, 0] * self.vertex_count + edges[:, 1])
        digest = hashlib.sha256(f"{self.color} {self.objective} {self.preemptive:d}".encode())
        for array in (edges, self.demands, self.term_weights, self.concurrency):
            digest.update(_bytes(array))
        for key, lists in (("", self.cliques), ("", self.bundles), *self.constraints.items()):
            digest.update(key.encode() + _bytes(lists.offsets) + _bytes(lists.members))
        return digest.hexdigest()

    def cost(self, coloring: Coloring) -> int:
        """The objective's value, exactly. Does not check that the coloring is proper."""
        if self.objective != "color-sum":
            return exact_dot(self.term_weights, self.terms.maxima(coloring.finish_times))
        weights = np.repeat(self.weights, np.diff(coloring.offsets))
        lengths, doubled_means = coloring.highs - coloring.lows + 1, coloring.highs + coloring.lows
        if int(lengths.max(initial=0)) * int(doubled_means.max(initial=0)) < 2**63:
            return exact_dot(weights, lengths * doubled_means // 2)
        return int((weights.astype(object) * lengths * doubled_means).sum()) // 2

    def restricted_to(self, jobs: ArrayLike) -> Problem:
        """The problem on these distinct jobs, renumbered in the order given.

        Bundles keep their remaining members, and emptied ones go. A job that cost nothing
        because it was in no bundle still costs nothing.
        """
        kept = ints(jobs)
        new_name = np.full(self.job_count, -1, dtype=np.int64)
        new_name[kept] = np.arange(len(kept))
        if self.color == "edges":
            vertices, ends = np.unique(self.edges[kept].ravel(), return_inverse=True)
            vertex_count, edges = len(vertices), ints(ends).reshape(-1, 2)
        else:
            renamed = new_name[self.edges]
            vertex_count, edges = len(kept), renamed[(renamed >= 0).all(axis=1)]
        cliques, bundles = self.cliques.renamed(new_name), self.bundles.renamed(new_name)
        alive = np.flatnonzero(bundles.sizes)
        all_free = self.objective == "finish" and self.has_bundles and len(alive) == 0
        fields = self.job_fields(kept)
        if all_free:
            fields["weights"] = np.zeros_like(kept)
        return replace(
            self,
            vertex_count=vertex_count,
            edges=edges,
            cliques=cliques.select(np.flatnonzero(cliques.sizes > 1)),
            bundles=bundles.select(alive),
            bundle_weights=self.bundle_weights[alive],
            concurrency=self.concurrency[alive],
            **fields,
        )

    def job_fields(self, jobs: Ints) -> dict[str, Any]:
        """Every field that has an entry per job, with the entries of these jobs."""
        geometry = self.geometry
        if geometry is not None:
            geometry = Geometry(geometry.kind, tuple(geometry.shapes[j] for j in jobs.tolist()))
        return {
            "demands": self.demands[jobs],
            "weights": self.weights[jobs],
            "geometry": geometry,
            "constraints": {key: rows.select(jobs) for key, rows in self.constraints.items()},
        }

    def constrained(self, key: str, rows: Ragged | None) -> Problem:
        """The problem with other rows for one constraint, or without it."""
        others = {name: own for name, own in self.constraints.items() if name != key}
        return replace(self, constraints=others if rows is None else others | {key: rows})


def _bytes(array: Ints) -> bytes:
    size = array.size.to_bytes(8, "little")
    if array.dtype == object:
        return size + repr(array.tolist()).encode()
    return size + array.astype("<i8").tobytes()


def _or_filled(values: ArrayLike | None, count: int, default: int) -> Ints:
    return np.full(count, default, dtype=np.int64) if values is None else exact_ints(values)


def _without_repeats(pairs: Ints, vertex_count: int) -> Ints:
    keys = pairs.min(axis=1) * vertex_count + pairs.max(axis=1)
    first_seen = np.unique(keys, return_index=True)[1]
    return pairs if len(first_seen) == len(pairs) else pairs[np.sort(first_seen)]
