"""What follows a name: a share as in "Hoist[50%]", a number of units, or a note."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from sumcolor.formats.choices import Remarks
from sumcolor.formats.tables.names import Mentions
from sumcolor.formats.tables.spellings import folded
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

_LONGEST_NAME = 200
_SUSPECT = re.compile(r"[(\[<%:*×=]|\bx ?\d|\d ?x ")
_AMOUNT = r"\d{1,9}(?:[.,]\d{1,9})?"
_REMARKED = (
    re.compile(r"(?P<name>.*?\S) ?[(\[<](?P<remark>[^()\[\]<>]*)[)\]>]"),
    re.compile(rf"(?P<name>.*?[^\s:@=-])[ :@=-]+(?P<remark>{_AMOUNT} ?%)"),
    re.compile(rf"(?P<name>.*?\S)(?P<remark>(?: x| ?[×*]) ?{_AMOUNT})"),
    re.compile(rf"(?P<name>.*?\S) ?[:=] ?(?P<remark>{_AMOUNT})"),
    re.compile(rf"(?P<remark>{_AMOUNT} ?[x×%]) (?P<name>\S.*)"),
)
_SHARE = re.compile(
    rf"(?P<percent>{_AMOUNT}) ?%|[x×*] ?(?P<after>{_AMOUNT})|(?P<before>{_AMOUNT}) ?[x×]"
    r"|(?P<part>0?[.,]\d{1,9})"
)
_PART_PLAYED = re.compile(
    r"optional|required|chair|lead|host|organi[sz]er|presenter|notes|minutes|remote|online|guest"
    r"|tentative|accepted",
    re.IGNORECASE,
)


def without_remarks(columns: Sequence[Mentions], told: Remarks | None) -> list[Mentions]:
    """Remarks that only decorate a resource are dropped. Those that tell two apart are kept."""
    if told == "keep" or not any(_SUSPECT.search("\n".join(found.distinct)) for found in columns):
        return list(columns)
    uses = Counter(name for found in columns for name in found.names)
    split = {name: _split(name) for name in uses}
    spellings = defaultdict(list)
    for name, (bare, _) in split.items():
        spellings[folded(bare)].append(name)
    meant: dict[str, list[str]] = {}
    for names in spellings.values():
        remarks = {name: split[name][1] for name in names}
        if any(remarks.values()) and (told or _decorate(remarks, uses, columns)):
            meant |= {name: [split[name][0]] for name in names}
    return [found.replaced(meant) for found in columns]


def _split(name: str) -> tuple[str, str]:
    for pattern in _REMARKED if len(name) <= _LONGEST_NAME else ():
        if match := pattern.fullmatch(name):
            return match["name"], match["remark"].strip()
    return name, ""


def _decorate(remarks: dict[str, str], uses: Counter[str], columns: Sequence[Mentions]) -> bool:
    """Whether these names, which differ only in their remarks, are one resource."""
    first = next(name for name, remark in remarks.items() if remark)

    def place() -> str:
        return next(found.place_of(first) for found in columns if first in found.distinct)

    notes = {remark for remark in remarks.values() if remark and _share(remark) is None}
    if any(_share(remark) is not None for remark in remarks.values()):
        shares = sorted(
            1 if (share := _share(remark)) is None else share
            for name, remark in remarks.items()
            for _ in range(min(uses[name], 2))
        )
        if len(shares) > 1 and (shares[0] + shares[1] <= 1 or shares[-1] > 1):
            raise InputError(
                f"{shown(first)} suggests that jobs can use this resource together, which sumcolor "
                "cannot honour; give --remarks drop to let one job use it at a time",
                place(),
            )
    notes = {note for note in notes if not _PART_PLAYED.fullmatch(note)}
    if not notes:
        return True
    if len(remarks) == 1:
        return False
    if len(notes) == 1 and "@" in min(notes):
        return True
    other = next(name for name in remarks if name != first)
    if len(notes) < len(remarks):
        raise InputError(
            f"{shown(first)} and {shown(other)} may be one resource or two; "
            "give --remarks drop for one, or --remarks keep for two",
            place(),
        )
    warn(f"took {shown(first)} and {shown(other)} as two resources; if not, give --remarks drop")
    return False


def _share(remark: str) -> Fraction | None:
    if not (match := _SHARE.fullmatch(remark)):
        return None
    amount = Fraction(match[str(match.lastgroup)].replace(",", "."))
    return amount / 100 if match["percent"] else amount
