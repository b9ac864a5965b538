"""Another place for a file that could not be written after the work was done."""

from __future__ import annotations

import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from sumcolor.formats.files import WriteError, is_stream, write_atomically


def rescue(error: WriteError) -> Path | None:
    """Save what was to be written under a new name, which stays the same for one destination."""
    for folder in _folders(error.path):
        place = folder / _spare_name(error.path)
        with suppress(WriteError):
            write_atomically(place, error.data)
            return place.absolute()
    return None


def report(error: WriteError, place: Path | None) -> str:
    return f"{error}; " + (f"saved as {place} instead" if place else "no other folder took it")


@cache
def _spare_name(path: Path) -> str:
    return f"sumcolor-{uuid.uuid4().hex[:8]}-{path.name[-100:]}"


def _folders(path: Path) -> Iterator[Path]:
    """Its own folder first: a file that is mounted on its own cannot be replaced."""
    if not is_stream(path):
        yield path.parent
    for folder in (Path.cwd, tempfile.gettempdir, Path.home):
        with suppress(OSError, RuntimeError):
            yield Path(folder())
