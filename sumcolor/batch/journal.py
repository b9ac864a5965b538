"""Finished work, appended to a file line by line, so that a rerun can skip it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec

from sumcolor.formats.files import reason_of
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance

Entry = TypeVar("Entry")

JOURNAL_FORMAT = 1


class Journal(Generic[Entry]):
    """JSON lines: the settings, then `[key, entry]` for each task. With no path, keeps nothing.

    `earlier` is what previous runs finished. A file from other settings is refused.
    """

    def __init__(self, path: Path | None, settings: Mapping[str, Any], entry: type[Entry]) -> None:
        self.earlier: dict[str, Entry] = {}
        self._path = path
        header = _line({"sumcolor_journal": JOURNAL_FORMAT, **settings})
        if path is None:
            return
        try:
            with path.open("a+b") as file:
                file.seek(0)
                first = file.readline(max(len(header), 1 << 16))
                if first == header:
                    file.truncate(len(header) + self._read(file, entry))
                elif header.startswith(first):
                    file.write(header[len(first) :])
                else:
                    raise InputError(_difference(first, header), file=str(path))
        except OSError as error:
            raise InputError(f"cannot be written: {reason_of(error)}", file=str(path)) from None

    def append(self, key: str, entry: Entry) -> None:
        """A journal that can take no more is given up with a warning, as the work can go on."""
        if self._path is None:
            return
        try:
            with self._path.open("ab") as file:
                file.write(_line([key, entry]))
        except OSError as error:
            lost = f"{self._path}: cannot be written: {reason_of(error)}; going on without it"
            self._path = None
            warnings.warn(lost, stacklevel=1)

    def _read(self, lines: Iterable[bytes], entry: type[Entry]) -> int:
        """Fill `earlier`, and count the bytes of whole lines: a kill may have cut the last."""
        whole = 0
        for number, line in enumerate(lines, start=2):
            if not line.endswith(b"\n"):
                break
            try:
                key, fields = msgspec.json.decode(line, type=tuple[str, Any])
                self.earlier[key] = msgspec.convert(fields, entry, dec_hook=_fraction)
            except (ValueError, msgspec.MsgspecError) as error:
                raise InputError(f"damaged: {error}", f"line {number}", str(self._path)) from None
            whole += len(line)
        return whole


def instance_key(name: str, instance: Instance) -> str:
    """A key that changes with the content, so that an edited file is not skipped."""
    return f"{name!a} {instance.problem.fingerprint[:32]} {instance.cost_scale}"


def _line(value: object) -> bytes:
    return msgspec.json.encode(value, enc_hook=str, order="deterministic") + b"\n"


def _fraction(_: type, text: Any) -> Fraction:
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise ValueError(f"{text!r} is no number") from None


def _difference(found: bytes, wanted: bytes) -> str:
    try:
        old = msgspec.json.decode(found, type=dict[str, Any])
    except (ValueError, msgspec.MsgspecError):
        old = {}
    if "sumcolor_journal" not in old:
        return "exists, and is not a journal"
    new = msgspec.json.decode(wanted)
    changed = ", ".join(sorted(name for name in old | new if old.get(name) != new.get(name)))
    return f"is the journal of a run that differs in: {changed}. Delete it, or name another file"
