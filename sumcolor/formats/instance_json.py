"""The instance file, and JSON with exact numbers."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from sumcolor.formats.files import FilePath, Source, write_atomically
from sumcolor.model import limits
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_document
from sumcolor.model.scalars import plain_number
from sumcolor.model.values import collector_paused, shown

_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},:'))
# JSON lets these stand in a string, but a terminal would obey them.
_TERMINAL_CONTROLS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_STRING_OR_BRACE = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*+")(?P<colon>\s*:)?|[{}]')
_LINE_WIDTH = 100
_MOST_LINES = 10_000


def parse(source: Source, variant: Variant) -> Instance:
    return instance_from_document(parse_json(source.text), variant)


def write_instance(path: FilePath, instance: Instance) -> None:
    write_atomically(path, json_bytes(instance.to_dict()))


@collector_paused()
def parse_json(text: str) -> Any:
    """The parsed text, with decimals as `Decimal`. A repeated key is an error.

    A parser lets the last of two equal keys win, so the keys that it kept are counted.
    """
    key_count = _check_structure(text)
    try:
        document = json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut_off else error.msg.removesuffix(" at").lower()
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {cause}", place) from None
    except (ValueError, ArithmeticError):
        raise InputError("a number is too large: it has thousands of digits") from None
    if not _has_keys(document, key_count):
        raise _repeated_key(text)
    return document


def _has_keys(document: object, count: int) -> bool:
    """Count a level at a time, so that the many values below the last keys are never visited."""
    level = [document]
    while level:
        objects = [value for value in level if type(value) is dict]
        if (count := count - sum(map(len, objects))) == 0:
            return True
        lists = [value for value in level if type(value) is list]
        level = list(chain(*map(dict.values, objects), *lists))
    return False


def _repeated_key(text: str) -> InputError:
    """The parser does not say where it is, so go through the text again."""
    open_objects: list[set[str]] = []
    for match in _STRING_OR_BRACE.finditer(text):
        if match[0] == "{":
            open_objects.append(set())
        elif match[0] == "}":
            open_objects.pop()
        elif match["colon"]:
            if (key := json.loads(match["string"])) in open_objects[-1]:
                break
            open_objects[-1].add(key)
    line = text.count("\n", 0, match.start()) + 1
    return InputError(f"the key {shown(key)} is repeated", f"line {line}")


def _check_structure(text: str) -> int:
    """Measure the nesting and the number of values without building any. Counts the keys."""
    data = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(None, _ALL_BUT_STRUCTURE).replace(b'""', b"")
    depth = quotes = commas = colons = containers = 0
    for start in range(0, len(marks), 2**20):
        chunk = np.frombuffer(marks[start : start + 2**20], dtype=np.uint8)
        quotes_before = quotes + np.cumsum(chunk == ord('"'))
        chunk, quotes = chunk[quotes_before % 2 == 0], int(quotes_before[-1])
        opens = (chunk == ord("[")) | (chunk == ord("{"))
        steps = opens.astype(np.int64) - (chunk == ord("]")) - (chunk == ord("}"))
        limits.check_nesting(depth + int(np.cumsum(steps).max(initial=0)))
        depth += int(steps.sum())
        containers += int(opens.sum())
        commas += int((chunk == ord(",")).sum())
        colons += int((chunk == ord(":")).sum())
        if containers > limits.MAX_LINKS or commas > 2 * limits.MAX_LINKS:
            raise InputError(
                f"too large: the limits are {limits.MAX_LINKS:,} lists and objects, "
                f"and {2 * limits.MAX_LINKS:,} values"
            )
    return colons


def json_bytes(document: Mapping[str, Any]) -> bytes:
    """UTF-8 JSON with every digit of a `Decimal`: a key to a line, and an entry to a line."""
    import msgspec

    encode = msgspec.json.Encoder(decimal_format="number", enc_hook=_plain).encode

    def inline(value: object) -> bytes:
        return msgspec.json.format(encode(value), indent=0)

    def laid_out(value: object) -> bytes:
        if isinstance(value, msgspec.Raw):
            return bytes(value)
        if isinstance(value, list | dict) and len(value) > _MOST_LINES:
            return encode(value)
        whole = inline(value)
        if not isinstance(value, list | dict) or len(whole) < _LINE_WIDTH:
            return whole
        if isinstance(value, dict):
            lines = [inline({key: entry})[1:-1] for key, entry in value.items()]
        else:
            lines = [inline(entry) for entry in value]
        return whole[:1] + b"\n  " + b",\n  ".join(lines) + b"\n " + whole[-1:]

    body = b",\n ".join(inline(key) + b": " + laid_out(value) for key, value in document.items())
    if not body.isascii() or b"\x7f" in body:
        body = _TERMINAL_CONTROLS.sub(lambda m: f"\\u{ord(m[0]):04x}", body.decode()).encode()
    return b"{\n " + body + b"\n}\n"


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Fraction):
        is_decimal = pow(10, limits.MAX_DIGITS, value.denominator) == 0
        return plain_number(value) if is_decimal else float(value)
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")
