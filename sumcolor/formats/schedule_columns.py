"""The columns of a schedule: one row for each run of consecutive colors, in order of start."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from sumcolor.formats.columns import Column, Picked
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance


def schedule_columns(
    instance: Instance,
    coloring: Coloring,
    texts: Callable[[Sequence[object]], list[str]],
    time: Callable[[int, bool], object] | None,
) -> dict[str, Column]:
    """`texts` writes names, and `time` a start or an end; without it there are only colors."""

    def cells(names: Sequence[object], chosen: Ints) -> Picked:
        return Picked(texts(names), chosen)

    order = np.argsort(coloring.lows, kind="stable")
    jobs, starts, finishes = coloring.owners[order], coloring.lows[order], coloring.highs[order]
    columns: dict[str, Column] = {"job": cells(instance.jobs, jobs)}
    if instance.color == "edges":
        columns |= {key: cells(*named) for key, named in needs_columns(instance, jobs).items()}
    columns |= {"start": starts, "finish": finishes, "duration": finishes - starts + 1}
    if time is None:
        return columns
    scale, written = instance.timescale, cache(time)
    unit = f" ({scale.unit})" if scale and scale.style == "number" else ""
    columns[f"start time{unit}"] = [written(start - 1, False) for start in starts.tolist()]
    columns[f"end time{unit}"] = [written(finish, True) for finish in finishes.tolist()]
    if instance.color != "edges":
        columns |= {key: cells(*named) for key, named in needs_columns(instance, jobs).items()}
    return columns


def needs_columns(instance: Instance, jobs: Ints) -> dict[str, tuple[Sequence[object], Ints]]:
    """What these jobs need: for each heading, some names, and which of them each job has."""
    if instance.color == "edges":
        sources, targets = instance.problem.edges[jobs].T
        return {"source": (instance.vertex_ids, sources), "target": (instance.vertex_ids, targets)}
    if not instance.listed_resources:
        return {}
    names, users = instance.listed_resources
    needs = users.transposed(len(instance.jobs))
    return {"resources": (["; ".join(sorted(names[at] for at in own)) for own in needs], jobs)}
