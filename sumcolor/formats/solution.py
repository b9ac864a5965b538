"""The solution file: JSON, or a schedule for spreadsheets."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from sumcolor.formats.files import FilePath, Source, opened, suffix_of, write_atomically
from sumcolor.formats.instance_json import json_bytes, parse_json
from sumcolor.formats.schedule import parse_schedule, schedule_bytes
from sumcolor.model.claim import ClaimedSolution, claim_from_document
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.model.values import collector_paused

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_JOBS_AT_ONCE = 10_000


def write_solution(path: FilePath, instance: Instance, result: Result) -> None:
    write_atomically(path, solution_bytes(path, instance, result))


@collector_paused()
def solution_bytes(path: FilePath, instance: Instance, result: Result) -> bytes:
    """JSON, or a schedule where the name ends in .csv, .tsv or .xlsx.

    Without a coloring the schedule has only its headings, so that no old one passes for it.
    """
    suffix = suffix_of(path)
    if suffix in (*_SEPARATORS, ".xlsx"):
        none = Coloring.from_pieces(len(instance.jobs), [], [], [])
        coloring = none if result.coloring is None else result.coloring.numbered
        if suffix in _SEPARATORS:
            return schedule_bytes(instance, coloring, _SEPARATORS[suffix])
        from sumcolor.formats.schedule_workbook import workbook_bytes

        return workbook_bytes(instance, result, coloring)
    if result.coloring is None or len(result.coloring) <= _JOBS_AT_ONCE:
        return json_bytes(result.to_dict())
    runs = _coloring_json(instance, result.coloring.numbered)
    return json_bytes(result.heading() | {"coloring": runs})


def _coloring_json(instance: Instance, coloring: Coloring) -> object:
    """A large coloring, encoded part by part, with no list for each job."""
    import msgspec

    parts = []
    for first in range(0, len(coloring), _JOBS_AT_ONCE):
        offsets = coloring.offsets[first : first + _JOBS_AT_ONCE + 1]
        pieces = slice(offsets[0], offsets[-1])
        runs = list(
            zip(coloring.lows[pieces].tolist(), coloring.highs[pieces].tolist(), strict=True)
        )
        sets: Iterable[object] = zip(runs)
        if not (np.diff(offsets) == 1).all():
            ends = (offsets - offsets[0]).tolist()
            sets = map(runs.__getitem__, map(slice, ends, ends[1:]))
        jobs = instance.jobs[first : first + _JOBS_AT_ONCE]
        parts.append(msgspec.json.encode(dict(zip(jobs, sets, strict=True)))[1:-1])
    return msgspec.Raw(b"{%b}" % b",".join(parts))


def read_solution(
    path: FilePath, instance: Instance, encoding: str | None = None, *, earlier: bool = False
) -> ClaimedSolution:
    """What a solution file or a schedule claims. It is not checked yet.

    `encoding` is for a file that is not UTF-8, as a spreadsheet may have saved it again.
    In an `earlier` plan, to be replanned, the times count and not the colors.
    """
    with opened(path) as source:
        if source.data.startswith(b"PK\x03\x04"):
            from sumcolor.formats.schedule_workbook import parse_workbook

            return parse_workbook(source.data, instance, earlier=earlier)
        if encoding is not None and not _is_utf8(source.data):
            source = Source(source.name, source.data, encoding)
        if source.suffix == ".json" or source.text.lstrip().startswith(("{", "[")):
            return claim_from_document(instance, parse_json(source.text))
        return parse_schedule(source.text, instance, earlier=earlier)


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data
