"""Compiled kernels on disk. A damaged, outdated or full cache costs only a compilation.

numba's own files have no checksum, and go by the date of the one source file, although the
compiled code holds the kernels that it calls and the constants that it reads. So numba chooses
the folder and serializes the code, and the files are ours: one for each kernel and signature,
under a checksum over its content and everything that it was compiled from.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_CHECKSUM_BYTES = 32


def keep_on_disk(dispatcher: Any, name: str, recipe: str) -> None:
    """Give a numba function a cache, which holds only while `recipe` stays the same."""
    # No folder is writable, or another version of numba is built differently: do without.
    with suppress(Exception):
        cache: Any = FunctionCache(dispatcher.py_func)
        if hasattr(cache, "_cache_file"):
            cache._cache_file = _Files(Path(cache.cache_path), name, recipe)
            dispatcher._cache = _Forgiving(cache)


class _Forgiving:
    """numba's cache, with every failure as a miss."""

    def __init__(self, cache: Any) -> None:
        self._cache, self.cache_path, self.flush = cache, cache.cache_path, cache.flush

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return self._cache.load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._cache.save_overload(signature, compiled)


class _Files:
    def __init__(self, folder: Path, name: str, recipe: str) -> None:
        self._folder, self._name = folder, name
        self._recipe = f"{numba.__version__} {sys.version} {recipe}".encode()

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(content) if checksum == self._checksum(content) else None

    def save(self, key: Any, data: Any) -> None:
        content, scratch = dumps(data), self._folder / f"{uuid.uuid4().hex}.part"
        try:
            scratch.write_bytes(self._checksum(content) + content)
            scratch.replace(self._path(key))
        finally:
            scratch.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.nbc"):
            path.unlink()

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._recipe + content).digest()

    def _path(self, key: Any) -> Path:
        signature, processor, *_ = key
        use = repr((sys.implementation.cache_tag, processor, [*map(_layout, signature)]))
        return self._folder / f"{self._name}-{hashlib.sha256(use.encode()).hexdigest()[:16]}.nbc"


def _layout(kind: Any) -> object:
    """A numba type with the order of its fields, which its name leaves out."""
    return str(kind), getattr(kind, "fields", ()), [*map(_layout, getattr(kind, "types", ()))]
