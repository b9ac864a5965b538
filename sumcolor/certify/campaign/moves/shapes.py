"""Random changes to intervals, arcs and disks. Their conflicts follow from the new shapes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random

from sumcolor.certify.campaign.moves.sketch import Sketch
from sumcolor.model.geometry import TURN, Shape, conflicts_of
from sumcolor.model.problem import Geometry, Problem


def changed(problem: Problem, rng: Random, most_jobs: int) -> Problem:
    """Move an end or a whole shape, drop a job, add a twin, or double the instance."""
    assert problem.geometry is not None
    kind, shapes = problem.geometry.kind, list(problem.geometry.shapes)
    models, choice = list(range(len(shapes))), rng.random()
    job = rng.choice(models)
    if choice < 0.1 and len(models) > 1:
        del models[job], shapes[job]
    elif choice < 0.15 and kind != "arc" and 2 * len(models) <= most_jobs:
        xs = [x for shape in shapes for x in shape]
        shift = max(xs) - min(xs) + 3
        models, shapes = 2 * models, shapes + [(a + shift, b + shift) for a, b in shapes]
    elif choice < 0.4:
        place = rng.randint(0, len(models))
        twin = shapes[job] if rng.random() < 0.5 else _moved(kind, shapes, job, rng)
        models.insert(place, job)
        shapes.insert(place, twin)
        if len(models) > most_jobs:
            gone = rng.randrange(len(models))
            del models[gone], shapes[gone]
    else:
        shapes[job] = _moved(kind, shapes, job, rng)
    return with_jobs(problem, models, shapes)


def with_jobs(
    problem: Problem, models: Sequence[int], shapes: Sequence[Shape] | None = None
) -> Problem:
    """Jobs like these, with the conflicts that their shapes get when read from a file."""
    new = Sketch(False, models, ()).problem_like(problem)
    assert new.geometry is not None
    geometry = Geometry(new.geometry.kind, tuple(shapes or new.geometry.shapes))
    pairs, cliques = conflicts_of(geometry)
    edges = Problem.of(len(models), pairs).edges
    return replace(new, edges=edges, cliques=cliques, geometry=geometry)


def _moved(kind: str, shapes: Sequence[Shape], job: int, rng: Random) -> Shape:
    if kind == "center":
        (x, y), reach = (shapes[job], 100) if rng.random() < 0.6 else (rng.choice(shapes), 200)
        right, up = (Fraction(rng.randint(-reach, reach), 100) for _ in range(2))
        return x + right, y + up
    # Only the order of the ends matters, so a new end lies on another or just beside it.
    ends, kept = list(shapes[job]), rng.choice([0, 1, 0, 1, None])
    for end in {0, 1} - {kept}:
        ends[end] = rng.choice(rng.choice(shapes)) + rng.choice([-2, -1, 0, 1, 2])
    return (ends[0] % TURN, ends[1] % TURN) if kind == "arc" else (min(ends), max(ends))
