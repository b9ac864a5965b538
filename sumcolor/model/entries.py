"""A list in the instance file, read a column at a time so that a million entries are quick."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from sumcolor.model.arrays import Ragged, offsets_of
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Id
from sumcolor.model.values import (
    PlaceOf,
    checked,
    checked_once,
    first_repeat,
    identifiers,
    in_order_of_appearance,
    shown,
    unknown,
)

T = TypeVar("T")


def as_list(value: object, place: str | None = None) -> Sequence[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise InputError(f"expected a list, not {shown(value)}", place)
    return value


def check_keys(entry: Mapping[Any, Any], known: Collection[str], place: str | None = None) -> None:
    for key in entry:
        if key not in known:
            raise InputError(unknown("key", key, known), place)


class Entries:
    """Objects with `known` keys. An entry that is no object is the value of the `main` key."""

    def __init__(self, name: str, entries: object, known: Collection[str], main: str) -> None:
        self.name, self.main = name, main
        self.entries = as_list(entries, name)
        self.objects = [entry for entry in self.entries if isinstance(entry, dict)]
        self.keys: set[str] = set(chain.from_iterable(self.objects))
        if not self.keys <= set(known):
            for index, entry in enumerate(self.entries):
                check_keys(entry if isinstance(entry, dict) else {}, known, f"{name}[{index}]")

    def place_of(self, key: str) -> PlaceOf:
        def place(index: int) -> str:
            entry, path = self.entries[index], f"{self.name}[{index}]"
            if not isinstance(entry, dict):
                return path
            label = next((label for label in ("id", "ends") if label in entry), key)
            return f"{path}.{key}" + ("" if label == key else f" (of {shown(entry[label])})")

        return place

    def main_values(self) -> list[Any]:
        main = self.main
        try:
            return [entry[main] if isinstance(entry, dict) else entry for entry in self.entries]
        except KeyError:
            at = self.entries.index(next(entry for entry in self.objects if main not in entry))
            raise InputError(f"the key {main!r} is missing", f"{self.name}[{at}]") from None

    def values(self, key: str, default: object = None) -> list[Any]:
        return [e.get(key, default) if isinstance(e, dict) else default for e in self.entries]

    def numbers(self, key: str, check: Callable[[Any], T], default: object = 1) -> list[T] | None:
        """The checked values of a key; None if no entry has it."""
        if key not in self.keys:
            return None
        return checked_once(self.values(key, default), check, self.place_of(key))


class IdLists:
    """Lists of ids, such as the ends of each edge or the members of each bundle."""

    def __init__(self, lists: Sequence[Any], place_of: PlaceOf) -> None:
        if not set(map(type, lists)) <= {list, tuple}:
            checked(lists, as_list, place_of)
        self.place_of = place_of
        self.sizes = np.fromiter(map(len, lists), dtype=np.int64, count=len(lists))
        self.offsets = offsets_of(self.sizes)
        self.ids: list[Id] = identifiers(list(chain.from_iterable(lists)), self._place_of_member)
        self.distinct, self._positions = in_order_of_appearance(self.ids)

    def _place_of_member(self, position: int) -> str:
        return self.place_of(int(np.searchsorted(self.offsets, position, side="right")) - 1)

    def resolved(self, numbers: Mapping[str, int], kind: str) -> Ragged:
        try:
            found = np.fromiter(map(numbers.__getitem__, map(str, self.distinct)), dtype=np.int64)
        except KeyError as error:
            at = list(map(str, self.ids)).index(error.args[0])
            cause = f"unknown {kind} {shown(self.ids[at])}"
            raise InputError(cause, self._place_of_member(at)) from None
        return Ragged(self.offsets, found[self._positions])

    def resolved_sets(self, numbers: Mapping[str, int], kind: str) -> Ragged:
        """As `resolved`, where no list may hold an id twice."""
        sets = self.resolved(numbers, kind)
        keys = sets.owners * len(numbers) + sets.members
        if not np.diff(np.sort(keys)).all():
            at = first_repeat(keys.tolist())[1]
            raise InputError(f"the id {shown(self.ids[at])} is repeated", self._place_of_member(at))
        return sets
