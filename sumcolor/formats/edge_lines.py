"""Cutting the lines of an edge list into two names and the rest."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

from sumcolor.formats.files import split_lines
from sumcolor.formats.named_graph import ATTRIBUTES
from sumcolor.model.errors import InputError
from sumcolor.model.values import identifier, shown

_LONGEST_ATTRIBUTES = 10_000
_MARKS = "\t;,"
_COMMENT = re.compile(r"(?:^|\s)#")
_DECIMAL_COMMA = re.compile(r"\S+ +\S+ +\d+,\d+")
_WEIGHT_AFTER_TAB = re.compile(r"\S+ +\S+\t[\d.eE+-]*\s*")
_ENCLOSED = r"""(?:"([^"]*+)"|(\([^()]*+\))|([^\s,;]++))"""
_ENCLOSED_ENDS = re.compile(rf"\s*+{_ENCLOSED}[\s,;]++{_ENCLOSED}(?:[\s,;]++|$)(.*)")


def split_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """For each line that is no comment: its number, and up to two names and the rest."""
    split = _splitter(text)
    for number, line in enumerate(split_lines(text), 1):
        if "#" in line:
            line = _without_comment(line)
        try:
            fields = split(line)
        except InputError as error:
            raise InputError(error.cause, f"line {number}") from None
        if fields and not fields[0].startswith("%"):
            yield number, fields


def _without_comment(line: str) -> str:
    fields, brace, attributes = line.partition("{")
    comment = _COMMENT.search(fields)
    return fields[: comment.start()] if comment else fields + brace + attributes


def _splitter(text: str) -> Callable[[str], list[str]]:
    """A tab, semicolon or comma that every line has is the separator, so names may hold spaces."""
    if not any(mark in text for mark in ';,"(') and not ("\t" in text and " " in text):
        return lambda line: line.split(None, 2)
    heads = (_without_comment(line) if "#" in line else line for line in split_lines(text))
    lines = [line for head in heads if (line := head.partition("{")[0].strip(" ")).strip()]
    lines = [line for line in lines if line[0] != "%"]
    if any(line[0] in '"(' or line.endswith('"') for line in lines):
        return _split_enclosed
    for mark in _MARKS:
        # A first line with the sizes or a title may lack it.
        rest = lines[1:] or lines
        if all(mark in line for line in rest) and not all(map(_in_a_field, rest)):
            return partial(_split_at, mark)
    return _split_loosely


def _in_a_field(line: str) -> bool:
    """As in "0,1 0,2" and "a b 0,5", or where a tab stands only before the weight."""
    fields = line.split()
    if len(fields) > 1 and all("," in field.strip(",") for field in fields[:2]):
        return "\t" not in line and ";" not in line
    return bool(_DECIMAL_COMMA.fullmatch(line) or _WEIGHT_AFTER_TAB.fullmatch(line))


def _split_at(mark: str, line: str) -> list[str]:
    head, brace, attributes = line.partition("{")
    if mark not in head:
        return line.split(None, 2)
    fields = list(filter(None, map(str.strip, head.split(mark))))
    rest = " ".join([*fields[2:], brace + attributes]).strip()
    return [*fields[:2], rest] if rest else fields


def _split_loosely(line: str) -> list[str]:
    head, brace, attributes = line.partition("{")
    if ";" in head or len(head.split()) < 2 or ", " in head:
        head = head.replace(";" if ";" in head else ",", " ")
    fields = (head + brace + attributes).split(None, 2)
    if len(fields) > 1 and ("," in fields[0]) != ("," in fields[1]) and line[0] != "%":
        raise InputError(
            f"in {shown(line)}, a comma or a space may end the name; use one throughout"
        )
    return fields


def _split_enclosed(line: str) -> list[str]:
    """A name in double quotes, or a tuple as NetworkX writes it, may hold anything."""
    if not (match := _ENCLOSED_ENDS.fullmatch(line.rstrip())):
        return line.split(None, 2)
    *ends, rest = match.groups("")
    return ["".join(ends[:3]), "".join(ends[3:]), *[rest] * bool(rest)]


def attributes_in(text: str, line: int) -> tuple[tuple[str, object], ...]:
    """Those that a job can have, from a dictionary as NetworkX writes it."""
    found = _literal_attributes(text) if len(text) <= _LONGEST_ATTRIBUTES else None
    if found is None:
        cause = f"expected attributes such as {{'demand': 2}}, not {shown(text)}"
        raise InputError(cause, f"line {line}")
    return found


@lru_cache(maxsize=4096)
def _literal_attributes(text: str) -> tuple[tuple[str, object], ...] | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            entries = ast.parse(text, mode="eval").body
        if not isinstance(entries, ast.Dict):
            return None
        names = (
            str(key.value).lower() if isinstance(key, ast.Constant) else None
            for key in entries.keys
        )
        return tuple(
            (str(name), identifier(str(_literal(value))))
            for name, value in zip(names, entries.values, strict=True)
            if name in (*ATTRIBUTES, "id")
        )
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None


def _literal(node: ast.expr) -> object:
    """Nothing is run: np.int64(3) is read as what stands in its brackets."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and len(node.args) == 1:
        if ast.unparse(node.func.value) in ("np", "numpy"):
            return _literal(node.args[0])
    elif isinstance(node, ast.List | ast.Tuple | ast.Set):
        return list(map(_literal, node.elts))
    elif isinstance(node, ast.Name) and node.id in ("inf", "nan"):
        return node.id
    return ast.literal_eval(node)
