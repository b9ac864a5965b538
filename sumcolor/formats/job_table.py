"""A table of jobs: transfers between a source and a target, or jobs that need resources."""

from __future__ import annotations

from difflib import get_close_matches

import numpy as np

from sumcolor.formats.files import Source
from sumcolor.formats.headings import find_header, plain_heading
from sumcolor.formats.sheet import Sheet, readings
from sumcolor.formats.spellings import unified
from sumcolor.formats.table_lists import bundles_of, resources_of
from sumcolor.model import values
from sumcolor.model.arrays import ints
from sumcolor.model.draft import Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.values import check_distinct, shown, warn

_OTHER_NAMES = {
    "job": "jobid id jobname name task taskid taskname transfer transferid flow flowid "
    "activity meeting exam operation file",
    "source": "src from sender origin sourcehost sourcenode fromhost fromnode node1",
    "target": "dst dest destination to receiver sink tgt targethost targetnode destinationhost "
    "tohost tonode node2",
    "duration": "demand length processingtime runtime transfertime dur time slots seconds "
    "minutes mins hours days size",
    "resources": "resource needs requires uses machines machine rooms room people attendees "
    "participants staff equipment",
    "weight": "weights importance priority",
    "bundle": "bundles bundleid coflow group batch project",
    "bundleweight": "coflowweight groupweight batchweight projectweight",
    "concurrency": "bundleconcurrency maxconcurrency maxconcurrent maxparallel parallelism",
}
COLUMNS = {column: tuple(names.split()) for column, names in _OTHER_NAMES.items()}
LAYOUTS = (("source", "target"), ("job", "resources"))
_NUMERIC = ("duration", "weight", "bundleweight", "concurrency")
_TOTALS = ("total", "totals", "grandtotal", "sum")


def has_header(text: str) -> bool:
    try:
        find_header(text, COLUMNS, LAYOUTS)
    except InputError:
        return False
    return True


def parse(source: Source, variant: Variant) -> Instance:
    sheet = Sheet(source.text, COLUMNS, LAYOUTS, numeric=_NUMERIC, repeatable=("resources",))
    _drop_total(sheet)
    _check_headings(sheet)
    jobs = Items()
    if "job" in sheet:
        jobs.ids = sheet.filled("job")
        check_distinct(jobs.ids, lambda row: f"line {sheet.lines[row]}")
    if "duration" in sheet:
        jobs.demands = sheet.numbers("duration", _duration)
    draft = _needs(sheet, jobs) if "resources" in sheet else _transfers(sheet, jobs)
    weighs_bundles = variant.objective in (None, "finish")
    draft.bundles, jobs.weights = bundles_of(sheet, weighs_bundles)
    return instance_from_draft(draft, variant)


def _duration(value: object) -> int:
    return values.positive_integer(value, "a duration")


def _transfers(sheet: Sheet, jobs: Items) -> Draft:
    names = [""] * (2 * len(sheet.lines))
    names[0::2], names[1::2] = sheet.filled("source"), sheet.filled("target")
    hosts, numbers = unified(names, in_pairs=True)
    ends = numbers.reshape(-1, 2)
    for row in np.flatnonzero(ends[:, 0] == ends[:, 1])[:1]:
        cause = f"the source and the target are both {shown(names[2 * row])}"
        raise InputError(cause, f"line {sheet.lines[row]}")
    return Draft(Items(hosts), ends, jobs, variant=Variant(color="edges"))


def _needs(sheet: Sheet, jobs: Items) -> Draft:
    names, users = resources_of(sheet)
    pairs = users.select(np.flatnonzero(users.sizes == 2))
    cliques = users.select(np.flatnonzero(users.sizes > 2))
    ends = ints(pairs.members.reshape(-1, 2))
    return Draft(jobs, ends, cliques=cliques, listed_resources=(names, users))


def _drop_total(sheet: Sheet) -> None:
    """A last row that adds up the others is no job."""
    if not sheet.lines:
        return
    cells = sheet.last_row()
    texts = [cell for cell in cells if not readings(cell)]
    if len(cells) > 1 and len(texts) == 1 and plain_heading(texts[0]) in _TOTALS:
        warn(f"ignored line {sheet.lines[-1]}, which looks like a total")
        sheet.drop_last_row()


def _check_headings(sheet: Sheet) -> None:
    """A misspelt or unknown column must not quietly change the answer."""
    place = f"line {sheet.header_line}"
    if "resources" in sheet and "source" in sheet and "target" in sheet:
        raise InputError("a table has either a source and a target, or resources, not both", place)
    if "resources" in sheet:
        sheet.disregard("source", "target")
    others = sheet.other_columns()
    absent = [column for column in (*_NUMERIC, "bundle") if column not in sheet]
    for heading, cells in others.items():
        for nearest in get_close_matches(plain_heading(heading), absent, n=1, cutoff=0.8):
            raise InputError(f"unknown column {shown(heading)}; the nearest is {nearest!r}", place)
        if "duration" in absent and cells and readings(cells[0].strip()):
            cause = f"there is no column 'duration'; if it is {shown(heading)}, rename that"
            raise InputError(cause, place)
    if others:
        warn(f"ignored the column{'s' * (len(others) > 1)} {', '.join(map(shown, others))}")
    if "duration" in absent:
        warn("there is no column 'duration', so every job takes 1")
    if "weight" in sheet and plain_heading(sheet.heading("weight")) == "priority":
        warn("the priority is read as a weight: a larger one is more urgent")
