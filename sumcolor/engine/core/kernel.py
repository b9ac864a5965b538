"""Hot loops that are interpreted on small inputs and compiled by numba on large ones."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# About half a second of interpreted array accesses: the time that loading numba takes.
INTERPRETED_STEPS = 500_000

_lock = threading.RLock()


class Kernel(Generic[Arguments, Returned]):
    """A function in numba's subset of Python. Calling it directly interprets it.

    A kernel may call other kernels by their global names, without recursion. The compiled
    code is cached on disk, and runs without the GIL.
    """

    def __init__(self, function: Callable[Arguments, Returned], **options: Any) -> None:
        self.interpreted, self._options = function, options
        self._compiled: Callable[Arguments, Returned] | None = None

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        return self.interpreted(*args, **kwargs)

    def for_steps(self, steps: float) -> Callable[Arguments, Returned]:
        """The version to use for about this many inner-loop steps."""
        if steps <= INTERPRETED_STEPS and not getattr(self._compiled, "signatures", None):
            return self.interpreted
        return self.compiled

    @property
    def compiled(self) -> Callable[Arguments, Returned]:
        with _lock:
            if self._compiled is None:
                self._compiled = _compile(cast("FunctionType", self.interpreted), self._options)
            return self._compiled


def kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    return Kernel(function)


def compiler_loaded() -> bool:
    return "numba" in sys.modules


def lean_kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """A kernel that neither makes nor returns an array, and so need not count references."""
    return Kernel(function, _nrt=False, error_model="numpy")


def _compile(function: FunctionType, options: dict[str, Any]) -> Any:
    import numba

    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(scope.get(name), Kernel):
            scope[name] = scope[name].compiled
    twin = FunctionType(function.__code__, scope, function.__name__, function.__defaults__)
    try:
        return numba.njit(cache=True, nogil=True, **options)(twin)
    except RuntimeError:  # no folder for the cache is writable
        return numba.njit(nogil=True, **options)(twin)
