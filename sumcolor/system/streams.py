"""Standard output and error that write everything or remember why not, and never raise.

A full disk or a lost terminal then cannot break off a command that still has files to save.
"""

from __future__ import annotations

import errno
import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import IO, Any, TextIO

_RETRY_SECONDS = 0.01


class _Outlet(io.RawIOBase):
    """Passes bytes on until the first failure. None stands for a stream that was closed."""

    def __init__(self, target: IO[bytes] | None) -> None:
        self._target = target
        self.failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        try:
            while rest and self.failure is None:
                if self._target is None:
                    raise OSError(errno.EBADF, "it is closed")
                # A raw stream may take only a part, or nothing for now.
                if not (written := self._target.write(rest)):
                    time.sleep(_RETRY_SECONDS)
                rest = rest[written:]
        except OSError as error:
            self.failure = error
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._target is not None and self._target.isatty()

    def fileno(self) -> int:
        return super().fileno() if self._target is None else self._target.fileno()


@contextmanager
def guarded_streams() -> Iterator[None]:
    with redirect_stdout(_guarded(sys.stdout)), redirect_stderr(_guarded(sys.stderr)):
        yield


def output_failure() -> OSError | None:
    """Why some of standard output was lost. A reader that left, as `head` does, lost nothing."""
    outlet = getattr(sys.stdout, "buffer", None)
    failure = outlet.failure if isinstance(outlet, _Outlet) else None
    return None if isinstance(failure, BrokenPipeError) else failure


def occupy_closed_descriptors() -> None:
    """Else the next file to be opened would be taken for a standard stream."""
    with suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            os.set_inheritable(descriptor, True)
        os.close(descriptor)
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(io.BytesIO())


def _guarded(stream: TextIO | None) -> TextIO:
    target = None
    if stream is not None:
        if not hasattr(stream, "buffer"):
            return stream
        stream.flush()
        # Bytes left in the old buffer would fail once more when Python exits.
        target = getattr(stream.buffer, "raw", stream.buffer)
    encoding = getattr(stream, "encoding", "utf-8")
    outlet: Any = _Outlet(target)
    # A name or a sign that the output's code page lacks is spelled out.
    return io.TextIOWrapper(outlet, encoding, "backslashreplace", write_through=True)
