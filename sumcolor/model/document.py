"""The content of the instance file: read into a draft, and written from a problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from sumcolor.model import values
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.draft import Bundles, Draft, Items, Variant, constraint_rows, edge_names
from sumcolor.model.entries import Entries, IdLists, as_list, check_keys
from sumcolor.model.errors import InputError
from sumcolor.model.features import job_constraints
from sumcolor.model.geometry import Shape, all_meet, conflicts_of, normal_arc
from sumcolor.model.problem import Geometry, Problem
from sumcolor.model.scalars import Id, plain_number
from sumcolor.model.values import (
    check_distinct,
    checked,
    collector_paused,
    identifiers,
    numbering,
    shown,
    warn,
)

INSTANCE_FORMAT = 1
SHAPE_KEYS: tuple[Literal["interval", "arc", "center"], ...] = ("interval", "arc", "center")
VARIANT_KEYS = ("color", "objective", "preemptive")
DOCUMENT_KEYS = ("format", *VARIANT_KEYS, "vertices", "edges", "cliques", "bundles", "$schema")
VERTEX_KEYS = ("id", "demand", "weight", *SHAPE_KEYS)
EDGE_KEYS = ("id", "ends", "demand", "weight")
BUNDLE_KEYS = ("id", "members", "weight", "concurrency")


def draft_from_document(document: object, override: Variant) -> Draft:
    """What a parsed instance file describes. Raises `InputError`."""
    if not isinstance(document, Mapping):
        raise InputError(f"an instance must be a JSON object, not {shown(document)}")
    if "coloring" in document:
        raise InputError("this is a solution file, not an instance: it has the key 'coloring'")
    check_format(document, INSTANCE_FORMAT)
    check_keys(document, DOCUMENT_KEYS)
    for key in VARIANT_KEYS:
        if document.get(key, key) is None:
            raise InputError("must not be null; leave the key out for the default", key)
    variant = override.over(Variant(*map(document.get, VARIANT_KEYS)))
    limits = tuple(job_constraints())
    vertices = Entries("vertices", document.get("vertices", ()), VERTEX_KEYS + limits, "id")
    edges = Entries("edges", document.get("edges", ()), EDGE_KEYS + limits, "ends")
    ends = _ends(edges)
    cliques = IdLists(as_list(document.get("cliques", ()), "cliques"), "cliques[{}]".format)
    if "vertices" in document:
        vertex_ids = identifiers(vertices.main_values(), vertices.place_of("id"))
    else:
        mentioned = ends.distinct + cliques.distinct
        vertex_ids = list(dict(zip(map(str, mentioned), mentioned, strict=True)).values())
    job_numbers = numbering(vertex_ids, vertices.place_of("id"))
    draft = Draft(
        vertices=_items(vertices, vertex_ids),
        ends=ends.resolved(job_numbers, "vertex").members.reshape(-1, 2),
        edges=_items(edges, None),
        cliques=cliques.resolved_sets(job_numbers, "vertex"),
        variant=variant,
    )
    if variant.color == "edges":
        draft.edges.ids = _edge_ids(edges, vertex_ids, draft.ends)
        if "bundles" in document:
            job_numbers = numbering(draft.edges.ids, edges.place_of("id"))
        else:
            check_distinct(draft.edges.ids, edges.place_of("id"))
    elif "id" in edges.keys:
        _optional_ids(edges)
        warn('the ids of edges are not used, since the vertices are colored; see the key "color"')
    _add_shapes(draft, vertices)
    bundles = Entries("bundles", document.get("bundles", ()), BUNDLE_KEYS, "members")
    draft.bundles = _bundles(bundles, job_numbers)
    return draft


def check_format(document: Mapping[str, Any], supported: int) -> None:
    version = document.get("format", supported)
    if isinstance(version, bool) or version != supported:
        raise InputError(f"this release reads format {supported}, not {shown(version)}", "format")


def _items(entries: Entries, ids: Sequence[Id] | None) -> Items:
    demands = entries.numbers("demand", values.positive_integer)
    constraints = {
        key: constraint_rows(key, entries.values(key), entries.place_of(key))
        for key in job_constraints()
        if key in entries.keys
    }
    return Items(ids, demands, entries.numbers("weight", values.weight), constraints)


def _ends(edges: Entries) -> IdLists:
    ends = IdLists(edges.main_values(), edges.place_of("ends"))
    for edge in np.flatnonzero(ends.sizes != 2)[:1]:
        raise InputError(f"an edge has two ends, not {ends.sizes[edge]}", ends.place_of(edge))
    return ends


def _optional_ids(entries: Entries) -> list[Id | None]:
    given = entries.values("id")
    ids = identifiers(["" if name is None else name for name in given], entries.place_of("id"))
    if None not in given:
        return [*ids]
    return [None if name is None else valid for name, valid in zip(given, ids, strict=True)]


def _edge_ids(edges: Entries, vertex_ids: Sequence[Id], ends: Ints) -> list[Id]:
    given = _optional_ids(edges) if "id" in edges.keys else []
    named = [name for name in given if name is not None]
    return named if len(named) == len(ends) else edge_names(vertex_ids, ends, given)


def _bundles(bundles: Entries, job_numbers: Mapping[str, int]) -> Bundles:
    members = IdLists(bundles.main_values(), bundles.place_of("members"))
    for bundle in np.flatnonzero(members.sizes == 0)[:1]:
        raise InputError("a bundle must not be empty", members.place_of(bundle))
    given = _optional_ids(bundles)
    taken = {str(name) for name in given}
    spare = (number for number in range(1, 2 * len(given) + 1) if str(number) not in taken)
    ids = [next(spare) if name is None else name for name in given]
    check_distinct(ids, bundles.place_of("id"))
    return Bundles(
        ids,
        members.resolved_sets(job_numbers, "job"),
        bundles.numbers("weight", values.weight),
        bundles.numbers("concurrency", values.concurrency, default=None),
    )


def _add_shapes(draft: Draft, vertices: Entries) -> None:
    """Shapes that meet conflict, besides the conflicts that are listed."""
    kinds = [kind for kind in SHAPE_KEYS if kind in vertices.keys]
    if not kinds:
        return
    if len(kinds) > 1:
        raise InputError(f"{kinds[0]!r} and {kinds[1]!r} cannot be mixed", "vertices")
    if draft.variant.color == "edges":
        raise InputError(f"{kinds[0]!r} needs the vertices to be colored", "vertices")
    kind, given = kinds[0], vertices.values(kinds[0])
    shaped = [vertex for vertex, shape in enumerate(given) if shape is not None]
    shapes = checked(
        [given[vertex] for vertex in shaped],
        lambda pair: _shape(kind, pair),
        lambda index: vertices.place_of(kind)(shaped[index]),
    )
    geometry = Geometry(kind, tuple(shapes))
    pairs, cliques = conflicts_of(geometry)
    listed = Ragged.of_rows(draft.ends) + draft.cliques
    if len(shaped) == len(given) and all_meet(geometry, listed):
        draft.geometry = geometry
    draft.ends = np.vstack([draft.ends, ints(shaped)[pairs]])
    draft.cliques += cliques.renamed(ints(shaped))


def _shape(kind: str, pair: object) -> Shape:
    if len(numbers := as_list(pair)) != 2:
        raise InputError(f"expected two numbers, not {shown(pair)}")
    first, second = (Fraction(values.exact_number(value, "a coordinate")) for value in numbers)
    if kind == "interval" and first > second:
        raise InputError(f"the interval from {numbers[0]} to {numbers[1]} runs backward")
    return normal_arc(first, second) if kind == "arc" else (first, second)


@collector_paused()
def document_of(
    problem: Problem,
    job_ids: Sequence[Id],
    vertex_ids: Sequence[Id],
    bundle_ids: Sequence[Id],
    weight_scale: int,
) -> dict[str, Any]:
    """The content of the instance file. It leaves out demands and weights of 1."""
    names = list(vertex_ids)
    document: dict[str, Any] = {"format": INSTANCE_FORMAT}
    document |= {key: getattr(problem, key) for key in VARIANT_KEYS}
    jobs: list[dict[str, Any]] = [{"id": job} for job in job_ids]
    ends = [[names[u], names[v]] for u, v in zip(*problem.edges.T.tolist(), strict=True)]
    if problem.color == "edges":
        for job, pair in zip(jobs, ends, strict=True):
            job["ends"] = pair
    _put(jobs, "demand", problem.demands)
    _put(jobs, "weight", problem.weights, weight_scale)
    for key, rows in problem.constraints.items():
        write = job_constraints()[key].write
        for job, row in zip(jobs, rows, strict=True):
            if row:
                job[key] = write(tuple(row))
    if problem.color == "edges":
        document |= {"vertices": names, "edges": jobs}
    elif _put_shapes(jobs, problem.geometry):
        document["vertices"] = jobs
    else:
        document["vertices"] = [job if len(job) > 1 else job["id"] for job in jobs]
        document["edges"] = ends
        if len(problem.cliques):
            document["cliques"] = _named(problem.cliques, job_ids)
    if problem.has_bundles:
        members = zip(bundle_ids, _named(problem.bundles, job_ids), strict=True)
        document["bundles"] = [{"id": name, "members": ids} for name, ids in members]
        _put(document["bundles"], "weight", problem.bundle_weights, weight_scale)
        _put(document["bundles"], "concurrency", problem.concurrency, default=0)
    return document


def _put(
    entries: list[dict[str, Any]], key: str, numbers: Ints, scale: int = 1, default: int = 1
) -> None:
    unusual = np.flatnonzero(numbers != default * scale)
    scaled = numbers[unusual].tolist()
    plain = {number: plain_number(Fraction(number, scale)) for number in set(scaled)}
    for index, number in zip(unusual.tolist(), scaled, strict=True):
        entries[index][key] = plain[number]


def _put_shapes(jobs: list[dict[str, Any]], geometry: Geometry | None) -> bool:
    """False where there are no shapes, or decimals cannot hold them: then edges must."""
    if geometry is None:
        return False
    try:
        shapes = [[plain_number(value) for value in shape] for shape in geometry.shapes]
    except ValueError:
        return False
    for job, shape in zip(jobs, shapes, strict=True):
        job[geometry.kind] = shape
    return True


def _named(sets: Ragged, jobs: Sequence[Id]) -> list[list[Id]]:
    return [[jobs[job] for job in members] for members in sets]
