"""The one place where files are opened, unzipped and written.

A reader says `with opened(path) as source:` and takes `source.text`, `source.lines()` or
`source.data`. An `InputError` raised inside gets the file's name.
"""

from __future__ import annotations

import gzip
import io
import os
import stat
import sys
import uuid
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from sumcolor.formats.decoding import decoded
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import collector_paused

FilePath = str | os.PathLike[str]
STANDARD_STREAM = "-"
_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 2**20


class WriteError(InputError):
    """A file could not be written. Its `data` can still be saved somewhere else."""

    def __init__(self, cause: str, path: FilePath, data: bytes = b"") -> None:
        super().__init__(cause, file=os.fspath(path))
        self.path, self.data = Path(path), data
        self.args = (cause, path)


@dataclass(frozen=True)
class Source:
    """A file's content, unzipped."""

    name: str
    data: bytes
    encoding: str | None = None

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)

    @cached_property
    def text(self) -> str:
        """The decoded content, for a format that holds names: a doubtful code page is reported."""
        return decoded(self.data, self.encoding)

    def lines(self, *, has_names: bool = False) -> Iterator[tuple[int, str]]:
        """Each line, with its number from 1. Without names, a comment may be in any code page."""
        text = self.text if has_names else decoded(self.data, self.encoding, exact=False)
        return enumerate(split_lines(text), 1)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The fields of each line that is neither empty nor a '#' comment, with its number."""
        rows = ((number, line.split()) for number, line in self.lines())
        return (row for row in rows if row[1] and not row[1][0].startswith("#"))


@contextmanager
def at_line(number: int) -> Iterator[None]:
    """An `InputError` raised inside gets this line as its place."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, f"line {number}") from None


def split_lines(text: str) -> Iterator[str]:
    """The lines, whichever way they end, without a list of them all."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) if end < 0 else end
        if end - start > limits.MAX_LINE_LENGTH:
            last = text.rfind("\n", 0, end) + 1
            line = f"line {text.count(chr(10), 0, last) + 1}"
            limits.check_size(end - last, limits.MAX_LINE_LENGTH, "characters in a line", line)
        yield from text[start:end].split("\n")
        start = end + 1


def display_name(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == STANDARD_STREAM else os.fspath(path)


@contextmanager
def opened(path: FilePath, encoding: str | None = None) -> Iterator[Source]:
    """The content of a file, or of standard input for "-"."""
    name = display_name(path)
    try:
        with collector_paused():
            yield Source(name, _unzipped(_content(path)), encoding)
    except InputError as error:
        raise error.in_file(name) from None


def _content(path: FilePath) -> bytes:
    try:
        if os.fspath(path) == STANDARD_STREAM:
            return _read_within_limit(sys.stdin.buffer)
        with Path(path).open("rb") as stream:
            limits.check_size(os.fstat(stream.fileno()).st_size, limits.MAX_FILE_BYTES, "bytes")
            return _read_within_limit(stream)
    except OSError as error:
        raise InputError(f"cannot be read: {reason_of(error)}") from None


def _read_within_limit(stream: BinaryIO) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        if content.tell() > limits.MAX_FILE_BYTES:
            raise InputError(f"too large: the limit is {limits.MAX_FILE_BYTES:,} bytes")
    return content.getvalue()


def _unzipped(data: bytes) -> bytes:
    if not data.startswith(_GZIP_MARK):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            # Seeking measures the content without keeping it.
            if stream.seek(limits.MAX_FILE_BYTES + 1) > limits.MAX_FILE_BYTES:
                limit = f"{limits.MAX_FILE_BYTES:,} bytes"
                raise InputError(f"too large: unzipped, it passes the limit of {limit}")
            stream.seek(0)
            return stream.read()
    except EOFError:
        raise InputError("the gzip data is cut off") from None
    except (OSError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


def write_atomically(path: FilePath, data: bytes) -> None:
    """Leave either the old file or the whole new one. Zips for .gz; "-" is standard output."""
    if os.fspath(path) == STANDARD_STREAM:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    if os.fspath(path).lower().endswith(".gz") and not data.startswith(_GZIP_MARK):
        data = gzip.compress(data, compresslevel=3, mtime=0)
    with _writing(path, data):
        if _is_device(Path(path)):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        with _scratch_beside(target) as scratch:
            with scratch.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                scratch.chmod(stat.S_IMODE(target.stat().st_mode))
            scratch.replace(target)


def suffix_of(path: FilePath) -> str:
    """The name's ending in lower case, without any .gz."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def check_outputs(
    outputs: Iterable[FilePath | None], inputs: Iterable[FilePath | None] = ()
) -> None:
    """Refuse before a long run what could not be written after it, or would destroy a file.

    That is an input, or another output, under any of its names. None stands for no file.
    """
    roles = {_identity(path): "an input" for path in inputs if path and not is_stream(path)}
    for path in filter(None, outputs):
        if is_stream(path):
            continue
        check_writable(path)
        if role := roles.get(_identity(path)):
            raise InputError(f"writing here would replace {role}", file=os.fspath(path))
        roles[_identity(path)] = "another output of this run"


def is_stream(path: FilePath) -> bool:
    """Whether it is "-", a pipe or a device: what is written there adds up, and is gone."""
    return os.fspath(path) == STANDARD_STREAM or _is_device(Path(path))


def _identity(path: FilePath) -> tuple[int, int] | str:
    """The same for all names of a file, through links and where case does not count."""
    with suppress(OSError):
        if (status := Path(path).stat()).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def check_writable(path: FilePath) -> None:
    """Raise now the `InputError` that `write_atomically` would raise after a long run."""
    with _writing(path):
        if os.fspath(path) != STANDARD_STREAM and not _is_device(Path(path)):
            with _scratch_beside(Path(os.path.realpath(path))):
                pass


def _is_device(path: Path) -> bool:
    """A pipe or a device such as /dev/null is written to, never replaced."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return not stat.S_ISREG(mode) and not stat.S_ISDIR(mode)


@contextmanager
def _writing(path: FilePath, data: bytes | None = None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {reason_of(error)}"
        if data is None:
            raise InputError(cause, file=os.fspath(path)) from None
        raise WriteError(cause, path, data) from None


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise OSError("it is a folder")
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    scratch = target.with_name(f".sumcolor-{uuid.uuid4().hex}.part")
    scratch.touch(exist_ok=False)
    try:
        yield scratch
    finally:
        with suppress(FileNotFoundError):
            scratch.unlink()


def reason_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
