"""A coloring as a spreadsheet: one row for each run of consecutive colors, in order of start."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from sumcolor.formats.cells import safe_cell, table_bytes
from sumcolor.formats.sheet import Sheet
from sumcolor.model import values
from sumcolor.model.arrays import Ints
from sumcolor.model.claim import ClaimedSolution, claim_from_intervals
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Id, Instance

_COLUMNS = {"job": ("id", "task", "name"), "start": (), "finish": ("end",)}


def schedule_bytes(instance: Instance, coloring: Coloring, separator: str) -> bytes:
    order = np.argsort(coloring.lows, kind="stable")
    jobs, starts, finishes = coloring.owners[order], coloring.lows[order], coloring.highs[order]
    columns: dict[str, Sequence[object]] = {"job": _cells(instance.jobs, jobs)}
    if instance.color == "edges":
        ends = _cells(instance.vertex_ids, instance.problem.edges[jobs].ravel())
        columns |= {"source": ends[0::2], "target": ends[1::2]}
    columns |= {"start": starts.tolist(), "finish": finishes.tolist()}
    columns["duration"] = (finishes - starts + 1).tolist()
    return table_bytes(chain([columns], zip(*columns.values(), strict=True)), separator)


def _cells(ids: Sequence[Id], chosen: Ints) -> list[str]:
    return list(map([safe_cell(name) for name in ids].__getitem__, chosen.tolist()))


def parse_schedule(text: str, instance: Instance) -> ClaimedSolution:
    sheet = Sheet(text, _COLUMNS, [("job", "start", "finish")])
    # A spreadsheet may have dropped the quote that kept a name from being a formula.
    jobs = {job: job for job in instance.job_numbers}
    jobs |= {safe_cell(job): job for job in instance.job_numbers}
    intervals: dict[str, list[tuple[int, int]]] = {}
    starts, finishes = sheet.numbers("start", values.color), sheet.numbers("finish", values.color)
    cells = sheet.texts("job") if "" in jobs else sheet.filled("job")
    for cell, start, finish in zip(cells, starts, finishes, strict=True):
        job = jobs.get(cell, cell)
        intervals.setdefault(job, []).append((start, finish))
    return claim_from_intervals(instance, intervals.items())
