"""A table of jobs: transfers between a source and a target, or jobs that need resources."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from sumcolor.formats.choices import Choices, Rows
from sumcolor.formats.files import Source
from sumcolor.formats.tables.bundles import listed_bundles, weigh
from sumcolor.formats.tables.columns import Columns
from sumcolor.formats.tables.delimited import sheet_of
from sumcolor.formats.tables.doubts import check_columns
from sumcolor.formats.tables.headings import lacking_roles, plain_heading
from sumcolor.formats.tables.names import NOTHING, mentions_in
from sumcolor.formats.tables.numbers import readings
from sumcolor.formats.tables.repeats import (
    kind_of_rows,
    merge_rows,
    numbered_apart,
    operation_names,
)
from sumcolor.formats.tables.resources import resources_in, users_of
from sumcolor.formats.tables.sheet import Sheet
from sumcolor.formats.tables.spellings import folded, unified
from sumcolor.formats.tables.times import is_length
from sumcolor.formats.tables.timing import fill_in_times
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.draft import Bundles, Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.timescale import Timescale, length_text
from sumcolor.model.values import check_distinct, in_order_of_appearance, shown, warn

_TOTALS = ("total", "totals", "grandtotal", "sum")


def parse(source: Source, choices: Choices) -> Instance:
    header_test = partial(lacking_roles, told=choices.columns)
    return instance_from_sheet(sheet_of(source.text, header_test), choices)


def instance_from_sheet(sheet: Sheet, choices: Choices) -> Instance:
    _drop_total(sheet)
    columns = Columns(sheet, choices)
    is_graph = _rows_are_conflicts(columns, choices)
    check_columns(columns, has_durations=not is_graph)
    if not sheet.lines:
        warn("the table has no rows, so there are no jobs")
    elif "duration" not in columns and not is_graph:
        warn("there is no column 'duration', so every job takes 1")
    if "source" in columns:
        draft, rows = _transfers(columns, choices, is_graph), "conflicts" if is_graph else "jobs"
        jobs, lines = draft.edges, columns["source"].lines
    else:
        draft, rows = _needs(columns, choices)
        jobs, lines = draft.vertices, columns["job"].lines
    scale = fill_in_times(jobs, columns, choices)
    if "bundle" in columns:
        draft.bundles = listed_bundles(columns, choices)
    jobs.weights = weigh(columns, draft.bundles, lines, choices)
    instance = instance_from_draft(draft, choices)
    how_read = _how_read(sheet, columns, rows, len(instance.jobs), scale)
    return replace(instance, timescale=None if is_graph else scale, how_read=how_read)


def _rows_are_conflicts(columns: Columns, choices: Choices) -> bool:
    """Under "exam1" and "exam2" stand jobs, where under "source" and "target" stand hosts."""
    if "source" not in columns:
        return False
    source = columns["source"].meaning
    of_nodes = source.word.endswith("node") and not source.unmistakable
    paired = (source.word == "pair" or of_nodes) and "duration" not in columns
    return choices.color == "vertices" or (paired and choices.color is None)


def _transfers(columns: Columns, choices: Choices, is_graph: bool) -> Draft:
    lines, jobs = columns["source"].lines, Items()
    if len(columns.all("duration")) == 1:
        columns["duration"].filled()
    if "job" in columns and not is_graph:
        ids = columns["job"].filled()
        jobs.ids = numbered_apart(ids) if choices.rows == "jobs" else ids
        check_distinct(jobs.ids, lambda row: f"line {lines[row]}")
    names = [""] * (2 * len(lines))
    names[0::2], names[1::2] = columns["source"].filled(), columns["target"].filled()
    hosts, numbers = unified(names, in_pairs=True)
    for host in hosts if any(mark in "".join(hosts) for mark in ";[") else ():
        if "; " in host or host.startswith(("['", '["')):
            cause = f"{shown(host)} lists several hosts; give each transfer a row of its own"
            raise InputError(cause, f"line {lines[names.index(host) // 2]}")
    ends = numbers.reshape(-1, 2)
    for row in () if is_graph else np.flatnonzero(ends[:, 0] == ends[:, 1])[:1]:
        cause = f"the source and the target are both {shown(names[2 * row])}"
        raise InputError(cause, f"line {lines[row]}")
    color = Variant("vertices" if is_graph and "bundle" not in columns else "edges")
    return Draft(Items(hosts), ends, jobs, variant=color)


def _needs(columns: Columns, choices: Choices) -> tuple[Draft, Rows]:
    ids = columns["job"].filled()
    found = resources_in(columns.all("resources"), choices)
    names = list(chain.from_iterable(own.names for own in found))
    owners = np.concatenate([ints([]), *(own.rows for own in found)])
    job_of_row, bundles = ints(np.arange(len(ids))), Bundles()
    rows = choices.rows or kind_of_rows(columns, found)
    if rows == "enrolments":
        ids, job_of_row = unified(ids)
        merge_rows(columns, job_of_row)
    elif rows == "operations":
        warn("a job's operations never overlap, but may run in any order")
        bundles = Bundles(*users_of(ids, job_of_row, len(ids)))
        names += [f"{columns['job'].heading} {name}" for name in ids]
        owners, ids = np.concatenate([owners, job_of_row]), operation_names(columns)
    elif choices.rows:
        ids = numbered_apart(ids)
    resources, users = users_of(names, job_of_row[owners], len(ids))
    pairs = users.select(np.flatnonzero(users.sizes == 2)).members.reshape(-1, 2)
    cliques = users.select(np.flatnonzero(users.sizes > 2))
    ends = ints(np.vstack([pairs, *_conflicts(columns, ids, job_of_row)]))
    listed = resources, users
    return Draft(Items(ids), ends, cliques=cliques, bundles=bundles, listed_resources=listed), rows


def _conflicts(columns: Columns, ids: list[str], job_of_row: Ints) -> list[Ints]:
    """The pairs of jobs in the columns that name, for each job, those that it conflicts with."""
    pairs = []
    for column in columns.all("conflicts"):
        found = mentions_in(column)
        numbers = {folded(job): at for at, job in enumerate(ids)}
        numbers |= {job: at for at, job in enumerate(ids)}
        names, named = in_order_of_appearance(found.names)
        jobs = [numbers.get(name, numbers.get(folded(name))) for name in names]
        if None in jobs:
            name = names[jobs.index(None)]
            cause = f"there is no job {shown(name)}; to do without, give {column.flag('ignore')}"
            raise InputError(cause, found.place_of(name))
        pairs.append(np.column_stack([job_of_row[found.rows], np.array(jobs, dtype=int)[named]]))
    return pairs


def _drop_total(sheet: Sheet) -> None:
    """A last row that adds up the others is no job."""
    if not sheet.lines:
        return
    cells = sheet.last_row()
    texts = [cell for cell in cells if not (readings(cell) or is_length(cell) or cell in NOTHING)]
    if len(cells) > 1 and len(texts) == 1 and plain_heading(texts[0]) in _TOTALS:
        warn(f"ignored line {sheet.lines[-1]}, which looks like a total")
        sheet.drop_last_row()


def _how_read(
    sheet: Sheet, columns: Columns, rows: str, count: int, scale: Timescale | None
) -> tuple[str, ...]:
    size = f"{count:,} job{'s' * (count != 1)}"
    if rows == "operations":
        size += f", the operations of {len(set(columns['job'].cells)):,}"
    elif rows != "jobs":
        size += f", from {len(sheet.lines):,} rows of {rows}"
    if sheet.name is not None:
        size += f" on the sheet {shown(sheet.name)}"
    notes = []
    if scale:
        start = f", from {scale.text(0)}" if scale.origin else ""
        notes.append(f"a color is {length_text(scale.step)}{start}")
    if columns.ignored:
        notes.append(f"ignored: {', '.join(shown(column.heading) for column in columns.ignored)}")
    return f"{size}; {columns.description()}", *["; ".join(notes)] * bool(notes)
