"""The resources of a job table, from all the columns that name some."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain, combinations

import numpy as np

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.joined import separators_for, split_joined, written_out
from sumcolor.formats.tables.names import NOTHING, Mentions, mentions_in
from sumcolor.formats.tables.remarks import without_remarks
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.spellings import folded, unified
from sumcolor.formats.tables.vocabulary import PERSONS
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

_BARE_LABEL = re.compile(r"#?[\d.]+[a-z]?|[a-z]")
_WHOLE_WITH_COMMA = re.compile(r"\d+,0")
_YES, _NO = {"yes", "y", "true", "x", "✓", "1"}, {"no", "n", "false", "0"}
_UNDECIDED = ("TBD", "TBA", "TBC", "tbd", "tba", "tbc", "?", "unassigned", "Unassigned")
_NO_ROOM = ("online", "remote", "virtual", "zoom", "teams", "phone")
_EVERYONE = ("all", "everyone", "everybody", "all staff", "all hands", "all students")


def resources_in(columns: Sequence[Column], choices: Choices) -> list[Mentions]:
    """For each column, the resources that it names. Equal names are one resource."""
    found = [_mentions(column, choices) for column in columns]
    unsplit = found

    @cache
    def names_for(family: str) -> set[str]:
        alike = (other for other in unsplit if _mix(family, _family(other)))
        return {folded(name) for other in alike for name in other.distinct}

    if choices.separators is None:
        found = [split_joined(own, partial(names_for, _family(own))) for own in found]
    found = without_remarks(found, choices.remarks)
    found = [_without_placeholders(own, found) for own in found]
    return _kept_apart(found)


def users_of(names: list[str], jobs: Ints, job_count: int) -> tuple[list[str], Ragged]:
    """The distinct names, and for each the jobs that it stands beside, once each."""
    distinct, numbers = unified(names)
    pairs = np.sort(numbers * job_count + jobs)
    which, users = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(job_count, 1))
    return distinct, Ragged.grouping(which, users, len(distinct))


def _mentions(column: Column, choices: Choices) -> Mentions:
    cells = [cell for cell in column.cells if cell not in NOTHING]
    answers = set(map(str.lower, cells)) if cells and cells[0].lower() in _YES | _NO else set()
    if answers <= _YES | _NO and answers & {"yes", "no", "true", "false", "✓"}:
        if not column.meaning.told:
            raise InputError(
                f"the column {shown(column.heading)} says yes or no; give "
                f"{column.flag('resources')} if it is one resource, or {column.flag('ignore')}"
            )
        rows = [row for row, cell in enumerate(column.cells) if cell.lower() in _YES]
        return Mentions(
            column, [column.heading] * len(rows), ints(rows), frozenset([column.heading])
        )
    if choices.separators is not None:
        return mentions_in(column, choices.separators + "\n")
    if all(map(_WHOLE_WITH_COMMA.fullmatch, cells)):
        column = replace(column, cells=[cell.removesuffix(",0") for cell in column.cells])
    column = replace(column, cells=written_out(column))
    return mentions_in(column, separators_for(column))


def _family(found: Mentions) -> str:
    kind = found.column.meaning.kind
    return "person" if kind in PERSONS else kind if kind in ("", "room") else "thing"


def _mix(family: str, other: str) -> bool:
    """Whether two columns can name the same thing."""
    return family == other or not family or not other


def _without_placeholders(found: Mentions, columns: Sequence[Mentions]) -> Mentions:
    """Two jobs whose room is "TBD" share no room, and a meeting of "all" needs everyone."""
    family, meant = _family(found), dict[str, Sequence[str]]()
    short = [name for name in found.distinct if len(name) <= 12 and name not in found.quoted]
    has_initials = "NA" in short and any(n.isupper() and n.isalpha() and n != "NA" for n in short)
    for name in short:
        word = name.lower()
        if word == "any" and not found.column.meaning.told:
            raise InputError(
                f"{shown(name)} is a choice of resources, which sumcolor cannot honour; name one, "
                f"or give {found.column.flag('resources')} if this is a name",
                found.place_of(name),
            )
        missing = name in _UNDECIDED or (name == "NA" and not has_initials)
        if missing or (family == "room" and word in _NO_ROOM):
            warn(f"{found.place_of(name)}: took {shown(name)} to mean no resource")
            meant[name] = ()
        elif family == "person" and word in _EVERYONE:
            kind = found.column.meaning.kind
            alike = (other.distinct for other in columns if other.column.meaning.kind == kind)
            meant[name] = [n for n in dict.fromkeys(chain(*alike)) if n not in _UNDECIDED]
            size = len(meant[name]) * found.names.count(name)
            limits.check_size(size, limits.MAX_LINKS, "names in lists")
            warn(f"{found.place_of(name)}: took {shown(name)} to mean everyone in this column")
    return found.replaced(meant)


def _kept_apart(columns: list[Mentions]) -> list[Mentions]:
    """Room 2 and machine 2 are two things, so each gets its kind before its name."""
    by_kind: dict[str, dict[str, Mentions]] = {}
    if len({found.column.meaning.kind for found in columns}) < 2:
        return columns
    for found in columns:
        names = by_kind.setdefault(found.column.meaning.kind, {})
        names |= dict.fromkeys(map(folded, found.distinct), found)
    apart = set()
    for first, second in combinations(by_kind.values(), 2):
        for name in sorted(first.keys() & second.keys()):
            if _are_two(name, first[name], second[name]):
                apart.add(name)
    return [
        found.replaced(
            {
                name: [f"{kind} {name}"]
                for name in found.distinct
                if (kind := found.column.meaning.kind)
                and (folded(name) in apart or name.replace(".", "").isdecimal())
            }
        )
        for found in columns
    ]


def _are_two(name: str, first: Mentions, second: Mentions) -> bool:
    """Whether a name that stands in columns of two kinds means two things."""
    one, other = first.column, second.column
    kinds = one.meaning.kind, other.meaning.kind
    if _BARE_LABEL.fullmatch(name):
        persons = _family(first) == _family(second) == "person"
        if "" not in kinds and not (persons and ("person" in kinds or "student" not in kinds)):
            return True
    elif _mix(_family(first), _family(second)):
        return False
    if one.meaning.told or other.meaning.told:
        return True
    if not one.meaning.kind:
        one, other, first = other, one, second
    spelled = next(own for own in first.distinct if folded(own) == name)
    raise InputError(
        f"{shown(spelled)} also stands under {shown(other.heading)}, and may be one resource or "
        f"two; give {other.flag(f'resources:{one.meaning.kind}')} for one, or "
        f"{other.flag('resources')} for two",
        first.place_of(spelled),
    )
