"""From bytes to text: what the file marks is followed, and a guess is never silent."""

from __future__ import annotations

import codecs
import re

from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

# UTF-32 comes first, as its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook, not text; unpack it, or leave out --format",
    b"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save the sheet as CSV, or as .xlsx",
    b"PAR1\x15": "a Parquet file; save it with pandas, as read_parquet(FILE).to_csv(NEW)",
    b"\x93NUMPY": "a NumPy array; save it with numpy.savetxt(NEW, numpy.load(FILE))",
    b"\x80\x04\x95": "a Python pickle, which can run code; save it as GraphML or CSV",
    b"\x80\x05\x95": "a Python pickle, which can run code; save it as GraphML or CSV",
    b"%PDF-": "a PDF; save the table as CSV",
    b"BZh91AY&SY": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ\x00": "packed with xz; unpack it, or use gzip",
}
# Western European words have accents here and there. These are signs of something else:
# a long run of them, a byte that Windows-1252 lacks, or a character in UTF-8.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]")
_WAY_OUT = "give its code page with --encoding (such as cp1250 or cp1251), or save it as UTF-8"


def decoded(data: bytes, encoding: str | None = None, *, exact: bool = True) -> str:
    """The text. Unless `exact`, bytes that cannot be decoded become U+FFFD."""
    for mark, kind in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(f"this is {kind}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(known or "utf-8", "strict" if exact else "replace")
    except UnicodeDecodeError as error:
        if known:
            line = data[: error.start].decode(known, "replace").count("\n") + 1
            raise InputError(f"not valid {known}: {error.reason}", f"line {line}") from None
        text = _western(data, error.start)
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {shown(encoding)}") from None
    # Old Windows programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2], data[1:200:2]
    if 2 * odd.count(0) > len(odd) and 4 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 4 * odd.count(0) < len(odd):
        return "utf-16-be"
    return None


def _western(data: bytes, position: int) -> str:
    """Text that is not UTF-8 at `position`, as Windows-1252 if it looks like that."""
    place = f"line {data.count(10, 0, position) + 1}"
    if _NOT_WESTERN.search(data):
        raise InputError(f"the text is not UTF-8; {_WAY_OUT}", place)
    before = re.split(rb'[\s,;"]', data[max(0, position - 20) : position])[-1]
    after = re.split(rb'[\s,;"]', data[position : position + 20])[0]
    word = shown((before + after).decode("cp1252"))
    warn(f"not UTF-8, so read as Windows-1252: {place} has {word}; if that is wrong, {_WAY_OUT}")
    return data.decode("cp1252")
