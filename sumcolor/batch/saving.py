"""Where campaigns and batches put the files that they make."""

from __future__ import annotations

import re
import zlib
from pathlib import Path

from sumcolor.model.errors import InputError


def file_in(folder: Path, name: str, suffix: str, identity: str | None = None) -> Path:
    """A safe path in `folder`, which is made if need be: the end of `name`, and a checksum.

    The checksum is of `identity`, or else of the whole name, so that namesakes stay apart.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}", file=str(folder)) from None
    stem = re.sub(r"[^A-Za-z0-9]+", "-", Path(name).name)[-60:].strip("-") or "instance"
    checksum = zlib.crc32((identity or name).encode(errors="replace"))
    return folder / f"{stem}-{checksum:08x}{suffix}"
