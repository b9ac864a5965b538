"""Pictures as SVG, PNG or PDF bytes. They need matplotlib, which is the `plot` extra."""

from __future__ import annotations

import importlib.util
import os
from pathlib import Path

from sumcolor.model.errors import InputError

FORMATS = ("svg", "png", "pdf")


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Cheap, so call it before a long run."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError("a picture's name must end in .svg or .png, or .pdf", file=os.fspath(path))
    require_matplotlib()
    return format


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib: install it, or sumcolor's `plot` extra")
