"""Columns that may not be what their headings suggest, or that must not be passed over."""

from __future__ import annotations

import re
from difflib import get_close_matches

from sumcolor.formats.tables.columns import NUMERIC_ROLES, Columns
from sumcolor.formats.tables.headings import bare_heading, plain_heading
from sumcolor.formats.tables.names import NOTHING, mentions_in
from sumcolor.formats.tables.numbers import readings
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.times import is_length
from sumcolor.formats.tables.vocabulary import DOUBTFUL_TIMES, LABELS, PERSONS, UNSUPPORTED
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

_COUNT = re.compile(
    r"(~|ca\.? ?|approx\.? ?|up to )?(0|[1-9]\d{0,5})(\.0+)?( ?[-–] ?\d{1,4})?\+?"
    r"( (people|persons?|students|attendees|staff|pax))?",
    re.IGNORECASE,
)
_LISTED_NUMBERS = re.compile(r"\d ?[;,| \n/&+] ?\d|^[\[({]\d|\d;$")
_COLLECTIVE = ("people", "staff", "personnel", "crew", "enrolled")
_TIME_OF_DAY = re.compile(r"(0?[7-9]|1\d|2[0-3]):\d\d(:00)?")
_GATHERINGS = ("exam", "meeting", "course", "lesson", "lecture", "class", "session", "subject")
_STATES_NOTHING = NOTHING | {"0", "0.0", "[]"}


def check_columns(columns: Columns, has_durations: bool) -> None:
    """`has_durations` is false where the rows are conflicts between jobs, and not jobs."""
    for column in columns.all("resources"):
        if not column.meaning.told:
            _check_head_count(columns, column)
            _check_needs_no_job(columns, column)
    _check_guessed_roles(columns)
    unasked = [column for column in columns.ignored if not column.meaning.told]
    for column in unasked:
        _check_constraint(column, columns)
        if has_durations and column.meaning.role == "unknown":
            _check_unknown(column, columns)
    if unasked:
        headings = ", ".join(shown(column.heading) for column in unasked)
        warn(f"ignored the column{'s' * (len(unasked) > 1)} {headings}")
    if "weight" in columns and plain_heading(columns["weight"].heading) == "priority":
        warn("the priority is read as a weight: a larger one is more urgent")


def _check_head_count(columns: Columns, column: Column) -> None:
    """Under "attendees", 6 is more likely six people than the person with that number."""
    meaning = column.meaning
    several = meaning.word.endswith("s") or meaning.word in _COLLECTIVE
    counted = re.search(r"#|\b(count|number|no)\b\W*$|\b(needed|required)$", column.heading.lower())
    named = plain_heading(column.heading).endswith(("id", "ids", "code"))
    others = len(columns.all("resources")) > 1
    if not (meaning.kind in PERSONS or (meaning.kind and others)) or not several or named:
        return
    cells = [cell for cell in dict.fromkeys(column.cells) if cell not in NOTHING]
    counts = [cell for cell in cells if _COUNT.fullmatch(cell)]
    if not counts or any(map(_LISTED_NUMBERS.search, cells)):
        return
    if others and len(counts) == len(cells) and (counted or not meaning.unmistakable):
        columns.ignore(column)
        return
    raise InputError(
        f"{shown(counts[0])} may be a head count, or the number that one goes by; give "
        f"{column.flag('ignore')} for a count, or {column.flag('resources')}",
        column.place_of(counts[0]),
    )


def _check_needs_no_job(columns: Columns, column: Column) -> None:
    """Under "requires" may stand the jobs that have to come first."""
    if column.meaning.word not in ("requires", "needs"):
        return
    found, jobs = mentions_in(column), columns["job"].cells
    telling = len(columns.all("resources")) > 1 or not all(map(str.isdecimal, found.distinct))
    if found.names and telling and set(jobs).issuperset(found.distinct):
        raise InputError(
            f"{shown(found.names[0])} is a job, so this may be an order between jobs, which "
            f"sumcolor cannot honour; give {column.flag('ignore')} or {column.flag('resources')}",
            found.place_of(found.names[0]),
        )


def _check_guessed_roles(columns: Columns) -> None:
    gathers = "job" in columns and columns["job"].meaning.word in _GATHERINGS
    taught = any(column.meaning.kind == "teacher" for column in columns.all("resources"))
    for column in columns.all("duration") + columns.all("bundle"):
        word, unit = column.meaning.word, column.meaning.unit
        if column.meaning.told:
            continue
        if word == "time" and not unit and any(map(_TIME_OF_DAY.fullmatch, column.cells)):
            doubt, other = "a duration or a time of day", "release"
        elif word == "size" and gathers and not unit:
            doubt, other = "a duration or a head count", "ignore"
        elif word == "group" and gathers and taught:
            doubt, other = "a bundle of jobs or a group of students", "resources"
        else:
            continue
        raise InputError(
            f"the column {shown(column.heading)} may be {doubt}; "
            f"give {column.flag(column.meaning.role)} or {column.flag(other)}",
            columns.place,
        )


def _check_constraint(column: Column, columns: Columns) -> None:
    if _STATES_NOTHING.issuperset(column.cells):
        return
    bare, heading = bare_heading(column.heading), shown(column.heading)
    place, kinds = columns.place, {other.meaning.kind for other in columns.all("resources")}
    if bare == "capacity" and kinds and "room" not in kinds and set(column.cells) - {"", "1"}:
        bare = "resourcecapacity"  # beside a room, it is the number of seats
    for statement, pattern in UNSUPPORTED.items():
        if pattern.fullmatch(bare):
            raise InputError(
                f"the column {heading} states {statement}, which sumcolor cannot honour; "
                f"to solve without it, give {column.flag('ignore')}",
                place,
            )
    for role, pattern in DOUBTFUL_TIMES.items():
        if pattern.fullmatch(bare):
            raise InputError(
                f"the column {heading} may be a limit on the job's time, or a mere note; "
                f"give {column.flag(role)} or {column.flag('ignore')}",
                place,
            )


def _check_unknown(column: Column, columns: Columns) -> None:
    """A misspelt or unknown column must not quietly change the answer."""
    roles = (*NUMERIC_ROLES, "bundle", "release", "deadline")
    absent, plain = [role for role in roles if role not in columns], plain_heading(column.heading)
    for nearest in get_close_matches(plain, absent, n=1, cutoff=0.8):
        raise InputError(
            f"unknown column {shown(column.heading)}; the nearest is {nearest!r}; "
            f"give {column.flag(nearest)} or {column.flag('ignore')}",
            columns.place,
        )
    first = next(filter(None, column.cells), "")
    if (
        "duration" in absent
        and not LABELS.fullmatch(plain)
        and (readings(first) or is_length(first))
    ):
        raise InputError(
            f"there is no column 'duration'; if it is {shown(column.heading)}, "
            f"give {column.flag('duration')}, and else {column.flag('ignore')}",
            columns.place,
        )
