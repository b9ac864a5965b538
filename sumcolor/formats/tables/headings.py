"""What a heading says of its column, and which row of a table is its header."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sumcolor.formats.tables.vocabulary import KINDS, LAST_RESORT, ROLES, UNIT_NAMES, UNMISTAKABLE
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, unknown

_LAYOUTS = (("source", "target"), ("job", "resources"), ("job", "conflicts"))
_LONGEST_HEADING = 200
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])")
_UNIT_OR_NUMBER = re.compile(
    r"(?:[ _/-](?:in[ _])?(?:ms|s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|slots|[kmgt]b)"
    r"|\d+)$"
)
_CLOCK_UNIT = re.compile(r"\b(?:(?P<h>hh?:mm)|(?P<min>mm?:ss))", re.IGNORECASE)
_PLURAL_UNIT = re.compile(r"(minute|hour|day|week)\(s\)", re.IGNORECASE)
_PREFIX = re.compile(r"required|optional|assigned|estimated|est|expected|planned|job|task|exam|op")
_NAMING = ("id", "ids", "code", "no", "nr", "number", "name", "names", "list", "needed", "required")
_TIMING = ("date", "time", "datetime", "day", "slot")
_LENGTH = ("minutes", "mins", "min", "hours", "hrs", "seconds", "sec", "days", "ms")
_SUFFIXES = {
    **dict.fromkeys(("job", "source", "target", "bundle", "resources"), _NAMING),
    **dict.fromkeys(("release", "deadline", "lateststart"), _TIMING + _LENGTH),
    "duration": _LENGTH,
}
_PAIR_ENDS = (("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"))


@dataclass(frozen=True)
class Meaning:
    """`word` is the known heading that it rests on, and a lower `rank` is more telling."""

    role: str
    word: str = ""
    rank: tuple[int, int] = (0, 0)
    kind: str = ""
    unit: str | None = None
    told: bool = False

    @property
    def unmistakable(self) -> bool:
        return self.told or (self.word in UNMISTAKABLE and not self.rank[1])


_KNOWN = {
    word: Meaning(role, word, (rank, 0))
    for role, words in ROLES.items()
    for rank, word in enumerate(words)
} | {
    word + plural: Meaning("resources", word + plural, kind=kind)
    for kind, words in (KINDS | {word: (word,) for word in LAST_RESORT}).items()
    for word in words
    for plural in ("", "s")
}


def plain_heading(heading: str) -> str:
    """A heading without case, accents, spaces, punctuation or anything in brackets."""
    letters = _BRACKETED.sub("", unicodedata.normalize("NFKD", heading[:_LONGEST_HEADING]))
    return "".join(filter(str.isalnum, letters)).lower()


def bare_heading(heading: str) -> str:
    """The plain heading, also without a unit or a number at its end."""
    return plain_heading(_UNIT_OR_NUMBER.sub("", heading[:_LONGEST_HEADING].strip().lower()))


def flag(heading: str, role: str) -> str:
    return f"--column {shown(f'{heading}={role}')}"


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning | None:
    """
    >>> [meaning_of(heading).role for heading in ("ExamID", "machine_id", "Due date")]
    ['job', 'resources', 'deadline']
    """
    plain, bare = plain_heading(heading), bare_heading(heading)
    found = _KNOWN.get(plain) or _KNOWN.get(bare) or _with_suffix(bare)
    if not found and (prefix := _PREFIX.match(bare)):
        rest = bare[prefix.end() :]
        found = _KNOWN.get(rest) or _with_suffix(rest)
        if not found or found.role in ("job", "source", "target", "bundle"):
            return None
        found = replace(found, rank=(found.rank[0], len(_NAMING) + len(_LENGTH)))
    return found and replace(found, unit=unit_of(heading))


def _with_suffix(plain: str) -> Meaning | None:
    for role, suffixes in _SUFFIXES.items():
        for rank, suffix in enumerate(suffixes, 1):
            found = _KNOWN.get(plain.removesuffix(suffix))
            if found and found.role == role:
                return replace(found, rank=(found.rank[0], rank))
    return None


def unit_of(heading: str) -> str | None:
    heading = _PLURAL_UNIT.sub(r"\1s", heading[:_LONGEST_HEADING])
    if clock := _CLOCK_UNIT.search(heading):
        return clock.lastgroup
    last = "".join(_WORD.findall(heading)[-1:]).lower()
    return UNIT_NAMES.get(last)


def told_meaning(heading: str, role: str) -> Meaning:
    """A role is "ignore" or any known heading, perhaps with a unit or a kind after a colon."""
    name, _, detail = str(role).partition(":")
    named = Meaning("ignore") if name.strip().lower() == "ignore" else meaning_of(name)
    if named is None:
        raise InputError(unknown("role", role, [*ROLES, "resources", "ignore"]), "--column")
    own = meaning_of(heading)
    if named.role == "resources":
        own_kind = own.kind if own and own.role == "resources" else bare_heading(heading)
        return replace(named, kind=detail.strip() or named.kind or own_kind, told=True)
    if detail and detail not in UNIT_NAMES:
        raise InputError(unknown("unit", detail, dict.fromkeys(UNIT_NAMES.values())), "--column")
    unit = UNIT_NAMES.get(detail) or named.unit or unit_of(heading)
    return replace(named, rank=(-1, 0), unit=None if named.word == "slots" else unit, told=True)


def positions(header: Sequence[str], heading: str) -> list[int]:
    """Where the heading is, as typed or else apart from case and punctuation."""
    for spelled in (str.strip, str.casefold, plain_heading):
        wanted = spelled(heading)
        if found := [at for at, other in enumerate(header) if spelled(other) == wanted]:
            return found if wanted or not heading.strip() else []
    return []


def meanings(header: Sequence[str], told: Mapping[str, str]) -> list[Meaning | None]:
    found = list(map(meaning_of, header))
    for heading, role in told.items():
        meaning = told_meaning(str(heading), role)
        for at in positions(header, str(heading)):
            found[at] = meaning
    roles = {meaning.role for meaning in found if meaning}
    if "job" not in roles and "resources" in roles and not header[0].strip() and not found[0]:
        found[0] = Meaning("job")  # the index, as pandas writes it
    pairs = len(header) > 1 and not roles & {"source", "target"} and are_paired(*header[:2])
    if pairs and not any(meaning and meaning.told for meaning in found[:2]):
        others = {meaning.role for meaning in found[2:] if meaning}
        if not others & {"job", "resources"}:
            found[:2] = Meaning("source", "pair"), Meaning("target", "pair")
    return found


def are_paired(first: str, second: str) -> bool:
    """Whether these head the two ends of a conflict, as "exam1" and "exam2" do."""
    first, second = plain_heading(first), plain_heading(second)
    stem, ends = first[:-1], (first[-1:], second[-1:])
    if stem != second[:-1] or ends not in _PAIR_ENDS:
        return False
    return stem in ("node", "vertex", "item", *ROLES["job"]) or (first, second) == ("u", "v")


def lacking_roles(header: Sequence[str], told: Mapping[str, str]) -> tuple[int, str | None]:
    """How many roles the row names, and what keeps it from being the header of a job table."""
    roles = {meaning.role for meaning in meanings(header, told) if meaning}
    missing = min(([role for role in layout if role not in roles] for layout in _LAYOUTS), key=len)
    if not missing:
        return len(roles), None
    wanted = "'source,target' or 'job,resources'"
    if not roles:
        advice = "name them with --column HEADING=ROLE, or for a graph give --format"
        return 0, f"found no header with the columns {wanted}; {advice}"
    advice = f"if another column is that, give --column HEADING={missing[0]}"
    return len(roles), f"the header has no column {missing[0]!r}; it needs {wanted}; {advice}"
