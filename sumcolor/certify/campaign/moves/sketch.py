"""A problem's graph in plain lists, which is quick to change."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.problem import Problem

# Two ends, and the model of the edge.
Edge = tuple[int, int, int]
_NONE = Ragged.of()


@dataclass(frozen=True)
class Sketch:
    """Each vertex and edge has a model: the job of the old problem whose numbers it will take."""

    on_edges: bool
    vertices: Sequence[int]
    edges: Sequence[Edge]

    @classmethod
    def of(cls, problem: Problem) -> Sketch:
        on_edges = problem.color == "edges"
        edges = [(u, v, job * on_edges) for job, (u, v) in enumerate(problem.edges.tolist())]
        return cls(on_edges, range(problem.vertex_count), edges)

    def problem_like(self, old: Problem) -> Problem:
        """This graph, with each job's numbers, windows and bundles taken from its model."""
        models = self.models
        pairs = [(u, v) if u < v else (v, u) for u, v, _ in self.edges]
        edges = ints(pairs if self.on_edges else sorted(pairs)).reshape(-1, 2)
        fields: dict[str, Any] = {
            "vertex_count": len(self.vertices),
            "edges": edges,
            "cliques": _NONE,
        }
        new = replace(old, **(old.job_fields(ints(models)) | fields))
        if not old.has_bundles:
            return new
        bundles = Ragged.of([j for j, m in enumerate(models) if m in jobs] for jobs in old.bundles)
        new = replace(new, bundles=bundles)
        return new if bundles.sizes.all() else new.restricted_to(range(len(models)))

    def trimmed(self) -> Sketch:
        """Where edges are the jobs, without the vertices that have none."""
        if self.on_edges and not all(self.near):
            return self.on([vertex for vertex, near in enumerate(self.near) if near])
        return self

    def with_jobs(self, jobs: Sequence[int]) -> Sketch:
        """Only these jobs, in this order."""
        if self.on_edges:
            return self.with_edges([self.edges[job] for job in jobs]).trimmed()
        return self.on(jobs)

    @property
    def models(self) -> list[int]:
        return [model for _, _, model in self.edges] if self.on_edges else list(self.vertices)

    @property
    def job_count(self) -> int:
        return len(self.edges if self.on_edges else self.vertices)

    @cached_property
    def near(self) -> list[list[int]]:
        """Each vertex's neighbors, once for each edge."""
        near: list[list[int]] = [[] for _ in self.vertices]
        for u, v, _ in self.edges:
            near[u].append(v)
            near[v].append(u)
        return near

    @cached_property
    def kinds(self) -> list[int]:
        """Equal for vertices that color refinement cannot tell apart, in any numbering."""
        kinds, count = [len(near) for near in self.near], 0
        while count < (count := len(set(kinds))):
            mixed = [hash((kind, 0.5)) for kind in kinds]
            around = (sum(map(mixed.__getitem__, near)) for near in self.near)
            kinds = [hash(pair) for pair in zip(kinds, around, strict=True)]
        return kinds

    @cached_property
    def shape(self) -> int:
        """Equal for isomorphic graphs, and for few others."""
        return hash(frozenset(Counter(self.kinds).items()))

    def branch(self, root: int, cut: int = -1) -> list[int]:
        """The vertices that `root` reaches without passing `cut`."""
        reached, seen = [root], {root, cut}
        for vertex in reached:
            for other in self.near[vertex]:
                if other not in seen:
                    seen.add(other)
                    reached.append(other)
        return reached

    def on(self, vertices: Sequence[int]) -> Sketch:
        """The subgraph on these vertices, numbered in this order."""
        new = {vertex: place for place, vertex in enumerate(vertices)}
        edges = [(new[u], new[v], model) for u, v, model in self.edges if u in new and v in new]
        return Sketch(self.on_edges, [self.vertices[vertex] for vertex in vertices], edges)

    def without(self, vertices: Collection[int]) -> Sketch:
        return self.on([vertex for vertex in range(len(self.vertices)) if vertex not in vertices])

    def with_copy(self, part: Sequence[int]) -> Sketch:
        """A copy of these vertices at the end, joined to the rest just as they are."""
        new = {vertex: place for place, vertex in enumerate(part, len(self.vertices))}
        edges = [
            (new.get(u, u), new.get(v, v), m) for u, v, m in self.edges if u in new or v in new
        ]
        vertices = [*self.vertices, *(self.vertices[vertex] for vertex in part)]
        return Sketch(self.on_edges, vertices, [*self.edges, *edges])

    def with_vertex(self, model: int, neighbors: Iterable[int]) -> Sketch:
        edges = [(other, len(self.vertices), model) for other in neighbors]
        return Sketch(self.on_edges, [*self.vertices, model], [*self.edges, *edges])

    def with_edges(self, edges: Sequence[Edge]) -> Sketch:
        return Sketch(self.on_edges, self.vertices, edges)

    def contracted(self, kept: int, gone: int) -> Sketch:
        """`gone` merged into `kept`, with no loop and no new parallel edge."""
        known = {kept, *self.near[kept]}
        moved = [(kept, u + v - gone, m) for u, v, m in self.edges if gone in (u, v)]
        edges = [*self.edges, *(edge for edge in moved if edge[1] not in known)]
        return self.with_edges(edges).without([gone])
