"""Hot loops that are interpreted on small inputs and compiled by numba on large ones."""

from __future__ import annotations

import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numpy as np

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
                self._compiled = self._compile()
            return self._compiled

    @cached_property
    def recipe(self) -> str:
        """A hash of all that its compiled code holds: its code, constants and called kernels."""
        function = cast("FunctionType", self.interpreted)
        names, scope = _names(function.__code__), function.__globals__
        read = [(name, _ingredient(scope[name], names)) for name in names if name in scope]
        parts = _ingredient(function.__code__, names), function.__defaults__, self._options, read
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def _compile(self) -> Any:
        import numba

        function = cast("FunctionType", self.interpreted)
        scope = dict(function.__globals__)
        for name in _names(function.__code__):
            if isinstance(scope.get(name), Kernel):
                scope[name] = scope[name].compiled
        twin = FunctionType(function.__code__, scope, function.__name__, function.__defaults__)
        dispatcher = numba.njit(nogil=True, **self._options)(twin)
        with suppress(ImportError):
            from sumcolor.engine.core.kernel_cache import keep_on_disk

            module = function.__module__.rpartition(".")[2]
            keep_on_disk(dispatcher, f"{module}.{function.__name__}", self.recipe)
        return dispatcher


def kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    return Kernel(function)


def compiler_loaded() -> bool:
    return "numba" in sys.modules


def lean_kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """A kernel that neither makes nor returns an array, and so need not count references."""
    return Kernel(function, _nrt=False, error_model="numpy")


def _names(code: CodeType) -> list[str]:
    """The globals and attributes that the code names, also in its inner functions."""
    inner = (_names(value) for value in code.co_consts if isinstance(value, CodeType))
    return sorted(set(code.co_names).union(*inner))


def _ingredient(value: object, names: list[str]) -> object:
    """What a kernel compiles in from this value, in a form that is the same in every process."""
    match value:
        case Kernel():
            return value.recipe
        case CodeType():
            constants = [_ingredient(constant, names) for constant in value.co_consts]
            return value.co_code, value.co_names, value.co_varnames, constants
        case np.ndarray():
            return value.dtype, value.shape, value.tobytes()
        case ModuleType():
            read = [vars(value).get(name) for name in names]
            numbers = [number for number in read if isinstance(number, int | float)]
            return value.__name__, vars(value).get("__version__"), numbers
    if callable(value):
        return getattr(value, "__name__", None), getattr(value, "_fields", None)
    return repr(value)
