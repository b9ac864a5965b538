"""Names joined by something that can also be part of a name: a space, "and", "&" or "/"."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from sumcolor.formats.tables.names import NOTHING, SEPARATORS, Mentions
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.spellings import folded
from sumcolor.formats.tables.vocabulary import PERSONS
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

Parts = Mapping[str, Sequence[str]]

_AND = re.compile(r"(?:^| )(?:and|AND|And|&|\+) ")
_TIGHT_MARK = re.compile(r"[/&+]")
_HYPHEN = re.compile(r"[-–\\]")
_NUMBERED = re.compile(r"(\D*+)(\d{1,9})")
_RANGE = re.compile(r"(\D*+)(\d{1,9}) ?[-–] ?(?:\1)?(\d{1,9})")
_OUTSIDE_BRACKETS = r"(?![^()]{0,80}\))"
_LABEL = r"(?:\d{1,6}[a-zA-Z]?|[A-Z])"
_ELIDED = re.compile(rf"([^\W\d]+?)s? ({_LABEL}(?:(?: ?[,/&+] ?|,? and ){_LABEL})+)")
_NUMBERED_NAME = re.compile(r"\D+ ([A-Z]|[A-Z]?[\d.]+[a-zA-Z]?)")
_FIRM = re.compile(f"[{SEPARATORS}]")


def separators_for(column: Column) -> str:
    """The usual ones, but no comma where names are written as in "Lee, Ann; Roy, Bob"."""
    if column.meaning.kind not in ("", *PERSONS) or "," not in "".join(column.cells):
        return SEPARATORS
    lists = [cell.split(";") for cell in dict.fromkeys(column.cells)]
    pieces = {piece.strip() for cell in lists for piece in cell} - NOTHING
    parts = {piece: [part.strip() for part in piece.split(",")] for piece in pieces}
    if any(len(p) > 2 or not all(p) for p in parts.values()) or _parts_move(parts.values()):
        return SEPARATORS
    if any(sum("," in piece for piece in cell) > 1 for cell in lists):
        return SEPARATORS.replace(",", "")
    one_each = column.meaning.kind and not column.meaning.word.endswith(("s", "people", "staff"))
    if one_each and all("," in piece for piece in pieces):
        for name in _doubtful({piece: parts[piece] for piece in column.cells if piece in parts}):
            raise _one_or_several(name, ",", column.place_of(name))
    return SEPARATORS


def written_out(column: Column) -> list[str]:
    """The cells, with "Rooms 1 and 2" as "Room 1; Room 2" if another cell names one of these."""
    if " " not in "".join(column.cells):
        return column.cells
    meant, cells = {}, set(column.cells)
    elided = list(filter(None, map(_ELIDED.fullmatch, cells)))
    others = {folded(name) for cell in cells if elided for name in _FIRM.split(cell)}
    for match in elided:
        names = [f"{match[1]} {label}" for label in re.findall(_LABEL, match[2])]
        if not others.isdisjoint(map(folded, names[1:] if "," in match[0] else names)):
            meant[match[0]] = ",".join(names)
    return [meant.get(cell, cell) for cell in column.cells]


def split_joined(found: Mentions, known: Callable[[], Collection[str]]) -> Mentions:
    """`known` gives the folded names in all columns that can name the same things."""
    text = "\n".join(found.distinct)
    for name in found.distinct if " or " in text else ():
        if " or " in name and name not in found.quoted:
            raise InputError(
                f"{shown(name)} is a choice of resources, which sumcolor cannot honour; name "
                "one of them, or give --separators ';' if this is one name",
                found.place_of(name),
            )
    if _AND.search(text.replace("\n", " ")):
        found = _split_at_and(found, known())
    if _TIGHT_MARK.search(text):
        found = _split_at_marks(found, known())
    cells = "".join(found.column.cells)
    if " " in text and not (_FIRM.search(cells) or _AND.search(cells)):
        found = _split_at_spaces(found)
    if _HYPHEN.search(text):
        _check_hyphens(found)
    return found.replaced(dict.fromkeys(NOTHING, ()))


def _check_hyphens(found: Mentions) -> None:
    """Beside "oven" and "mixer", "oven-mixer" may be both, and "M1-M3" may take in "M2"."""
    names = set(found.distinct)
    numbered = {match.groups() for name in names if (match := _NUMBERED.fullmatch(name))}
    numbers = sorted((stem, int(number)) for stem, number in numbered)
    for name in (name for name in found.distinct if name not in found.quoted):
        parts = [part.strip() for part in _HYPHEN.split(name)]
        if len(parts) > 1 and names.issuperset(parts):
            raise _one_or_several(name, _HYPHEN.findall(name)[0], found.place_of(name))
        if (span := _RANGE.fullmatch(name)) and int(span[2]) < int(span[3]):
            low, high = (span[1], int(span[2])), (span[1], int(span[3]))
            if bisect_left(numbers, low) < bisect_right(numbers, high):
                raise InputError(
                    f"{shown(name)} may be a range of resources; list each of them, or give "
                    "--separators ';' if it is one name",
                    found.place_of(name),
                )


def _parts(found: Mentions, mark: str) -> dict[str, list[str]]:
    split = re.compile(f"(?:{mark}){_OUTSIDE_BRACKETS}").split
    return {
        name: [name] if name in found.quoted else list(filter(None, map(str.strip, split(name))))
        for name in found.distinct
    }


def _alone(parts: Parts, names: Collection[str]) -> dict[str, Sequence[str]]:
    """The parts that are also names by themselves."""
    return {part: [part] for split in parts.values() for part in split if folded(part) in names}


def _split_at_and(found: Mentions, elsewhere: Collection[str]) -> Mentions:
    parts = _parts(found, _AND.pattern)
    if _parts_move([*parts.values(), *_alone(parts, elsewhere).values()]):
        return found.replaced(parts)
    if any(";" in cell or "|" in cell for cell in found.column.cells):
        return found
    for name in _doubtful(parts)[:1]:
        _warn_of_split(found, name)
    return found.replaced(parts)


def _split_at_marks(found: Mentions, elsewhere: Collection[str]) -> Mentions:
    parts = {
        name: [name] if len(split) < 2 or name.startswith("/") or "//" in name else split
        for name, split in _parts(found, _TIGHT_MARK.pattern).items()
    }
    alone = _alone(parts, elsewhere)
    doubtful = [name for name in _doubtful({**alone, **parts}) if name in parts]
    if doubtful and _parts_move([*parts.values(), *alone.values()]):
        _warn_of_split(found, doubtful[0])
        return found.replaced(parts)
    listed = any(";" in cell or "|" in cell for cell in found.column.cells)
    for name in () if listed else doubtful:
        if not _is_address(parts[name]):
            mark = _TIGHT_MARK.findall(name)[0]
            raise _one_or_several(name, mark, found.place_of(name))
    return found


def _is_address(parts: Sequence[str]) -> bool:
    """As in "rack1/gpu0" and "Lab/2", where the parts are not things of one sort."""
    sorts = {part.rstrip("0123456789") for part in parts}
    return len(sorts) > 1 and parts[-1][-1].isdigit()


def _split_at_spaces(found: Mentions) -> Mentions:
    parts = _parts(found, r"\s(?![\s(\[<]|[x×]?[\d.]+ ?%|[x×]\d)")
    doubtful = _doubtful(parts)
    if not doubtful:
        return found
    if _parts_move(parts.values()):
        _warn_of_split(found, doubtful[0])
        return found.replaced(parts)
    if all(map(_NUMBERED_NAME.fullmatch, doubtful)):
        return found
    raise _one_or_several(doubtful[0], " ", found.place_of(doubtful[0]))


def _doubtful(parts: Parts) -> list[str]:
    """The joined names that share a part with another name: only there does it matter."""
    lists = {name: tuple(map(folded, split)) for name, split in parts.items()}
    uses = Counter(part for split in set(lists.values()) for part in set(split))
    return [n for n, split in lists.items() if split[1:] and any(uses[p] > 1 for p in split)]


def _parts_move(lists: Iterable[Sequence[str]]) -> bool:
    """A part that ends one name and starts another, or stands alone, is a name by itself."""
    folds = [list(map(folded, parts)) for parts in lists if parts]
    starts, ends = {parts[0] for parts in folds}, {parts[-1] for parts in folds}
    return any(
        (set(parts[1:]) - {parts[0]}) & starts or (set(parts[:-1]) - {parts[-1]}) & ends
        for parts in folds
    )


def _warn_of_split(found: Mentions, name: str) -> None:
    place = found.place_of(name)
    warn(
        f"{place}: {shown(name)} is read as several resources; if it is one, give --separators ';'"
    )


def _one_or_several(name: str, mark: str, place: str) -> InputError:
    return InputError(
        f"{shown(name)} may be one resource or several; give --separators {';' + mark!r} for "
        "several, or --separators ';' for one",
        place,
    )
